"""The part of a problem that the search and the exact solvers work on.

It leaves out deep and crowded items as if everyone covered them, and lets the twins of a wide tie
share rows. Both are relaxations, so a bound for the core holds for the problem. An allocation is
always scored on the whole problem, and where that shows more missed, the core is widened.
"""

from functools import cached_property

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.orders.network import Network
from fairposet.question.orders.order import ArcOrder
from fairposet.question.problem import Problem
from fairposet.solver.parameters import TUNING, Tuning
from fairposet.solver.reduction.kernel import kernel_depth
from fairposet.solver.reduction.predecessors import (
    Listing,
    Reach,
    Sharing,
    forced_nodes,
    list_predecessors,
    share_rows,
)
from fairposet.solver.reduction.rows import (
    LONGEST_ROW,
    Rows,
    make_rows,
    missed_in_rows,
    require_room,
    view_weights,
)


class Core:
    """Rows over some items, of which u is the problem's `items[u]`. Its agents are the seats."""

    def __init__(
        self,
        problem: Problem,
        tuning: Tuning,
        items: Ints,
        rows: Rows,
        row_of: Ints,
        longest: int,
        parts: int,
    ) -> None:
        self.problem, self.tuning = problem, tuning
        self.items = items
        self.rows = rows
        # The row that counts each item's weight; with personal graphs, view after view.
        self.row_of = row_of
        self.size = len(items)
        self.agent_count = problem.agent_count
        # A row this long may have been cut, which makes the rows understate what agents cover.
        self.longest = longest
        # Whether every item with fewer predecessors than there are agents has its whole row.
        self.has_all_scarce = (
            longest >= self.agent_count
            and len(rows.members) < self.tuning.reduction.member_budget
            and not (self.shares_rows and self._shortest_shared_row() < self.agent_count)
        )
        self._parts = parts

    @property
    def shares_rows(self) -> bool:
        """Whether the rows may overstate what agents cover of the core's own items."""
        return len(self.rows.weight) < len(self.row_of)

    def _shortest_shared_row(self) -> int:
        twins = np.bincount(self.row_of)
        return int((np.diff(self.rows.member_start) - twins + 1)[twins > 1].min())

    @cached_property
    def network(self) -> Network:
        assert self.problem.order is not None
        return self.problem.order.subnetwork(self.items)

    @cached_property
    def weights(self) -> Longs:
        return self.problem.weights[self.items]

    @cached_property
    def is_cut(self) -> bool:
        return bool(np.diff(self.rows.member_start).max(initial=0) >= self.longest)

    @cached_property
    def unserved(self) -> Longs:
        """What each agent misses when it holds nothing."""
        return view_weights(self.rows, self.agent_count)

    def supply(self, set_aside: Ints) -> Ints:
        """For each item, the most agents who can cover it among those with none set aside."""
        rows, poor = self.rows, self.agent_count - len(set_aside)
        is_usable = np.ones(self.size, np.bool_)
        is_usable[set_aside] = False
        usable = np.add.reduceat(is_usable[rows.members], rows.member_start[:-1], dtype=np.int32)
        is_whole = np.diff(rows.member_start) < self.longest
        return np.where(is_whole, np.minimum(usable, poor), poor).astype(np.int32)[self.row_of]

    def ids_of(self, items: Ints) -> Ints:
        """The core's ids of some of its items, which are given by the problem's."""
        return self.items.searchsorted(items).astype(np.int32)

    def lift(self, owner: Ints) -> Ints:
        """An allocation of the core as one of the problem."""
        whole = self.problem.constraints.promised_to.copy()
        whole[self.items] = owner
        return whole

    def missed(self, whole_owner: Ints) -> Longs:
        """What each agent misses of the core under an allocation of the problem."""
        return missed_in_rows(self.rows, whole_owner[self.items], self.unserved)

    def widened(self, short: Flags) -> "Core":
        """A closer core, given the items that not everyone covers; itself if there is none."""
        problem, needed = self.problem, None
        if self.size < problem.size:
            assert problem.order is not None
            needed = short.copy()
            needed[self.items] = True
            needed = problem.order.covering(np.flatnonzero(needed).astype(np.int32))
            if needed.sum() > self.size:
                return shallow_core(problem, self.tuning, needed, self._parts)
        if not self.shares_rows:
            return self
        parts = self._parts * self.tuning.reduction.sharing_step
        if needed is None:
            return whole_core(problem, self.tuning, parts)
        return shallow_core(problem, self.tuning, needed, parts)


