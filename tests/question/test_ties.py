"""Orders with ties against the definition, in the form as given and in the canonical one."""

import random

import numpy as np
import pytest

import fairposet
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.question.scoring import score_order
from fairposet.reading.ties import tied_graph
from fairposet.solver.paper.partition import modular_partition
from fairposet.solver.reduction.core import whole_core
from fairposet.solver.reduction.kernel import kernel_items
from tests import brute
from tests.asking import make_problem
from tests.question import forms

NO_ARCS = np.zeros(0, np.int32)


def random_orders(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        order = forms.random_classes(rng, rng.randint(1, 6), rng.choice([[1, 2], [1, 3, 20, 30]]))
        yield rng, order, forms.down_sets(*order)


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("form", [forms.as_ties_and_tiers, forms.as_ranks])
@pytest.mark.parametrize("kept_as", ["_stated", "_solved"])
def test_the_methods_of_an_order_follow_the_definition(form, kept_as):
    for rng, classes, below in random_orders(2, 15):
        graph = form(rng, *classes)
        order, names = getattr(graph, kept_as)
        assert brute.down_sets(below, graph.pairs()) == below
        above = {item: {other for other in below if item in below[other]} for item in below}

        some = rng.sample(sorted(below), min(2, len(below)))
        ids = np.array([names.find(item) for item in some], np.int32)
        for reached, sets in ((order.covered_by(ids), below), (order.covering(ids), above)):
            assert set(names.of(np.flatnonzero(reached))) == set().union(*map(sets.get, some))

        depth = rng.randint(1, 6)
        for upper in (order.top(depth), np.flatnonzero(order.covering(ids)).astype(np.int32)):
            inside = set(names.of(upper))
            pairs = zip(*(names.of(upper[ends]) for ends in order.part(upper).arcs()), strict=True)
            assert all(above[item] <= inside for item in inside)
            assert brute.down_sets(inside, pairs) == {item: below[item] & inside for item in inside}
        assert set(names.of(order.top(depth))) >= {v for v in above if len(above[v]) <= depth}

        level = {}
        for item in sorted(above, key=lambda item: len(above[item])):
            level[item] = 1 + max((level[other] for other in above[item] - {item}), default=0)
        assert set(names.of(kernel_items(order, 3))) == {v for v in level if level[v] <= 2}

        agents = rng.choice([1, 3, 40, 700])
        owner = np.array([rng.randrange(-agents, agents) for _ in below], np.int32).clip(-1)
        weights = np.array([rng.choice([0, 1, 2**50]) for _ in below])
        by_name = dict(zip(names.of(range(len(below))), weights.tolist(), strict=True))
        assert score_order(order, owner, agents, weights).tolist() == [
            brute.missed(below, names.of(np.flatnonzero(owner == agent)), by_name)
            for agent in range(agents)
        ]


def test_modules_are_those_of_the_spelled_out_order(compiled, monkeypatch):
    monkeypatch.setattr("fairposet.question.orders.graph.MOST_CANONICAL_ITEMS", 0)
    for rng, order, _ in random_orders(3, 40):
        found = [
            {(kind, frozenset(items)) for kind, items in modular_partition(form(rng, *order))}
            for form in forms.FORMS
        ]
        assert all(modules == found[0] for modules in found)


def test_a_cycle_through_a_tier_names_only_items():
    tails, heads = np.array([[-1, -1, 0, 1, 2], [2, 3, -1, -1, 0]], np.int32)
    with pytest.raises(fairposet.CycleError, match="'a' > 'c' > 'a'") as caught:
        tied_graph("abcd", tails, heads, (NO_ARCS, NO_ARCS))
    assert caught.value.arcs == (2, 0, 4)
    tied = tied_graph("abcd", tails, heads, (NO_ARCS, NO_ARCS), tie_cycles=True)
    below = brute.down_sets("abcd", tied.pairs())
    assert below == {"a": set("ad"), "b": set("abcd"), "c": set("cd"), "d": set("d")}


def two_tiers(size):
    tails = np.append(np.arange(size), np.full(size, -1)).astype(np.int32)
    heads = np.append(np.full(size, -1), np.arange(size, 2 * size)).astype(np.int32)
    return tied_graph(range(2 * size), tails, heads, (NO_ARCS, NO_ARCS))


def grades(size):
    return graph_from_ranks(range(size), np.random.default_rng(0).integers(3, size=(size, 2)))


@pytest.mark.parametrize("graph", [two_tiers(5000), two_tiers(6000), grades(9000), grades(20_000)])
def test_wide_ties_take_space_in_proportion_to_their_items(graph, compiled):
    assert len(graph._order.network.dag.parents) < 3 * len(graph)
    core = whole_core(make_problem(graph, 5))
    assert len(core.rows.members) < 10 * len(graph)
    assert not core.is_cut


@pytest.mark.parametrize("method", ["auto", "independent-modules"])
def test_two_tied_groups_of_five_thousand(method, compiled):
    result = fairposet.solve(two_tiers(5000), 4, method=method)
    assert (result.status, result.value) == ("optimal", 3750)
