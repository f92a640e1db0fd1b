"""Theorem 4: two agents on any order, in linear time.

Whoever does not hold a source misses it, so one agent misses at least half of them. Splitting
the sources meets that bound, since nothing else need be missed: any other item lies below a
source, so one agent covers it already and the other takes it.
"""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    if agent_count != 2:
        raise MisfitError(f"the number of people is {agent_count:,}")


def allocate(shape: Shape, agent_count: int) -> Ints:
    sources = shape.order.top(1)
    shape.clock.check()
    covered_by_first = shape.order.covered_by(sources[0::2])
    owner = np.where(covered_by_first, 1, 0).astype(np.int32)
    owner[sources[0::2]], owner[sources[1::2]] = 0, 1
    return owner
