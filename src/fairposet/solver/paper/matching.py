"""Directed matchings: disjoint arcs, perhaps beside lone items.

The better ends are dealt evenly, and then each worse end goes to the agent who is worst off. That
is the out-star greedy on stars of one leaf, and it needs the same exchange: the last worse ends
may all lie under the agent whose turn it is.
"""

from fairposet.solver.paper import out_stars
from fairposet.solver.paper.forest import require_no_fork
from fairposet.solver.paper.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    out_stars.require(shape, agent_count)
    require_no_fork(shape.forest)


allocate = out_stars.allocate
