import pickle
import random

import numpy as np
import pytest

from fairposet import CycleError, InputError, PreferenceGraph
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.question.scoring import evaluation, owner_array
from tests import brute
from tests.asking import make_problem


def random_points(rng):
    size, criteria = rng.randint(1, 70), rng.randint(1, 4)
    ranks = np.array([[rng.randrange(5) for _ in range(criteria)] for _ in range(size)])
    items = list(range(size))
    pairs = [
        (a, b)
        for a in items
        for b in items
        if (ranks[a] >= ranks[b]).all() and (ranks[a] > ranks[b]).any()
    ]
    return graph_from_ranks(items, ranks), items, pairs


def random_arcs(rng):
    items, pairs = brute.random_order(rng, rng.randint(1, 45))
    return PreferenceGraph(pairs + pairs[:3], items), items, pairs


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("make", [random_arcs, random_points])
def test_an_order_and_its_scores_follow_the_definition(make):
    rng = random.Random(1)
    for _ in range(25):
        graph, items, pairs = make(rng)
        below = brute.down_sets(items, pairs)
        assert brute.down_sets(items, graph.pairs()) == below

        names, order = graph._names, graph._order
        some = rng.sample(items, min(3, len(items)))
        ids = np.array([names.find(item) for item in some], np.int32)
        worse = set().union(*(below[item] for item in some))
        better = {item for item in items if below[item] & set(some)}
        assert set(names.of(np.flatnonzero(order.covered_by(ids)))) == worse
        assert set(names.of(np.flatnonzero(order.covering(ids)))) == better

        problem = make_problem(graph, rng.choice([1, 3, 70]))
        allocation = {agent: [] for agent in problem.agents}
        for item in rng.sample(items, len(items) * 3 // 4):
            allocation[rng.choice(problem.agents)].append(item)
        scored = evaluation(problem, owner_array(problem, allocation))
        assert scored.dissatisfaction == {
            agent: brute.missed(below, bundle) for agent, bundle in allocation.items()
        }


@pytest.mark.usefixtures("both_modes")
def test_a_cycle_names_its_own_items_and_pairs():
    with pytest.raises(CycleError, match="'a' > 'b' > 'c' > 'a'") as caught:
        PreferenceGraph([("c", "z"), ("x", "a"), ("a", "b"), ("b", "c"), ("c", "a")])
    assert pickle.loads(pickle.dumps(caught.value)).arcs == (2, 3, 4)
    with pytest.raises(CycleError, match="'a' > 'a'"):
        PreferenceGraph([("a", "a")])


@pytest.mark.parametrize("pairs", ["ab", ["ab"], [(1, 2, 3)], [([1], 2)], [{1, 2}], 7])
def test_anything_but_pairs_is_refused(pairs):
    with pytest.raises(InputError):
        PreferenceGraph(pairs)


def test_many_pairs_keep_their_names_and_their_order_of_first_mention():
    pairs = [(f"item {at}", (at, "below")) for at in range(10_001)]
    graph = PreferenceGraph(pairs, ["alone"])
    assert graph.items == (*(name for pair in pairs for name in pair), "alone")
    assert set(graph.pairs()) == set(pairs)
