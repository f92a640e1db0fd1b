import random

import pytest

import fairposet
from tests import brute


@pytest.mark.usefixtures("both_modes")
def test_the_value_is_optimal_and_the_bound_never_above_it():
    rng = random.Random(2)
    for _ in range(150):
        items, pairs = brute.random_order(rng, rng.randint(1, 8))
        agents = rng.randint(1, 5)
        graph = fairposet.PreferenceGraph(pairs, items)
        result = fairposet.solve(graph, agents, method=rng.choice(["auto", "search"]))
        assert (result.status, result.value) == ("optimal", brute.optimum(items, pairs, agents))
        assert result.certificate.bound <= result.value
        assert fairposet.check(graph, result)
