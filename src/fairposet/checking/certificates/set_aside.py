"""The set-aside bound by its definition, for whoever does not trust the search.

With T set aside and r = k - |T|, some r agents hold nothing from T, and at most |pred[v] - T| of
them cover item v. The others fall short of it, whatever the allocation.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from fairposet.checking.certificates.kind import Kind, Meter, allowance, item_ids
from fairposet.common.errors import InputError
from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import Dag
from fairposet.question.problem import Problem


@dataclass(frozen=True, kw_only=True)
class SetAside(Kind):
    kind = "set-aside"

    items: tuple[Hashable, ...]

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        aside = set_aside_ids(problem, self.items)
        others, key = problem.agent_count - len(aside), frozenset(aside.tolist())
        if key not in meter.counts:
            meter.charge(10 * problem.size)
            meter.counts[key] = total_shortfall(problem, aside)
        if meter.counts[key] <= allowance(problem, limits, others):
            raise InputError(f"the certificate's count does not reach the bound {self.bound}")


def set_aside_ids(problem: Problem, items: tuple[Hashable, ...], place: int = 0) -> Ints:
    if problem.order is None:
        raise InputError("the certificate sets items aside, but that count needs a common graph")
    ids = item_ids(problem, items)
    if len(ids) + place >= problem.agent_count:
        raise InputError("the certificate sets aside too many items for this many people")
    return ids


def shortfalls(problem: Problem, set_aside: Ints) -> Ints:
    """For each item v of a common graph, max(0, r - |pred[v] - T|)."""
    assert problem.order is not None
    aside = np.zeros(problem.size, np.bool_)
    aside[set_aside] = True
    remaining = problem.agent_count - int(aside.sum())
    top = problem.order.top(problem.agent_count - 1)
    short = np.zeros(problem.size, np.int32)
    # Like an item that is set aside, a hub is nobody's coverer.
    network = problem.order.subnetwork(top)
    by_node = _count_shortfalls(network.dag, network.on_nodes(aside[top], True), remaining)
    short[top] = network.on_items(by_node)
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
