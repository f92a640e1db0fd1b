"""The set-aside bound by its definition, for whoever does not trust the search.

With T set aside and r = k - |T|, some r agents hold nothing from T, and at most |pred[v] - T| of
them cover item v. The others fall short of it, whatever the allocation.
"""

import numpy as np

from fairposet.model.dag import Dag
from fairposet.model.problem import Problem
from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled


def shortfalls(problem: Problem, set_aside: Ints) -> Ints:
    """For each item v of a common graph, max(0, r - |pred[v] - T|)."""
    assert problem.order is not None
    aside = np.zeros(problem.size, np.bool_)
    aside[set_aside] = True
    remaining = problem.agent_count - int(aside.sum())
    top = problem.order.top(problem.agent_count - 1)
    short = np.zeros(problem.size, np.int32)
    short[top] = _count_shortfalls(problem.order.part(top), aside[top], remaining)
    return short


def total_shortfall(problem: Problem, set_aside: Ints) -> int:
    """The least total dissatisfaction, in whole units, of r agents who hold nothing from T."""
    return int(shortfalls(problem, set_aside) @ problem.weights)


@compiled(small=1000)
def _count_shortfalls(dag: Dag, aside: Flags, remaining: int) -> Ints:
    """Walk up from each item until `remaining` items outside T are found."""
    short = np.zeros(len(aside), np.int32)
    visitor = np.full(len(aside), -1, np.int32)
    stack = np.empty(len(aside), np.int32)
    for item in range(len(aside)):
        first, last = dag.parent_start[item], dag.parent_start[item + 1]
        if last - first == 1:
            short[item] = max(0, short[dag.parents[first]] - (0 if aside[item] else 1))
            continue
        missing, height = remaining, 1
        stack[0] = item
        while height and missing > 0:
            height -= 1
            current = stack[height]
            if current != item and short[current] == 0:
                missing = 0
            elif not aside[current]:
                missing -= 1
            for index in range(dag.parent_start[current], dag.parent_start[current + 1]):
                parent = dag.parents[index]
                if visitor[parent] != item:
                    visitor[parent] = item
                    stack[height] = parent
                    height += 1
        short[item] = max(0, missing)
    return short
