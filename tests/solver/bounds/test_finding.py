"""The finders, and the bounds of a run."""

import logging
import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

import fairposet
from benchmarks.suites import EVERYDAY, make
from fairposet import ColouringInstance, PreferenceGraph
from fairposet.checking.certificates.kind import Meter
from fairposet.native.policy import mode
from fairposet.question.scoring import score
from fairposet.question.traits import traits_of
from fairposet.report.proofs.words import _reason
from fairposet.solver.bounds.simplex import Packing
from fairposet.solver.clock import Clock
from fairposet.solver.parameters import TUNING
from fairposet.solver.state import RunState
from fairposet.solver.strengthening import Strengthening
from tests import brute
from tests.asking import make_problem, varied
from tests.checking.support import complete_edges


def chain(items):
    return PreferenceGraph(list(pairwise(items)), items)


def is_settled_by_matching(result):
    [phase] = (phase for phase in result.statistics["phases"] if phase["name"] == "matching")
    return phase["value"] == phase["bound"] == result.value


def kinds(result):
    return [argument.kind for argument in result.certificate.arguments]


def test_the_simplex_agrees_with_highs_as_rows_and_columns_come():
    rng = np.random.default_rng(0)
    for _ in range(10):
        matrix = (rng.random((12, 30)) < 0.3) * rng.integers(1, 4, (12, 30))
        matrix[0], lp = 1, Packing()
        for known in (10, 20, 30):
            for column in matrix.T[known - 10 : known]:
                lp.add({lp.row(row, 9 - row / 2): column[row] for row in np.flatnonzero(column)})
            Meter().run(lp.solve(np.inf))
            limits = 9 - np.arange(12) / 2
            best = -linprog(-np.ones(known), matrix[:, :known], limits).fun
            assert lp.value == pytest.approx(best, abs=1e-5)
            assert lp.duals @ limits[list(lp.rows)] == pytest.approx(best, abs=1e-5)


def test_a_promise_at_the_end_of_a_long_chain_is_proved_with_no_search():
    graph = chain([f"i{number}" for number in range(2000)])
    result = fairposet.solve(graph, 5, give={1: ["i1999"]}, max_items=1)
    assert (result.value, result.status, result.certificate.bound) == (1999, "optimal", 4)
    assert is_settled_by_matching(result)
    assert fairposet.check(graph, result).optimality_confirmed


@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
def test_one_item_each_is_proved_by_the_matching(objective):
    rng = random.Random(objective)
    for _ in range(10):
        items, pairs = brute.random_order(rng, rng.randint(2, 30), 0.1)
        weights, agents = {item: rng.randint(0, 9) for item in items}, rng.randint(1, 8)
        graph, below = PreferenceGraph(pairs, items), brute.down_sets(items, pairs)
        result = fairposet.solve(graph, agents, objective=objective, max_items=1, weights=weights)
        alone = sorted(brute.missed(below, [item], weights) for item in items)
        best = (alone + [sum(weights.values())] * agents)[:agents]
        assert result.value == (sum(best) if objective == "sum" else best[-1])
        assert fairposet.check(graph, result).optimality_confirmed
        assert is_settled_by_matching(result)


def test_own_rankings_are_proved_by_a_shortage_that_is_told_as_a_count():
    rankings = {
        "Ann": chain(["piano", "car", "lamp", "rug"]),
        "Bo": chain(["car", "piano", "rug", "lamp"]),
        "Cy": chain(["piano", "car", "rug", "lamp"]),
    }
    result = fairposet.solve(rankings)
    argument, _ = result.certificate.arguments
    assert (result.value, set(argument.prices)) == (2, {"piano", "car"})
    assert _reason(argument) == "to do better, Ann, Bo and Cy would each need car or piano"
    assert "3 people in need of 2 items" in " ".join(result.explain().split())


