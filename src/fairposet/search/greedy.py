"""The first allocation: items that cover most go first, each to whoever gains most from it."""

from typing import NamedTuple

import numpy as np

from fairposet.dealing.permits import Permits, bar_from, next_turn, permits_of
from fairposet.model.clock import Clock
from fairposet.model.dag import group_by_key
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper, work_slice
from fairposet.reduction.core import Core
from fairposet.reduction.rows import Rows
from fairposet.tuning.reduction import settings


class Queue(NamedTuple):
    """The core's items in the order of their turns. The items of a group come together."""

    items: Ints
    # At the place of a group's first item: its size, and how many of its items are in the core.
    # Any other item has 1 and 1. A group that nobody may hold is larger than any room.
    bulk: Ints
    span: Ints
    # The problem's id of each item of the core.
    whole_id: Ints
    # For each item of the problem, the next of its group, in a ring; empty if there are no groups.
    partner: Ints


class Draft(NamedTuple):
    """The greedy's state. Owners are seats, for the problem's items; promises are entered."""

    owner: Ints
    missed: Longs
    # The distinct agents who cover each row, kept where `Rows.members` keeps the row's members.
    coverers: Ints
    coverer_count: Ints
    # How many of each row's members are still in the queue.
    waiting: Ints
    # For each person: how many more items they may get, and must get.
    room: Longs
    due: Longs
    # One cell: the unheld items beyond those that are due.
    surplus: Longs
    window: int
    most_halvings: int


def greedy(core: Core, set_aside: Ints, goal: int, clock: Clock) -> tuple[Ints, Longs]:
    """Owners for a common graph's core, and what each agent misses by the rows' account.

    Agents at `goal` get only what the others cannot use, and the `set_aside` items go first. It
    keeps every constraint but the minimums, for which it holds back enough items by count. This is
    largest-first colouring (Welsh and Powell, 1967), with the agents as colours and each row as a
    set of items that should differ. It takes O(k · members) steps at most.
    """
    problem, rows = core.problem, core.rows
    constraints = problem.constraints
    promised = np.bincount(constraints.give[:, 0], minlength=constraints.person_count)
    due = np.maximum(0, constraints.min_items - promised)
    draft = Draft(
        owner=constraints.promised_to.copy(),
        missed=core.unserved.copy(),
        coverers=np.empty_like(rows.members),
        coverer_count=np.zeros(len(rows.weight), np.int32),
        waiting=np.diff(rows.member_start),
        room=constraints.max_items - promised,
        due=due,
        surplus=np.array([problem.size - promised.sum() - due.sum()]),
        window=settings.greedy_window,
        most_halvings=settings.most_halvings,
    )
    queue, permits = _queue(core, set_aside), permits_of(constraints, problem.person)
    place = _draft_items(rows, queue, permits, draft, goal, 0, work_slice(_draft_items))
    while place < core.size and not clock.expired():
        place = _draft_items(rows, queue, permits, draft, goal, place, work_slice(_draft_items))
    return draft.owner[core.items], draft.missed


def _queue(core: Core, set_aside: Ints) -> Queue:
    constraints, size = core.problem.constraints, core.size
    turn = _urgency(core)
    turn = turn.max() + 1 - turn
    turn[set_aside] = 0
    if len(constraints.give):
        turn[core.promised_to != NOBODY] = 0
    _, items = group_by_key(turn, np.arange(size, dtype=np.int32), int(turn.max()) + 1)
    if not constraints.groups:
        ones = np.ones(size, np.int32)
        return Queue(items, ones, ones, core.items, items[:0])
    start, grouped = constraints.group_arrays
    head, partner = (np.arange(core.problem.size, dtype=np.int32) for _ in range(2))
    head[grouped] = grouped[start[:-1]].repeat(np.diff(start))
    partner[grouped[:-1]] = grouped[1:]
    partner[grouped[start[1:] - 1]] = grouped[start[:-1]]
    bulk = np.bincount(head).astype(np.int32)
    for rivals in constraints.exclusive:
        heads = np.sort(head[list(rivals)])
        bulk[heads[1:][heads[1:] == heads[:-1]]] = core.problem.size + 1
    _, first, group, span = np.unique(head[core.items[items]], True, True, True)
    gathered = np.argsort(first[group], kind="stable")
    items, span = items[gathered], span[group[gathered]].astype(np.int32)
    return Queue(items, bulk[head[core.items[items]]], span, core.items, partner)


def _urgency(core: Core) -> Ints:
    return np.diff(core.rows.reach_start)