def shallow_core(
    problem: Problem, tuning: Tuning = TUNING, needed: Flags | None = None, parts: int = 1
) -> Core:
    """The uncrowded items of the kernel, and the upper set `needed`.

    A class of twins may share as few as `parts` rows. It takes time in proportion to the arcs and
    the members, which `member_budget` bounds.
    """
    order = problem.order
    assert order is not None
    if needed is None:
        needed = np.zeros(problem.size, np.bool_)
    if isinstance(order, ArcOrder):
        network, candidates = order.network, None
    else:
        taken = needed.copy()
        taken[order.top(min(_crowd(problem, tuning), LONGEST_ROW - 1))] = True
        candidates = np.flatnonzero(taken).astype(np.int32)
        network, needed = order.subnetwork(candidates), needed[candidates]
    forced = forced_nodes(network, needed)
    sharing = share_rows(network, forced, _parts_for(problem, tuning, parts))
    reach = _reach(problem, tuning, [sharing])
    listing = list_predecessors(network, forced, sharing, reach)
    items = listing.items if candidates is None else candidates[listing.items]
    weight = _row_weights(listing, problem.weights[items])
    view_start = np.array([0, len(weight)], np.int32)
    rows = make_rows(listing.start, listing.members, weight, view_start, len(items))
    return Core(problem, tuning, items, rows, listing.row_of, reach.longest, parts)


def whole_core(problem: Problem, tuning: Tuning = TUNING, parts: int = 1) -> Core:
    """Every item, with the rows of the common graph or of each agent's own."""
    if problem.order is not None:
        return shallow_core(problem, tuning, np.ones(problem.size, np.bool_), parts)
    require_room(problem.size, problem.agent_count)
    views, split = problem.views, _parts_for(problem, tuning, parts)
    networks = [view.order.network for view in views]
    forced = [np.ones(len(network.item), np.bool_) for network in networks]
    sharings = [
        share_rows(network, nodes, split) for network, nodes in zip(networks, forced, strict=True)
    ]
    reach = _reach(problem, tuning, sharings)._replace(depth=0, crowd=0)
    lengths, members, weights, row_of, view_start = [np.zeros(1, np.int32)], [], [], [], [0]
    for seat, view in enumerate(views):
        listing = list_predecessors(networks[seat], forced[seat], sharings[seat], reach)
        lengths.append(np.diff(listing.start))
        members.append(view.items[listing.members])
        weights.append(_row_weights(listing, problem.weights_for(seat)[view.items]))
        row_of.append(listing.row_of + view_start[-1])
        view_start.append(view_start[-1] + len(weights[-1]))
    rows = make_rows(
        np.cumsum(np.concatenate(lengths), dtype=np.int32),
        np.concatenate(members),
        np.concatenate(weights),
        np.array(view_start, np.int32),
        problem.size,
    )
    everything = np.arange(problem.size, dtype=np.int32)
    return Core(problem, tuning, everything, rows, np.concatenate(row_of), reach.longest, parts)


def _crowd(problem: Problem, tuning: Tuning) -> int:
    return 2 * problem.agent_count + tuning.reduction.crowd_margin


def _parts_for(problem: Problem, tuning: Tuning, parts: int) -> int | None:
    sizes = [view.order.size for view in problem.views] or [problem.size]
    return (
        parts
        if sum(size * size // 2 for size in sizes) > tuning.reduction.unshared_members
        else None
    )


def _reach(problem: Problem, tuning: Tuning, sharings: list[Sharing]) -> Reach:
    """Rows are as long as the budget allows, whether or not their twins come to share them."""
    settings = tuning.reduction
    budget = settings.member_budget
    fewest = max(1, sum(sharing.fewest_rows for sharing in sharings))
    most = max(1, sum(sharing.most_rows for sharing in sharings))
    longest = max(1, min(LONGEST_ROW, budget // fewest))
    unshared = max(settings.unshared_length, settings.unshared_per_agent * problem.agent_count)
    unshared = min(unshared, budget // most, longest - 1)
    crowd = min(_crowd(problem, tuning), longest - 1)
    return Reach(kernel_depth(problem.agent_count), crowd, longest, unshared, budget)


def _row_weights(listing: Listing, weights: Longs) -> Longs:
    if len(listing.start) > len(weights):
        return weights
    totals = np.zeros(len(listing.start) - 1, np.int64)
    np.add.at(totals, listing.row_of, weights)
    return totals


def not_covered_by_all(problem: Problem, owner: Ints) -> Flags:
    """The items of a common graph that some seat misses."""
    short = np.zeros(problem.size, np.bool_)
    if problem.order is not None:
        for seat in range(problem.agent_count):
            short |= ~problem.order.covered_by(np.flatnonzero(owner == seat).astype(np.int32))
    return short
