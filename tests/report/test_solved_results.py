"""What the solver really returns, through every output."""

import random
import re
from decimal import Decimal

import pytest

import fairposet
from fairposet.report.comparison import Comparison
from fairposet.report.outputs import OUTPUT_KINDS, render
from tests import brute
from tests.cases import OPTIONS, random_case
from tests.report.records import beside


@pytest.mark.parametrize("seed", range(12))
def test_the_outputs_agree_with_the_solver_also_after_saving(seed):
    rng = random.Random(seed)
    items, pairs = brute.random_order(rng, 7)
    number = {item: index for index, item in enumerate(items)}
    graph = fairposet.PreferenceGraph([(number[a], number[b]) for a, b in pairs], range(7))
    result = fairposet.solve(
        graph,
        3,
        objective=["max", "sum", "leximin"][seed % 3],
        minimal=rng.random() < 0.3,
        weights=rng.choice([None, {0: Decimal("2.5"), 1: 0}]),
        give=rng.choice([None, {"1": [2]}]),
    )
    comparison = Comparison(result, result, [])
    assert comparison.broken_rules == []
    loaded = fairposet.Result.from_dict(result.to_dict(), graph)
    for kind in set(OUTPUT_KINDS) - {"xlsx"}:
        assert render(kind, beside(loaded, graph)) == render(kind, beside(result, graph))


@pytest.mark.parametrize("seed", range(40))
def test_every_output_holds_under_any_rules_and_aims(seed):
    rng = random.Random(seed)
    case = random_case(rng, rng.sample(OPTIONS, 3))
    aims = {
        "values": {item: rng.choice([0, 5, Decimal("7.5")]) for item in case.items[1:]},
        "keep": {rng.choice([*case.agents, "Gone"]): case.items[:2]},
    }
    aims = {key: aim for key, aim in aims.items() if rng.random() < 0.6}
    result = fairposet.solve(case.graph, case.agents, **case.options, **aims)
    loaded = fairposet.Result.from_dict(result.to_dict(), case.graph)
    files = {kind: render(kind, beside(result, case.graph)) for kind in OUTPUT_KINDS}
    assert files["html"] == render("html", beside(loaded, case.graph))
    page, text = files["html"].decode(), str(result)
    for rule in (result.conflict or result.rules).conditions():
        assert rule.sentence() in page
    assert text.splitlines()[-1].startswith("Optimal") == (result.status == "optimal")
    assert page.count('class="fp-person"') == (0 if result.value is None else len(case.agents))
    held = {(row["item"], row["agent"]) for row in result.rows() if row["item"] and row["agent"]}
    assert held == {(item, who) for who, items in result.allocation.items() for item in items}
    assert not re.search(r"\bNone\b|\.\.|  ,", text + result.explain())
