"""Random members of each method's class, and the one validator that every method goes through."""

from itertools import pairwise, product

from fairposet import PreferenceGraph
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.clock import Clock
from fairposet.solver.paper.registry import solve_with
from tests import brute
from tests.asking import make_problem


def stretches(rng, size, count):
    cuts = sorted(rng.sample(range(1, size), min(count, size) - 1))
    return [range(first, end) for first, end in pairwise([0, *cuts, size])]


def any_order(rng, size, agents):
    density = rng.uniform(0.5, 4) / size
    return [(a, b) for b in range(size) for a in range(b) if rng.random() < density]


def width_two(rng, size, agents):
    first = [item for item in range(size) if rng.random() < 0.5]
    second = [item for item in range(size) if item not in first]
    density = rng.choice([0, 1, 3]) / size
    across = [(min(pair), max(pair)) for pair in product(first, second) if rng.random() < density]
    return [*pairwise(first), *pairwise(second), *across]


def matching(rng, size, agents):
    return [(item, item + 1) for item in range(0, size - 1, 2) if rng.random() < 0.85]


def out_stars(rng, size, agents):
    stars = stretches(rng, size, rng.randint(1, 1 + size // 2))
    return [(star[0], leaf) for star in stars for leaf in star[1:]]


def out_forest(rng, size, agents):
    return [(rng.randrange(item), item) for item in range(1, size) if rng.random() < 0.8]


def paths(rng, size, agents):
    if size >= 3 * agents and rng.random() < 0.6:
        return [(item, item + 3) for item in range(size - 3)]
    return [pair for path in stretches(rng, size, rng.randint(1, 2)) for pair in pairwise(path)]


def modules(rng, size, agents, path_share=0.5):
    blocks = stretches(rng, size, rng.randint(1, 6))
    pairs = [pair for block in blocks if rng.random() < path_share for pair in pairwise(block)]
    for above, below in any_order(rng, len(blocks), agents):
        pairs += product(blocks[above], blocks[below])
    return pairs


def independent_modules(rng, size, agents):
    return modules(rng, size, agents, path_share=0)


CLASSES = {
    "two-agents": any_order,
    "width-two": width_two,
    "matching": matching,
    "out-stars": out_stars,
    "out-forest": out_forest,
    "paths": paths,
    "modules": modules,
    "independent-modules": independent_modules,
}


def disguised(rng, size, pairs):
    """The same order under other names, shuffled, and often with implied pairs."""
    below = brute.down_sets(range(size), pairs)
    share = rng.choice([0, 0.3, 1])
    implied = [(a, b) for a in below for b in below[a] if a != b and rng.random() < share]
    names = rng.sample([f"i{number}" for number in range(size)], size)
    renamed = [(names[a], names[b]) for a, b in [*pairs, *implied]]
    return sorted(names), rng.sample(renamed, len(renamed))


def member(rng, method, size, agents):
    """The items, pairs and number of agents of a case that the method must accept."""
    agents = 2 if method == "two-agents" else agents
    return *disguised(rng, size, CLASSES[method](rng, size, agents)), agents


def validated_value(method, items, pairs, agents):
    """Run the method, check that it gave an allocation, and score that by the definition."""
    problem = make_problem(PreferenceGraph(pairs, items), agents)
    owner = solve_with(method, problem, Clock())
    assert owner.dtype == "int32"
    assert len(owner) == len(items)
    assert set(owner.tolist()) <= {NOBODY, *range(agents)}
    below = brute.down_sets(items, pairs)
    bundles = (problem.names.of((owner == agent).nonzero()[0]) for agent in range(agents))
    return max(brute.missed(below, bundle) for bundle in bundles)
