"""Putting questions to CP-SAT about the core, and entering its answers in the standing."""

from collections.abc import Callable
from contextlib import ExitStack

import numpy as np

from fairposet.exact.child import Child
from fairposet.exact.request import Reply, Request
from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.pipeline.standing import Standing
from fairposet.search.core import Core

_MODEL = "fairposet.exact.model"
_NO_ITEMS = np.zeros(0, np.int32)


class Prover(ExitStack):
    """Owns the child process, which starts with the first question and ends with the block."""

    _child: Child | None = None

    def ask(self, request: Request, clock: Clock, heard: Callable[[Reply], None]) -> None:
        if self._child is None:
            self._child = self.enter_context(Child(_MODEL))
        for reply in self._child.stream(f"{_MODEL}.solve", (request,), clock):
            heard(reply)


def make_request(
    core: Core, standing: Standing, effort: float, use_relaxation: bool, seed: int
) -> Request:
    """The question whose answer settles the first open place of the outcome."""
    problem, best, floor = core.problem, standing.best, standing.floor
    place = next(place for place, figure in enumerate(best) if figure > floor[place])
    set_aside = ordered = supply = _NO_ITEMS
    if standing.traits.unconstrained and problem.objective != "sum":
        assert standing.ladder is not None
        count, _ = standing.ladder.best_step(place, sum(best[:place]))
        set_aside = np.searchsorted(core.items, standing.ladder.items[:count]).astype(np.int32)
    if standing.traits.common:
        supply = _supply(core, set_aside)
    hint = standing.owner[core.items]
    if standing.traits.unconstrained:
        ordered = _items_to_order(core, set_aside)
        hint = _renumber_by_first_holding(hint, ordered, core.agent_count)
    graphs = tuple((view.order.dag, view.items) for view in problem.views)
    return Request(
        objective=problem.objective,
        graphs=graphs or ((core.dag, np.arange(core.size, dtype=np.int32)),),
        weights=problem.weights[core.items],
        agent_count=core.agent_count,
        promised_to=core.promised_to,
        forbid=core.forbid,
        min_items=problem.min_items,
        max_items=problem.max_items,
        ordered_items=ordered,
        first_poor=len(set_aside),
        supply=supply,
        settled=best[:place],
        lowest=floor[place],
        highest=best[place] - 1 if standing.at_most is None else standing.at_most,
        any_will_do=standing.at_most is not None,
        hint=hint,
        effort=effort,
        use_relaxation=use_relaxation,
        seed=seed,
    )


def _supply(core: Core, set_aside: Ints) -> Ints:
    rows, poor = core.rows, core.agent_count - len(set_aside)
    lengths = np.diff(rows.member_start)
    usable = np.add.reduceat(~np.isin(rows.members, set_aside), rows.member_start[:-1], dtype=int)
    return np.where(lengths < core.longest, np.minimum(usable, poor), poor).astype(np.int32)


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
