"""No method may lose a unit, up to the largest weights that are accepted."""

import random
from decimal import Decimal

import pytest

import fairposet
from fairposet.solver import prover
from fairposet.solver.exact.child import Child
from tests.cases import AMOUNTS, best_outcome, outcome, random_case, seated

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(scope="module")
def _child():
    with Child("fairposet.solver.exact.model") as child:
        yield child


@pytest.fixture(autouse=True)
def one_child(_child, monkeypatch):
    """Starting CP-SAT takes far longer than these problems."""
    monkeypatch.setattr(prover.Prover, "_child", _child)


@pytest.mark.parametrize("method", ["cp-sat", "auto"])
def test_an_estate_in_cents(method):
    weights = dict(zip("abcde", AMOUNTS[3], strict=True))
    graph = fairposet.PreferenceGraph([], list(weights))
    result = fairposet.solve(graph, 3, min_items=1, weights=weights, method=method)
    assert (result.status, result.value) == ("optimal", Decimal("186000000.01"))


def large_weight_case(rng):
    others = ["sum", "leximin", "give", "max_items", "min_items", "personal", "apart", "shares"]
    case = random_case(rng, [option for option in others if rng.random() < 0.25])
    most = 2 ** rng.choice([24, 31, 33, 40, 48, 53, 55])
    near = rng.random() < 0.5
    case.options["weights"] = {
        item: most - rng.randrange(4) if near else rng.randrange(most) for item in case.items
    }
    return case


@pytest.mark.parametrize("method", ["cp-sat", "auto"])
def test_large_weights_against_brute_force(method, caplog):
    rng, solved = random.Random(method), 0
    for _ in range(80):
        case = large_weight_case(rng)
        if (best := best_outcome(case)) is not None:
            result = fairposet.solve(case.graph, case.agents, **case.options, method=method)
            assert (result.status, outcome(case, seated(result))) == ("optimal", best)
            solved += 1
    assert solved > 50
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
