"""The Hasse diagram and the modular partition, against their definitions."""

import random
from itertools import combinations, pairwise

import pytest

from fairposet import InputError, PreferenceGraph
from fairposet.solver.clock import Clock
from fairposet.solver.paper.partition import hasse_diagram, modular_partition
from tests import brute
from tests.solver.paper.members import member


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, block in enumerate(rest):
            yield [*rest[:index], [items[0], *block], *rest[index + 1 :]]


def is_path_or_independent_module(below, block):
    comparable = {a in below[b] or b in below[a] for a, b in combinations(block, 2)}
    return len(comparable) < 2 and all(
        len({(other in below[item], item in below[other]) for item in block}) == 1
        for other in below
        if other not in block
    )


def test_hasse_diagram_keeps_exactly_the_arcs_that_nothing_implies(both_modes):
    rng = random.Random(0)
    for _ in range(100):
        items, pairs = brute.random_order(rng, rng.randint(1, 20))
        graph, below = PreferenceGraph(pairs, items), brute.down_sets(items, pairs)
        order, names = graph._stated
        tails, heads = map(names.of, hasse_diagram(order.dag, Clock()).arcs())
        assert set(zip(tails, heads, strict=True)) == {
            (a, b) for a, b in pairs if not any(b in below[c] for c in below[a] - {a, b})
        }


def test_partition_is_the_only_smallest_one(both_modes):
    rng = random.Random(0)
    for _ in range(80):
        items, pairs, _ = member(rng, rng.choice(["modules", "two-agents"]), rng.randint(1, 7), 2)
        below = brute.down_sets(items, pairs)
        valid = [
            {frozenset(block) for block in blocks}
            for blocks in partitions(items)
            if all(is_path_or_independent_module(below, block) for block in blocks)
        ]
        fewest = min(map(len, valid))
        found = modular_partition(PreferenceGraph(pairs, items))
        smallest = [blocks for blocks in valid if len(blocks) == fewest]
        assert smallest == [{frozenset(module.items) for module in found}]
        for kind, members in found:
            descends = [worse in below[better] for better, worse in pairwise(members)]
            assert all(descends) if kind == "path" else not any(descends)
        for earlier, later in combinations(found, 2):
            assert earlier.items[0] not in below[later.items[0]]


def test_an_implied_arc_does_not_split_a_path():
    graph = PreferenceGraph([("a", "b"), ("b", "c"), ("a", "c")])
    assert modular_partition(graph) == [("path", ("a", "b", "c"))]


def test_lone_items_beside_a_path_form_one_module():
    graph = PreferenceGraph([("a", "b")], items=["u", "v"])
    assert modular_partition(graph) == [("path", ("a", "b")), ("independent", ("u", "v"))]


def test_a_graph_without_items_has_no_modules():
    assert modular_partition(PreferenceGraph()) == []


def test_anything_but_a_graph_is_refused():
    with pytest.raises(InputError, match="PreferenceGraph"):
        modular_partition([("a", "b")])
