import random

import networkx as nx

from fairposet.reading.objects import from_networkx
from tests.reading.support import order


def test_tied_cycles_keep_exactly_the_one_way_reachability(both_modes):
    rng = random.Random(1)
    for seed in range(80):
        size = rng.randint(1, 14)
        graph = nx.gnm_random_graph(size, rng.randint(0, 2 * size), seed, directed=True)
        reach = set(nx.transitive_closure(graph).edges)
        one_way = {(a, b) for a, b in reach if (b, a) not in reach}
        assert order(from_networkx(graph, cycles="tie")) == one_way


def test_a_long_cycle_needs_no_recursion(compiled):
    graph = nx.cycle_graph(20_000, nx.DiGraph)
    graph.add_edge("top", 0)
    assert set(from_networkx(graph, cycles="tie").pairs()) == {("top", n) for n in range(20_000)}
