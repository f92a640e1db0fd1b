"""The first allocation: items that cover most go first, each to whoever gains most from it."""

from typing import NamedTuple

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.dag import group_by_key
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import compiled, work_slice
from fairposet.reduction.core import Core
from fairposet.reduction.rows import Rows

# With more agents than this, each item looks at a window of them that moves on.
_WINDOW = 1024
# A row's worth halves with each waiting member that it can spare, up to this many times.
_MOST_HALVINGS = 12


class Draft(NamedTuple):
    """The greedy's state. `owner` may start with some items assigned; -1 marks the others."""

    queue: Ints
    owner: Ints
    missed: Longs
    # The distinct agents who cover each row, kept where `Rows.members` keeps the row's members.
    coverers: Ints
    coverer_count: Ints
    # How many of each row's members are still in the queue.
    waiting: Ints
    room: Ints
    barred_start: Ints
    barred: Ints


def greedy(core: Core, set_aside: Ints, goal: int, clock: Clock) -> tuple[Ints, Longs]:
    """Owners for a common graph's core, and what each agent misses. It ignores --min-items.

    Agents at `goal` get only what the others cannot use. The `set_aside` items go first.
    """
    rows, size, agents = core.rows, core.size, core.agent_count
    owner = core.promised_to.copy()
    promised = owner != NOBODY
    turn = np.diff(rows.reach_start)
    turn = turn.max() + 1 - turn
    turn[set_aside] = 0
    turn[promised] = 0
    _, queue = group_by_key(turn, np.arange(size, dtype=np.int32), int(turn.max()) + 1)
    room = core.problem.max_items - np.bincount(owner[promised], minlength=agents)
    draft = Draft(
        queue,
        owner,
        core.unserved.copy(),
        np.empty_like(rows.members),
        np.zeros(size, np.int32),
        np.diff(rows.member_start),
        room.astype(np.int32),
        *group_by_key(core.forbid[:, 1].copy(), core.forbid[:, 0].copy(), size),
    )
    place = _draft_items(rows, draft, goal, 0, work_slice())
    while place < size and not clock.expired():
        place = _draft_items(rows, draft, goal, place, work_slice())
    return owner, draft.missed


@compiled
def _draft_items(rows: Rows, draft: Draft, goal: int, start: int, work_limit: int) -> int:
    """Assign the queue from `start` on, for about `work_limit` steps. Returns where it stopped."""
    agents = len(draft.missed)
    overlap = np.zeros(agents, np.float64)
    overlap_for = np.full(agents, -1, np.int32)
    barred_for = np.full(agents, -1, np.int32)
    place, work = start, 0
    while place < len(draft.queue) and work < work_limit:
        item = draft.queue[place]
        first, last = rows.reach_start[item], rows.reach_start[item + 1]
        chosen = draft.owner[item]
        if chosen < 0:
            offered = 0.0
            for entry in range(first, last):
                row = rows.reach[entry]
                if draft.coverer_count[row] == agents:
                    continue
                spare = int(draft.waiting[row]) + int(draft.coverer_count[row]) - agents
                worth = float(rows.weight[row]) / (1 << min(max(0, spare), _MOST_HALVINGS))
                offered += worth
                work += draft.coverer_count[row]
                for index in range(draft.coverer_count[row]):
                    agent = draft.coverers[rows.member_start[row] + index]
                    if overlap_for[agent] != item:
                        overlap_for[agent], overlap[agent] = item, 0.0
                    overlap[agent] += worth
            for index in range(draft.barred_start[item], draft.barred_start[item + 1]):
                barred_for[draft.barred[index]] = item
            best = (False, -1.0, -1)
            agent = place * _WINDOW % agents if agents > _WINDOW else 0
            for _ in range(min(agents, _WINDOW)):
                if draft.room[agent] > 0 and barred_for[agent] != item:
                    gain = offered - overlap[agent] if overlap_for[agent] == item else offered
                    # An item that helps nobody goes where there is most room.
                    need = int(draft.missed[agent]) if gain > 0 else int(draft.room[agent])
                    claim = (gain > 0 and draft.missed[agent] > goal, gain, need)
                    if claim > best:
                        best, chosen = claim, agent
                agent = agent + 1 if agent + 1 < agents else 0
        work += last - first + min(agents, _WINDOW)
        place += 1
        if chosen < 0:
            continue
        draft.room[chosen] -= draft.owner[item] < 0
        draft.owner[item] = chosen
        for entry in range(first, last):
            row = rows.reach[entry]
            draft.waiting[row] -= 1
            index = rows.member_start[row]
            end = index + draft.coverer_count[row]
            if draft.coverer_count[row] == agents:
                continue
            while index < end and draft.coverers[index] != chosen:
                index += 1
            if index == end:
                draft.coverers[end] = chosen
                draft.coverer_count[row] += 1
                draft.missed[chosen] -= rows.weight[row]
    return place
