"""Theorem 11: few independent-set modules and any number of agents, by an integer program.

A set of modules is assignable if none of them is better than another. An agent takes at least one
item from each module of one such set, and nothing else. The program counts the agents of each set
and the items that they share, and its size does not depend on the number of items or agents.
"""

from collections.abc import Iterator
from itertools import islice
from math import inf

import numpy as np

from fairposet.exact.child import Child
from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.special.partition import Partition
from fairposet.special.shape import Shape, require_few

_PROGRAM = "fairposet.special.integer_program"
_MOST_SETS = 2100
_SECONDS_TO_START = 0.7
_SECONDS_PER_SET = 0.01


def require(shape: Shape, agent_count: int) -> None:
    require_few(shape.independent_modules)


def allocate(shape: Shape, agent_count: int, clock: Clock) -> Ints:
    partition = shape.independent_modules
    sizes = partition.sizes()
    sets = [
        (modules, shape.size - sum(size for at, size in enumerate(sizes) if below >> at & 1))
        for modules, below in _assignable_sets(partition)
    ]
    with Child(_PROGRAM) as child:
        (teams,) = child.stream(f"{_PROGRAM}.form_teams", (sizes, sets, agent_count), clock)

    owner = np.full(shape.size, NOBODY, np.int32)
    handed_out = [0] * len(sizes)
    first_agent = 0
    for team_size, taken in teams:
        # One deal runs round the team through all its modules, so bundles differ by one at most.
        dealt = 0
        for module, count in taken.items():
            items = partition.items_of(module)[handed_out[module] :][:count]
            owner[items] = first_agent + np.arange(dealt, dealt + count) % team_size
            handed_out[module] += count
            dealt += count
        first_agent += team_size
    return owner


def _assignable_sets(partition: Partition) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each set, with the bit set of the modules below it."""
    below = partition.below()
    sets: list[tuple[tuple[int, ...], int]] = [((), 0)]
    for module in range(partition.module_count):
        for modules, covered in sets.copy():
            if not covered >> module & 1:
                sets.append(((*modules, module), covered | below[module]))
                yield sets[-1]


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    count = len(list(islice(_assignable_sets(shape.independent_modules), _MOST_SETS + 1)))
    return _SECONDS_TO_START + count * _SECONDS_PER_SET if count <= _MOST_SETS else inf
