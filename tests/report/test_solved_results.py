"""What the solver really returns, through every output."""

import random
from decimal import Decimal

import pytest

import fairposet
from fairposet.report import OUTPUT_KINDS, compare, render
from tests import brute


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
    comparison = compare(result, graph, result)
    assert comparison.broken_rules == []
    loaded = fairposet.Result.from_dict(result.to_dict(), graph)
    for kind in set(OUTPUT_KINDS) - {"xlsx"}:
        assert render(kind, loaded, graph) == render(kind, result, graph)
