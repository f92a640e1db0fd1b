"""Putting questions to CP-SAT about the core, and entering its answers in the run's state."""

from collections.abc import Callable
from contextlib import ExitStack, suppress

import numpy as np

from fairposet.exact.child import Child
from fairposet.exact.request import Reply, Request
from fairposet.model.clock import Clock, OutOfTimeError
from fairposet.model.network import HUB
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.pipeline.active_core import ActiveCore
from fairposet.reduction.core import Core
from fairposet.rules.constraints import Constraints

_MODEL = "fairposet.exact.model"
_NO_ITEMS = np.zeros(0, np.int32)


class Question:
    """Can the first open place of the outcome be improved?"""

    def __init__(self, active: ActiveCore, stage: int, effort: float, seed: int) -> None:
        self.active = active
        # The paper's problem is mostly colouring, where the linear relaxation only slows CP-SAT.
        use_relaxation = (stage % 2 == 0) != active.state.traits.classic
        self.request = _make_request(active, effort, use_relaxation, seed + stage)
        self.replies: list[Reply] = []

    def enter_replies(self) -> None:
        active, request = self.active, self.request
        owners = [reply.owner for reply in self.replies if reply.owner is not None]
        if owners:
            active.offer_whole(owners[-1], "cp-sat")
        bound = max((reply.bound for reply in self.replies), default=request.lowest)
        active.state.raise_floor([*request.settled, bound], "cp-sat")


class Prover(ExitStack):
    """Owns the child process, which starts with the first question and ends with the block."""

    is_usable = True
    _child: Child | None = None

    def ask(self, question: Question, clock: Clock) -> None:
        if self._child is None:
            self._child = self.enter_context(Child(_MODEL))
        with suppress(OutOfTimeError):
            for reply in self._child.stream(f"{_MODEL}.solve", (question.request,), clock):
                question.replies.append(reply)

    def ask_beside(self, question: Question, search: Callable[[], None], threads: int) -> None:
        """Ask while `search` runs, or after it on one thread.

        The replies count only once the search has done its share and left the question open, so
        that the result does not depend on which is quicker.
        """
        from concurrent.futures import ThreadPoolExecutor

        active = question.active
        if threads == 1:
            search()
            if not active.is_over():
                self.ask(question, active.clock)
            return
        asking = active.clock.branch()
        with ThreadPoolExecutor(1) as pool:
            try:
                asked = pool.submit(self.ask, question, asking)
                search()
                if not active.state.is_settled:
                    asked.result()
            finally:
                asking.cancel()


def _make_request(active: ActiveCore, effort: float, use_relaxation: bool, seed: int) -> Request:
    core, state = active.core, active.state
    problem, best, floor = core.problem, state.best, state.floor
    place = state.open_place
    ordered = supply = _NO_ITEMS
    set_aside = active.set_aside() if state.traits.unconstrained else _NO_ITEMS
    if state.traits.common:
        supply = core.supply(set_aside)
    hint = state.owner[core.items]
    if state.traits.unconstrained:
        ordered = _items_to_order(core, set_aside)
        hint = _renumber_by_first_holding(hint, ordered, core.agent_count)
    networks = [(view.order.network, view.items) for view in problem.views]
    networks = networks or [(core.network, np.arange(core.size, dtype=np.int32))]
    return Request(
        objective=problem.objective,
        graphs=tuple((network.dag, network.on_nodes(items, HUB)) for network, items in networks),
        weights=core.weights,
        items=core.items,
        item_count=problem.size,
        person=problem.person,
        rules=problem.conditions,
        everything_goes=state.traits.compiled and _has_room_for_all(problem.constraints),
        ordered_items=ordered,
        first_poor=len(set_aside),
        supply=supply,
        settled=best[:place],
        lowest=floor[place],
        highest=best[place] - 1 if state.at_most is None else state.at_most,
        any_will_do=state.at_most is not None,
        hint=hint,
        effort=effort,
        use_relaxation=use_relaxation,
        seed=seed,
    )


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
