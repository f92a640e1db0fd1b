"""The greedy's inner loop for a common graph: each item in turn goes to the best claim."""

from typing import NamedTuple

import numpy as np

from fairposet.dealing.permits import Permits, bar_from, next_turn
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows

_FAR_BELOW_ZERO = 2**62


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
    # The seats as a binary heap, each seat's place in it, and a stack for going through it.
    heap: Ints
    heap_place: Ints
    pending: Ints
    # Whether the worst-off matter, and not just the total.
    evens: bool
    # In haste, overlaps are ignored, and `missed` is only good for comparing agents.
    is_hasty: bool
    goal: int
    # Agents who miss `urgent[0]` or more have equal claims, and the first of them wins. That is the
    # goal plus this share of the mean excess over it; with a share of 0, no claims are made equal.
    packing: float
    urgent: Longs
    window: int
    most_halvings: int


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
        if draft.is_hasty:
            draft.missed[agent] -= rows.weight[row] * (draft.missed[agent] > -_FAR_BELOW_ZERO)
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


@helper
def bar_from_kit(queue: Queue, permits: Permits, draft: Draft, item: int, bulk: int) -> None:
    """Start a turn, and bar those who may not hold the item or the rest of its group."""
    next_turn(permits)
    for _ in range(bulk if bulk <= len(draft.owner) else 0):
        bar_from(permits, draft.owner, item)
        item = queue.partner[item] if bulk > 1 else item


@helper
def may_take(permits: Permits, draft: Draft, person: int, bulk: int, keeper: int) -> bool:
    if keeper != NOBODY:
        return person == keeper
    return bool(
        permits.barred_in[person] != permits.barred_in[-1]
        and min(draft.room[person], draft.surplus[0] + draft.due[person]) >= bulk
    )


@helper
def _precedes(draft: Draft, agent: int, other: int) -> bool:
    """The order of the heap: those with room first, then the worse-off, then by number."""
    # With shares, a person's room is not a seat's own, and would move several seats at once.
    if len(draft.room) == len(draft.heap) and (draft.room[agent] > 0) != (draft.room[other] > 0):
        return bool(draft.room[agent] > 0)
    if draft.missed[agent] != draft.missed[other]:
        return bool(draft.missed[agent] > draft.missed[other])
    return agent < other


@helper
def _sink(draft: Draft, agent: int) -> None:
    heap, place = draft.heap, int(draft.heap_place[agent])
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and _precedes(draft, heap[child + 1], heap[child]):
            child += 1
        if _precedes(draft, agent, heap[child]):
            break
        heap[place], draft.heap_place[heap[child]] = heap[child], place
        place = child
    heap[place], draft.heap_place[agent] = agent, place


@helper
def _best_claim(
    permits: Permits, draft: Draft, offered: float, overlap: Floats, bulk: int, keeper: int
) -> tuple[int, int]:
    """The seat to get a kit, or NOBODY, and the work. If there is a `keeper`, it is theirs.

    Below a seat that gains all that is offered, the heap has none with a better claim.
    """
    pending, agents = draft.pending, len(draft.heap)
    best, chosen = (False, -1.0, -1, 0), NOBODY
    pending[0], height, seen, work = 0, 1, 0, 0
    while height and seen < draft.window:
        height -= 1
        work += 1
        place = int(pending[height])
        agent = int(draft.heap[place])
        person = permits.person[agent]
        if may_take(permits, draft, person, bulk, keeper):
            seen += 1
            gain, missed = offered - overlap[agent], int(draft.missed[agent])
            # An item that helps nobody goes where there is most room.
            need = min(missed, int(draft.urgent[0])) if gain > 0 else int(draft.room[person])
            claim = (gain > 0 and missed > draft.goal, gain, need, -agent)
            if claim > best:
                best, chosen = claim, agent
            if gain == offered > 0 and missed < draft.urgent[0]:
                continue
        elif keeper == NOBODY and draft.room[person] <= 0 and agents == len(draft.room):
            continue
        for child in range(2 * place + 1, min(2 * place + 3, agents)):
            pending[height] = child
            height += 1
    return chosen, work


@helper
def take_kit(queue: Queue, permits: Permits, draft: Draft, item: int, bulk: int, seat: int) -> None:
    person = permits.person[seat]
    settled = min(bulk, draft.due[person])
    draft.room[person] -= bulk
    draft.due[person] -= settled
    draft.surplus[0] -= bulk - settled
    for _ in range(bulk - 1):
        item = queue.partner[item]
        draft.owner[item] = seat


@compiled
def draft_items(
    rows: Rows, queue: Queue, permits: Permits, draft: Draft, start: int, work_limit: int
) -> int:
    """Assign the queue from `start` on, for about `work_limit` steps. Returns where it stopped."""
    agents = len(draft.missed)
    overlap, is_met = np.zeros(agents, np.float64), np.zeros(agents, np.bool_)
    met = np.zeros(agents + 1, np.int32)
    place, work = start, 0
    while place < len(queue.items) and work < work_limit:
        if draft.packing and place % (agents // 16 + 1) == 0:
            excess = 0
            for agent in range(agents):
                excess += max(0, int(draft.missed[agent]) - draft.goal)
            draft.urgent[0] = draft.goal + 1 + int(draft.packing * (excess // agents))
        item = queue.whole_id[queue.items[place]]
        chosen, bulk = int(draft.owner[item]), int(queue.bulk[place])
        keeper = NOBODY if chosen == NOBODY else int(permits.person[chosen])
        if keeper == NOBODY or agents > len(draft.room):
            offered = 1.0 if draft.is_hasty else 0.0
            span = queue.span[place] if keeper == NOBODY else 1
            for later in range(place, place if draft.is_hasty else place + span):
                offered += _weigh(rows, draft, queue.items[later], overlap, is_met, met)
            bar_from_kit(queue, permits, draft, item, bulk if keeper == NOBODY else 0)
            chosen, steps = _best_claim(permits, draft, offered, overlap, bulk, keeper)
            work += steps
            for index in range(met[-1]):
                overlap[met[index]], is_met[met[index]] = 0.0, False
            met[-1] = 0
        if keeper == NOBODY and chosen != NOBODY:
            take_kit(queue, permits, draft, item, bulk, chosen)
        # A group that finds no taker is not offered again.
        for _ in range(queue.span[place] if chosen == NOBODY else 1):
            draft.owner[queue.whole_id[queue.items[place]]] = chosen
            work += 1 + _cover(rows, draft, queue.items[place], chosen)
            place += 1
        if chosen != NOBODY:
            _sink(draft, chosen)
    return place
