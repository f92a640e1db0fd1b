"""The kernel and the set-aside count, against brute force."""

import random
from itertools import combinations

import numpy as np
import pytest

from fairposet import PreferenceGraph
from fairposet.checking.certificates.set_aside import total_shortfall
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.reduction.core import shallow_core
from fairposet.solver.reduction.kernel import kernel_items
from tests import brute
from tests.asking import make_problem


def small_problems(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        items, pairs = brute.random_order(rng, rng.randint(1, 8))
        yield make_problem(PreferenceGraph(pairs, items), rng.randint(1, 4)), items, pairs


def test_the_kernel_keeps_the_optimum():
    cut = 0
    for problem, items, pairs in small_problems(1, 150):
        kept = problem.names.of(kernel_items(problem.order, problem.agent_count))
        inside = [pair for pair in pairs if pair[1] in kept]
        agents = problem.agent_count
        assert brute.optimum(kept, inside, agents) == brute.optimum(items, pairs, agents)
        cut += len(kept) < len(items)
    assert cut > 50


def test_no_set_aside_gives_a_bound_above_the_optimum():
    for problem, items, pairs in small_problems(2, 60):
        agents = problem.agent_count
        least = brute.optimum(items, pairs, agents)
        for count in range(agents):
            for aside in combinations(range(len(items)), count):
                total = total_shortfall(problem, np.array(aside, np.int32))
                assert total <= least * (agents - count)


@pytest.mark.usefixtures("both_modes")
def test_each_step_of_the_ladder_has_the_total_of_the_definition():
    for problem, items, pairs in small_problems(3, 100):
        ladder, below = Ladder(shallow_core(problem)), brute.down_sets(items, pairs)
        for count, total in enumerate(ladder.totals):
            others = set(items) - set(problem.names.of(ladder.items[:count]))
            supply = [sum(item in below[other] for other in others) for item in items]
            assert total == sum(max(0, problem.agent_count - count - most) for most in supply)
            assert total == total_shortfall(problem, ladder.items[:count])
