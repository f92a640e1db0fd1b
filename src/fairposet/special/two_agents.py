"""Theorem 4: two agents on any order, in linear time.

Whoever does not hold a source misses it, so one agent misses at least half of them. Splitting
the sources meets that bound, since nothing else need be missed: an agent who does not cover an
item of the second level takes it, and then both cover everything further down.
"""

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.special.misfit import MisfitError
from fairposet.special.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    if agent_count != 2:
        raise MisfitError(f"the number of agents is {agent_count:,}")


def allocate(shape: Shape, agent_count: int, clock: Clock) -> Ints:
    # Both cover an item with two better ones, so a table's other rows need no comparing.
    top = shape.order.top(2)
    clock.check()
    dag = shape.order.part(top)
    is_source = np.diff(dag.parent_start) == 0
    holder = np.full(dag.size, NOBODY, np.int32)
    holder[is_source] = np.arange(np.count_nonzero(is_source)) % 2
    # The holder of an item's first parent covers it, and the other agent may need it.
    holder[~is_source] = 1 - holder[dag.parents[dag.parent_start[:-1][~is_source]]]
    owner = np.full(shape.size, NOBODY, np.int32)
    owner[top] = holder
    return owner
