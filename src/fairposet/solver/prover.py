"""Putting queries to CP-SAT about the core, and entering its answers in the run's state."""

from collections.abc import Callable
from contextlib import ExitStack, suppress

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.orders.network import HUB
from fairposet.question.problem import all_weights
from fairposet.question.rules.constraints import NOBODY, Constraints
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.exact.child import Child
from fairposet.solver.exact.query import Cut, Query, Reply
from fairposet.solver.reduction.core import Core

_MODEL = "fairposet.solver.exact.model"
_MOST_PLACES = 100
_NO_ITEMS = np.zeros(0, np.int32)


class Inquiry:
    """One query, whether the first open place of the outcome can be improved, and its replies."""

    def __init__(self, active: ActiveCore, stage: int, effort: float, seed: int) -> None:
        self.active = active
        # On a tight count the problem is mostly colouring, where the linear relaxation only slows
        # CP-SAT. Later places of leximin gain from it.
        use_relaxation = (stage % 2 == 0) != active.state.traits.unconstrained
        self.query = _make_query(active, effort, use_relaxation, seed + stage)
        self.replies: list[Reply] = []

    def enter_replies(self) -> None:
        active = self.active
        owners = [reply.owner for reply in self.replies if reply.owner is not None]
        if owners:
            active.offer_whole(owners[-1], "cp-sat")
        active.state.raise_floor(max((reply.floor for reply in self.replies), default=[]), "cp-sat")


class Prover(ExitStack):
    """Owns the child process, which starts with the first query and ends with the block."""

    is_usable = True
    _child: Child | None = None

    def ask(self, inquiry: Inquiry, clock: Clock) -> None:
        if self._child is None:
            self._child = self.enter_context(Child(_MODEL))
        with suppress(OutOfTimeError):
            for reply in self._child.stream(f"{_MODEL}.solve", (inquiry.query,), clock):
                inquiry.replies.append(reply)

    def ask_beside(self, inquiry: Inquiry, search: Callable[[], None], threads: int) -> None:
        """Ask while `search` runs, or after it on one thread.

        The replies count only once the search has done its share and left the place open, so
        that the result does not depend on which is quicker.
        """
        from concurrent.futures import ThreadPoolExecutor

        active = inquiry.active
        if threads == 1:
            search()
            if not active.is_over():
                self.ask(inquiry, active.clock)
            return
        asking = active.clock.branch()
        with ThreadPoolExecutor(1) as pool:
            try:
                asked = pool.submit(self.ask, inquiry, asking)
                search()
                if not active.state.is_settled:
                    asked.result()
            finally:
                asking.cancel()


def _make_query(active: ActiveCore, effort: float, use_relaxation: bool, seed: int) -> Query:
    core, state = active.core, active.state
    problem, best, floor = core.problem, state.best, state.floor
    place = state.open_place
    ordered, cuts = _NO_ITEMS, []
    sets = _sets_to_put_aside(active)
    if state.traits.common:
        cuts = [_cut(core, set_aside, first_place) for set_aside, first_place in sets]
    hint = state.owner[core.items]
    if state.traits.unconstrained:
        ordered = _items_to_order(core, sets[-1][0])
        hint = _renumber_by_first_holding(hint, ordered, core.agent_count)
    networks = [(view.order.network, view.items) for view in problem.views]
    networks = networks or [(core.network, np.arange(core.size, dtype=np.int32))]
    return Query(
        objective=problem.objective,
        graphs=tuple((network.dag, network.on_nodes(items, HUB)) for network, items in networks),
        weights=all_weights(problem) if problem.own else core.weights,
        items=core.items,
        item_count=problem.size,
        person=problem.person,
        rules=problem.conditions,
        everything_goes=state.traits.compiled and _has_room_for_all(problem.constraints),
        ordered_items=ordered,
        cuts=cuts,
        settled=best[:place],
        lowest=floor[place],
        highest=best[place] - 1 if state.at_most is None else state.at_most,
        later=best[place + 1 :],
        any_will_do=state.at_most is not None,
        hint=hint,
        effort=effort,
        use_relaxation=use_relaxation,
        seed=seed,
    )


def _sets_to_put_aside(active: ActiveCore) -> list[tuple[Ints, int]]:
    """Nested sets, the smallest first, each with the first place that it bounds best."""
    state, ladder = active.state, active.state.ladder
    if ladder is None or not state.traits.unconstrained or state.problem.objective == "sum":
        return [(_NO_ITEMS, 0)]
    first_place = {len(state.set_aside()): state.open_place}
    for place in range(min(len(state.best), _MOST_PLACES)):
        count = ladder.best_step(place, sum(state.best[:place]))[0]
        first_place[count] = min(place, first_place.get(count, place))
    items = active.core.ids_of(ladder.items)
    return [(items[:count], place) for count, place in sorted(first_place.items())]


def _cut(core: Core, set_aside: Ints, first_place: int) -> Cut:
    rows, supply, scarce = core.rows, core.supply(set_aside), {}
    taken, poor = set(set_aside.tolist()), core.agent_count - len(set_aside)
    if not core.shares_rows and not core.is_cut:
        for item in np.flatnonzero(np.diff(rows.member_start) <= core.agent_count).tolist():
            members = rows.members[rows.member_start[item] : rows.member_start[item + 1]].tolist()
            if 1 < len(usable := [member for member in members if member not in taken]) <= poor:
                scarce[item] = usable
    return Cut(len(set_aside), first_place, supply, scarce)


def _has_room_for_all(rules: Constraints) -> bool:
    is_capped = rules.max_items.min() < rules.item_count
    return not (len(rules.forbid) or rules.exclusive or is_capped)


def _items_to_order(core: Core, set_aside: Ints) -> Ints:
    """The set-aside items, then those of the largest row whose members should all differ."""
    rows = core.rows
    lengths = np.diff(rows.member_start)
    reach = np.add.reduceat(np.diff(rows.reach_start)[rows.members], rows.member_start[:-1])
    row = np.lexsort((reach, np.where(lengths <= core.agent_count, lengths, 0)))[-1]
    members = rows.members[rows.member_start[row] : rows.member_start[row + 1]]
    return np.concatenate((set_aside, members[~np.isin(members, set_aside)]))[: core.agent_count]


def _renumber_by_first_holding(owner: Ints, ordered: Ints, agent_count: int) -> Ints:
    holders = dict.fromkeys([*owner[ordered].tolist(), *range(agent_count)])
    holders.pop(NOBODY, None)
    return np.append(np.argsort(list(holders)), NOBODY).astype(np.int32)[owner]
