"""Classes are recognised from the order, and a refusal names items that break the class."""

import random
from itertools import combinations

import pytest

from fairposet import PreferenceGraph
from fairposet.solver.clock import Clock
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.shape import Shape
from tests import brute
from tests.asking import applicable_methods
from tests.solver.paper.members import CLASSES, disguised


def mixed_orders(count):
    """Members of every class, some with one more pair that may break it."""
    rng = random.Random(count)
    for _ in range(count):
        size = rng.randint(2, 12)
        pairs = rng.choice(list(CLASSES.values()))(rng, size, 2)
        if rng.random() < 0.3:
            pairs.append(tuple(sorted(rng.sample(range(size), 2))))
        items, pairs = disguised(rng, size, pairs)
        yield PreferenceGraph(pairs, items), brute.down_sets(items, pairs)


def is_antichain(below, items):
    return not any(a in below[b] or b in below[a] for a, b in combinations(items, 2))


def is_chain(below, items):
    return not any(is_antichain(below, pair) for pair in combinations(items, 2))


def test_classes_match_their_definitions(both_modes):
    for graph, below in mixed_orders(300):
        above = {item: [other for other in below if item in below[other]] for item in below}
        forest = all(is_chain(below, betters) for betters in above.values())
        stars = all(len(betters) <= 2 for betters in above.values())
        lines = forest and all(is_chain(below, worse) for worse in below.values())
        lengths = [len(below[item]) for item in below if len(above[item]) == 1]
        expected = {
            "two-agents": True,
            "width-two": not any(is_antichain(below, trio) for trio in combinations(below, 3)),
            "matching": stars and lines,
            "out-stars": stars,
            "out-forest": forest,
            "paths": lines and (len(lengths) < 3 or (len(lengths) == 3 and min(lengths) >= 2)),
        }
        found = applicable_methods(graph._order, 2)
        assert {method: method in found for method in expected} == expected, list(graph.pairs())


def witnesses(graph, structure):
    try:
        getattr(Shape(graph._order, Clock()), structure)
    except MisfitError as misfit:
        return graph._names.of(misfit.items)
    return None


def test_an_order_splits_into_two_chains_or_shows_three_incomparable_items():
    for graph, below in mixed_orders(400):
        if trio := witnesses(graph, "on_second_chain"):
            assert len(set(trio)) == 3
            assert is_antichain(below, trio)
        else:
            second = Shape(graph._order, Clock()).on_second_chain
            assert is_chain(below, graph._names.of(second.nonzero()[0]))
            assert is_chain(below, graph._names.of((~second).nonzero()[0]))


def test_what_is_no_forest_shows_an_item_below_two_incomparable_ones():
    refused = [(witnesses(graph, "forest"), below) for graph, below in mixed_orders(200)]
    refused = [(trio, below) for trio, below in refused if trio]
    assert refused
    for (item, first, second), below in refused:
        assert item in below[first] & below[second]
        assert is_antichain(below, [first, second])


def test_modules_are_given_up_on_when_implied_arcs_cost_too_much():
    graph = PreferenceGraph([("a", "b"), ("b", "c"), ("a", "c")])
    with pytest.raises(MisfitError, match="too long"):
        _ = Shape(graph._order, Clock(), most_steps=0).modules
