"""The paper's constructions for one or two paths, and for three of at least k items each.

Each path hands its first k items to the agents in some order, and an agent misses as many of its
items as it has agents ahead. Two paths take opposite orders. Three take orders that leave nobody
above the ceiling of 3(k - 1) / 2, which is the average of any allocation at best.
"""

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.paper.forest import require_no_fork
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    forest = shape.forest
    require_no_fork(forest)
    roots = forest.roots()
    if len(roots) > 3:
        raise MisfitError("{}, {}, {} and {} each start a path", roots[:4])
    lengths = forest.subtree_size[roots]
    if len(roots) == 3 and lengths.min() < agent_count:
        raise MisfitError(
            f"the path from {{}} has length {lengths.min():,} and there are {agent_count:,} people",
            [roots[lengths.argmin()]],
        )


def allocate(shape: Shape, agent_count: int) -> Ints:
    forest = shape.forest
    roots = forest.roots()
    agents = np.arange(agent_count)
    queues = _three_queues(agents) if len(roots) == 3 else [agents, agents[::-1]]
    owner_by_place = np.full(shape.size, NOBODY, np.int32)
    for root, queue in zip(roots, queues, strict=False):
        served = queue[: forest.subtree_size[root]]
        owner_by_place[forest.preorder[root] :][: len(served)] = served
    return owner_by_place[forest.preorder]


def _three_queues(agents: Longs) -> list[Longs]:
    """Figure 2. With agents numbered from 1, the odd and the even ones each count down."""
    odd, even = agents[0::2][::-1], agents[1::2][::-1]
    third = [odd, even] if len(agents) % 2 else [even[:1], odd, even[1:]]
    return [agents, np.concatenate([even, odd]), np.concatenate(third)]
