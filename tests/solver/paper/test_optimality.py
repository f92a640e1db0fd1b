"""Each method against brute force, the general solver, and values known in closed form."""

import random
from itertools import pairwise, product

import pytest

import fairposet
from fairposet.question.scoring import score
from fairposet.solver.clock import Clock
from fairposet.solver.paper import out_forest as profiles
from fairposet.solver.paper.registry import METHODS, solve_with
from tests import brute
from tests.asking import make_problem
from tests.solver.paper.members import member, validated_value

pytestmark = pytest.mark.usefixtures("shared_child")


def value_at_scale(method, graph, agents):
    problem = make_problem(graph, agents)
    return score(problem, solve_with(method, problem, Clock())).max()


@pytest.mark.parametrize("method", METHODS)
def test_equals_brute_force(method, both_modes):
    rng = random.Random(method)
    for _ in range(80):
        case = member(rng, method, rng.randint(1, 9), rng.randint(1, 5))
        assert validated_value(method, *case) == brute.optimum(*case), case


@pytest.mark.parametrize("method", METHODS)
def test_equals_the_general_solver_on_mid_sized_members(method, compiled):
    rng = random.Random(method)
    for _ in range(2):
        items, pairs, agents = member(rng, method, rng.randint(30, 45), rng.randint(3, 4))
        general = fairposet.solve(fairposet.PreferenceGraph(pairs, items), agents, method="cp-sat")
        assert general.status == "optimal"
        assert validated_value(method, items, pairs, agents) == general.value


@pytest.mark.parametrize("agents", range(2, 16))
def test_three_paths_meet_the_average_for_odd_and_even_counts(agents):
    lengths = {"a": agents, "b": agents + 1, "c": agents + 4}
    lines = [[(path, place) for place in range(length)] for path, length in lengths.items()]
    items = [item for line in lines for item in line]
    pairs = [pair for line in lines for pair in pairwise(line)]
    assert validated_value("paths", items, pairs, agents) == -(-3 * (agents - 1) // 2)


def test_out_stars_with_two_agents_avoids_the_greedy():
    """The paper's example, in which the greedy leaves one agent covering 14 and not 15."""
    pairs = [(root, (root, n)) for root, count in enumerate([10, 1, 1, 1]) for n in range(count)]
    items = fairposet.PreferenceGraph(pairs).items
    assert validated_value("out-stars", items, pairs, 2) == len(items) - 15


def test_profile_sums_do_not_depend_on_the_size_of_their_batches(monkeypatch):
    monkeypatch.setattr(profiles, "_CELLS_BETWEEN_CLOCK_CHECKS", 1)
    rng = random.Random(1)
    for _ in range(20):
        case = member(rng, "out-forest", 9, rng.randint(3, 4))
        assert validated_value("out-forest", *case) == brute.optimum(*case), case


def test_polynomial_methods_take_many_agents(compiled):
    chains = [((chain, place), (chain, place + 1)) for chain in "ab" for place in range(2000)]
    assert value_at_scale("width-two", fairposet.PreferenceGraph(chains), 300) == 299
    stars = [(root, (root, leaf)) for root in range(1000) for leaf in range(9)]
    # Each star's root covers ten items and its leaves one each, and that total divides evenly.
    assert value_at_scale("out-stars", fairposet.PreferenceGraph(stars), 100) == 10_000 - 190


def test_stacked_layers_with_many_agents(compiled):
    layers = [[(layer, place) for place in range(40)] for layer in range(3)]
    pairs = [pair for above, below in pairwise(layers) for pair in product(above, below)]
    # Forty agents take one item of the top layer each, so five share the second.
    assert value_at_scale("independent-modules", fairposet.PreferenceGraph(pairs), 45) == 72