def test_random_own_rankings_need_only_the_matching():
    rng, items = random.Random(5), [f"i{number}" for number in range(12)]
    for people in range(2, 14):
        noisy = (
            sorted(items, key=lambda item: int(item[1:]) + 9 * rng.random()) for _ in range(people)
        )
        rankings = {f"p{index}": chain(ranking) for index, ranking in enumerate(noisy)}
        result = fairposet.solve(rankings, minimal=True)
        assert fairposet.check(rankings, result).optimality_confirmed
        assert is_settled_by_matching(result)


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("kind", EVERYDAY)
def test_everyday_optima_are_confirmed(kind):
    for seed in range(100, 103):
        case = make("everyday", kind, seed)
        result = fairposet.solve(**case, minimal=True)
        assert fairposet.check(case["graph"], result).optimality_confirmed


def test_the_certificate_is_the_same_interpreted_and_compiled(monkeypatch):
    case, certificates = make("everyday", "cap", 3), []
    for pinned in ("interpreted", "compiled"):
        monkeypatch.setattr(mode, "pinned", pinned)
        with varied({"bounds.glance_work": 200}) as tuning:
            problem = make_problem(
                case["graph"],
                4,
                "max",
                fairposet.solve(case["graph"], 4, max_items=2, at_most=99).rules,
            )
            state = started(problem, tuning)
            Strengthening(state).advance(20_000_000, "certificates")
        certificates.append(state.bounds.certificate(state.best))
    assert certificates[0] == certificates[1]
    assert certificates[0].arguments


@pytest.mark.usefixtures("compiled")
def test_too_few_colours_get_a_no_with_a_clique():
    instance = ColouringInstance([*complete_edges(5), (4, 5), (5, 6)], colours=4)
    result = fairposet.solve(instance.graph, 4, at_most=instance.threshold)
    assert (result.answer, kinds(result)) == ("no", ["cliques"])
    report = fairposet.check(instance.graph, result)
    assert report.valid
    assert report.premises["proved_bound"] > instance.threshold


@pytest.mark.usefixtures("compiled")
def test_a_tight_cap_on_a_wide_order_is_proved_by_bids():
    graph = PreferenceGraph([(f"a{number}", f"b{number // 2}") for number in range(1200)])
    result = fairposet.solve(graph, 5, max_items=3)
    assert (result.value, kinds(result)) == (1794, ["bids"])
    assert fairposet.check(graph, result).optimality_confirmed


def test_a_bound_on_a_methods_word_gets_a_certificate_afterwards():
    state = started(make_problem({"Ann": chain(["a", "b"]), "Bo": chain(["a", "b"])}, None))
    state.offer(np.array([0, 1], np.int32), np.array([0, 1]), "cp-sat")
    state.raise_floor([1], "cp-sat")
    assert (state.is_optimal, state.proof) == (True, "search")
    Strengthening(state).advance(TUNING.bounds.afterwards_work, "certificate afterwards")
    assert (state.proof, state.bounds.certificate([1]).arguments[0].prices) == (
        "certificate",
        {"a": 1},
    )


def started(problem, tuning=TUNING):
    start = problem.constraints.promised_to
    state = RunState(problem, traits_of(problem), start, None, None, Clock(), tuning, None)
    state.offer(start, score(problem, start), "search")
    return state


def test_a_contradicted_bound_is_dropped_with_a_warning(caplog):
    problem = make_problem({"Ann": chain(["a", "b", "c"]), "Bo": chain(["b", "a", "c"])}, None)
    state = RunState(
        problem, traits_of(problem), np.full(3, -1, np.int32), None, None, Clock(), TUNING, None
    )
    state.incumbent.outcome = [3]
    state.raise_floor([1], "search")
    state.raise_floor([3], "cp-sat")
    assert state.is_settled
    with caplog.at_level(logging.WARNING, "fairposet"):
        state.bounds.withdraw_above([1])
        assert (state.floor, state.is_settled) == ([1], False)
        state.raise_floor([4], "cp-sat")
    assert state.floor == [1]
    assert ["cp-sat" in message for message in caplog.messages] == [True, True]
