"""Theorem 11: few independent-set modules and any number of agents, by an integer program.

A set of modules is assignable if none of them is better than another. An agent takes at least one
item from each module of one such set. The program counts the agents of each set and the items that
they share, so its size does not depend on the number of items or agents.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.notices import option, printable
from fairposet.native.arrays import Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.exact.child import Child, ChildFailedError, has_cp_sat
from fairposet.solver.paper.partition import Partition
from fairposet.solver.paper.shape import Shape, require_few

_PROGRAM = "fairposet.solver.paper.integer_program"
_MOST_VARIABLES = 10_000
_SECONDS_TO_START = 0.7
_VARIABLES_IN_A_SECOND = 400


class AssignableSet(NamedTuple):
    required: tuple[int, ...]
    # Modules with nothing below them cover no others, so a set need not commit to them.
    optional: tuple[int, ...]
    # How many items are not below a required module.
    exposed: int


def require(shape: Shape, agent_count: int) -> None:
    require_few(shape.independent_modules)


def allocate(shape: Shape, agent_count: int) -> Ints:
    if not has_cp_sat():
        raise InputError(f"this method needs OR-Tools; use {option('method', 'auto')}")
    partition = shape.independent_modules
    sizes, sets = partition.sizes(), list(_assignable_sets(partition))
    try:
        with Child(_PROGRAM) as child:
            [teams] = child.stream(f"{_PROGRAM}.teams", (sizes, sets, agent_count), shape.clock)
    except ChildFailedError as error:
        raise InputError(
            f"the integer program failed ({printable(error)}); use the method search"
        ) from None

    owner = np.full(shape.size, NOBODY, np.int32)
    handed_out, first_agent = [0] * len(sizes), 0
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


def _assignable_sets(partition: Partition) -> Iterator[AssignableSet]:
    below, sizes = partition.below(), partition.sizes()

    def describe(modules: tuple[int, ...], covered: int) -> AssignableSet:
        exposed = [module for module in range(len(sizes)) if not covered >> module & 1]
        sinks = tuple(module for module in exposed if not below[module])
        return AssignableSet(modules, sinks, sum(sizes[module] for module in exposed))

    found: list[tuple[tuple[int, ...], int]] = [((), 0)]
    yield describe(*found[0])
    for module in filter(below.__getitem__, range(len(sizes))):
        for modules, covered in found.copy():
            if not covered >> module & 1:
                found.append(((*modules, module), covered | below[module]))
                yield describe(*found[-1])


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    """A rough fit to measured times, by the number of the program's variables."""
    variables = 0
    for required, optional, _ in _assignable_sets(shape.independent_modules):
        variables += 1 + len(required) + len(optional)
        if variables > _MOST_VARIABLES:
            return inf
    return _SECONDS_TO_START + (variables / _VARIABLES_IN_A_SECOND) ** 2
