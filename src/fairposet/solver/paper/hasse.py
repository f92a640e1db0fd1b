"""The Hasse diagram: the arcs that no others imply."""

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import Dag, dag_from_sorted_arcs, levels
from fairposet.solver.clock import Clock
from fairposet.solver.paper.forest import spanning_forest

_STEPS_BETWEEN_CLOCK_CHECKS = 2_000_000


def hasse_diagram(dag: Dag, clock: Clock, most_steps: float = float("inf")) -> Dag | None:
    """The diagram, or None if it takes more than `most_steps`.

    It takes linear time on out-forests and on graphs whose arcs skip no level, and O(nm) at worst.
    """
    forest = spanning_forest(dag)
    tails, heads = dag.arcs()
    kept = ~forest.implies(tails, heads) | (forest.parent[heads] == tails)
    dag = dag_from_sorted_arcs(dag.size, tails[kept], heads[kept])

    level = levels(dag)
    implied = np.zeros(len(dag.parents), np.bool_)
    seen_from = np.full(dag.size, -1, np.int32)
    item = steps = 0
    while item < dag.size:
        if steps >= most_steps:
            return None
        clock.check()
        item = _mark_implied(dag, level, implied, seen_from, item)
        steps += _STEPS_BETWEEN_CLOCK_CHECKS
    heads = np.repeat(np.arange(dag.size, dtype=np.int32), np.diff(dag.parent_start))
    return dag_from_sorted_arcs(dag.size, dag.parents[~implied], heads[~implied])


@compiled(small=1000)
def _mark_implied(dag: Dag, level: Ints, implied: Flags, seen_from: Ints, item: int) -> int:
    """Mark the implied arcs into `item` and later items for a while; return where to go on.

    The arc from a parent is implied if a walk up from a later parent meets it.
    """
    pending = np.empty(len(level), np.int32)
    steps = 0
    while item < len(level) and steps < _STEPS_BETWEEN_CLOCK_CHECKS:
        first, end = dag.parent_start[item], dag.parent_start[item + 1]
        top_level = level[item]
        for arc in range(first, end):
            top_level = min(top_level, level[dag.parents[arc]])
        for arc in range(end - 1, first - 1, -1):
            implied[arc] = seen_from[dag.parents[arc]] == item
            if implied[arc] or arc == first:
                continue
            pending[0] = dag.parents[arc]
            waiting = 1
            while waiting:
                waiting -= 1
                current = pending[waiting]
                if level[current] <= top_level:
                    continue
                for above in range(dag.parent_start[current], dag.parent_start[current + 1]):
                    steps += 1
                    if not implied[above] and seen_from[dag.parents[above]] != item:
                        seen_from[dag.parents[above]] = item
                        pending[waiting] = dag.parents[above]
                        waiting += 1
        item += 1
    return item
