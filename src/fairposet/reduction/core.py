"""The part of a problem that the search and the exact solvers work on.

It leaves out deep and crowded items as if everyone covered them. That is a relaxation, so a bound
for the core holds for the problem. An allocation is always scored on the whole problem, and where
that shows a left-out item uncovered, the core is widened.
"""

from functools import cached_property

import numpy as np

from fairposet.model.dag import Dag
from fairposet.model.order import ArcOrder, Order
from fairposet.model.problem import NOBODY, Problem
from fairposet.native.arrays import Flags, IntGrid, Ints, Longs
from fairposet.reduction.kernel import kernel_depth
from fairposet.reduction.rows import LONGEST_ROW, Rows, list_predecessors, make_rows, view_weights

_MEMBER_BUDGET = 30_000_000
# An item with this many more predecessors than twice the agents is almost always covered by all.
_CROWD_MARGIN = 6


class Core:
    """Its item u is the problem's item `items[u]`."""

    def __init__(self, problem: Problem, items: Ints, rows: Rows, longest: int) -> None:
        self.problem = problem
        self.items = items
        self.rows = rows
        self.size = len(items)
        self.agent_count = problem.agent_count
        # A row this long may have been cut, which makes the rows understate what agents cover.
        self.longest = longest
        # Whether every item with fewer predecessors than there are agents has its whole row.
        self.has_all_scarce = longest >= self.agent_count and len(rows.members) < _MEMBER_BUDGET

    @cached_property
    def dag(self) -> Dag:
        assert self.problem.order is not None
        return self.problem.order.part(self.items)

    @cached_property
    def is_cut(self) -> bool:
        return bool(np.diff(self.rows.member_start).max(initial=0) >= self.longest)

    @cached_property
    def unserved(self) -> Longs:
        """What each agent misses when it holds nothing."""
        return view_weights(self.rows, self.agent_count)

    @cached_property
    def promised_to(self) -> Ints:
        return self.problem.promised_to[self.items]

    @cached_property
    def forbid(self) -> IntGrid:
        """Rows of (agent, item), for the items of the core."""
        rules = self.problem.forbid
        if not len(rules):
            return rules
        rules = rules[np.isin(rules[:, 1], self.items)]
        return np.column_stack((rules[:, 0], np.searchsorted(self.items, rules[:, 1]))).astype(
            np.int32
        )

    @cached_property
    def ruled(self) -> Flags:
        """Which items a rule names."""
        named = np.asarray(self.promised_to != NOBODY)
        named[self.forbid[:, 1]] = True
        return named

    def lift(self, owner: Ints) -> Ints:
        """An allocation of the core as one of the problem."""
        whole = self.problem.promised_to.copy()
        whole[self.items] = owner
        return whole


def shallow_core(problem: Problem, needed: Flags | None = None) -> Core:
    """The uncrowded items of the kernel, and the upper set `needed`."""
    order, agents = problem.order, problem.agent_count
    assert order is not None
    forced = np.zeros(problem.size, np.bool_) if needed is None else needed
    longest = _longest_row(0 if needed is None else int(needed.sum()))
    crowd = min(2 * agents + _CROWD_MARGIN, longest - 1)
    if isinstance(order, ArcOrder):
        dag, candidates = order.dag, None
    else:
        candidates = np.union1d(order.top(crowd), np.flatnonzero(forced)).astype(np.int32)
        dag, forced = order.part(candidates), forced[candidates]
    items, start, members = list_predecessors(
        dag, forced, kernel_depth(agents), crowd, longest, _MEMBER_BUDGET
    )
    if candidates is not None:
        items = candidates[items]
    view_start = np.array([0, len(items)], np.int32)
    rows = make_rows(start, members, problem.weights[items], view_start, len(items))
    return Core(problem, items, rows, longest)


def whole_core(problem: Problem) -> Core:
    """Every item, with the rows of the common graph or of each agent's own."""
    views = problem.views or (problem.view(0),)
    longest = _longest_row(sum(view.order.size for view in views))
    lengths, members = [np.zeros(1, np.int32)], []
    for order, items in views:
        start, listed = _all_predecessors(order, longest)
        lengths.append(np.diff(start))
        members.append(items[listed])
    rows = make_rows(
        np.cumsum(np.concatenate(lengths), dtype=np.int32),
        np.concatenate(members),
        np.concatenate([problem.weights[view.items] for view in views]),
        np.cumsum([0, *(view.order.size for view in views)], dtype=np.int32),
        problem.size,
    )
    return Core(problem, np.arange(problem.size, dtype=np.int32), rows, longest)


def _all_predecessors(order: Order, longest: int) -> tuple[Ints, Ints]:
    everything = np.ones(order.size, np.bool_)
    _, start, members = list_predecessors(order.dag, everything, 0, 0, longest, _MEMBER_BUDGET)
    return start, members


def _longest_row(forced_rows: int) -> int:
    return max(1, min(LONGEST_ROW, _MEMBER_BUDGET // max(1, forced_rows)))