@helper
def _weigh(rows: Rows, draft: Draft, item: int, overlap: Floats, is_met: Flags, met: Ints) -> float:
    """What the item offers. Adds to `overlap` what each agent has of that, and lists them in `met`.

    A row's worth halves with each waiting member that it can spare. The last of `met` is a count.
    """
    agents, offered = len(draft.missed), 0.0
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = rows.reach[entry]
        if draft.coverer_count[row] == agents:
            continue
        spare = int(draft.waiting[row]) + int(draft.coverer_count[row]) - agents
        worth = float(rows.weight[row]) / (1 << min(max(0, spare), draft.most_halvings))
        offered += worth
        for index in range(draft.coverer_count[row]):
            agent = draft.coverers[rows.member_start[row] + index]
            if not is_met[agent]:
                is_met[agent], met[met[-1]] = True, agent
                met[-1] += 1
            overlap[agent] += worth
    return offered


@helper
def _cover(rows: Rows, draft: Draft, item: int, agent: int) -> int:
    """Enter the item, which may go to NOBODY, in its rows. Returns the work."""
    work = 0
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = rows.reach[entry]
        draft.waiting[row] -= 1
        work += 1
        if agent == NOBODY or draft.coverer_count[row] == len(draft.missed):
            continue
        work += int(draft.coverer_count[row])
        index = rows.member_start[row]
        end = index + draft.coverer_count[row]
        while index < end and draft.coverers[index] != agent:
            index += 1
        if index == end:
            draft.coverers[end] = agent
            draft.coverer_count[row] += 1
            draft.missed[agent] -= rows.weight[row]
    return work


@compiled
def _draft_items(
    rows: Rows, queue: Queue, permits: Permits, draft: Draft, goal: int, start: int, work_limit: int
) -> int:
    """Assign the queue from `start` on, for about `work_limit` steps. Returns where it stopped."""
    agents = len(draft.missed)
    overlap, is_met = np.zeros(agents, np.float64), np.zeros(agents, np.bool_)
    met = np.zeros(agents + 1, np.int32)
    place, work = start, 0
    while place < len(queue.items) and work < work_limit:
        item = queue.whole_id[queue.items[place]]
        chosen, bulk = int(draft.owner[item]), int(queue.bulk[place])
        keeper = NOBODY if chosen == NOBODY else permits.person[chosen]
        if keeper == NOBODY or agents > len(draft.room):
            offered, turn, other = 0.0, next_turn(permits), item
            for later in range(place, place + (queue.span[place] if keeper == NOBODY else 1)):
                offered += _weigh(rows, draft, queue.items[later], overlap, is_met, met)
            for _ in range(bulk if keeper == NOBODY and bulk <= len(draft.owner) else 0):
                bar_from(permits, draft.owner, other)
                other = queue.partner[other] if bulk > 1 else other
            best, seen = (False, -1.0, -1), 0
            agent = place * draft.window % agents if agents > draft.window else 0
            for _ in range(agents):
                person = permits.person[agent]
                may_take = draft.room[person] >= bulk and permits.barred_in[person] != turn
                may_take = may_take and draft.surplus[0] + draft.due[person] >= bulk
                if person == keeper or (keeper == NOBODY and may_take):
                    gain = offered - overlap[agent]
                    # An item that helps nobody goes where there is most room.
                    need = int(draft.missed[agent]) if gain > 0 else int(draft.room[person])
                    claim = (gain > 0 and draft.missed[agent] > goal, gain, need)
                    if claim > best:
                        best, chosen = claim, agent
                    seen += 1
                    if seen == draft.window:
                        break
                agent = agent + 1 if agent + 1 < agents else 0
            work += seen if seen == draft.window else agents
            for index in range(met[-1]):
                overlap[met[index]], is_met[met[index]] = 0.0, False
            met[-1] = 0
        if keeper == NOBODY and chosen != NOBODY:
            person = permits.person[chosen]
            settled = min(bulk, draft.due[person])
            draft.room[person] -= bulk
            draft.due[person] -= settled
            draft.surplus[0] -= bulk - settled
            for _ in range(bulk - 1):
                item = queue.partner[item]
                draft.owner[item] = chosen
        # A group that finds no taker is not offered again.
        for _ in range(queue.span[place] if chosen == NOBODY else 1):
            draft.owner[queue.whole_id[queue.items[place]]] = chosen
            work += 1 + _cover(rows, draft, queue.items[place], chosen)
            place += 1
    return place
