"""The first allocation: items that cover most go first, each to whoever gains most from it.

This is largest-first colouring (Welsh and Powell, 1967), with the agents as colours and each row as
a set of items that should differ. Among agents who gain alike, the worst-off wins, which keeps them
even. With many agents a second attempt packs instead, as first fit does: the same few agents then
recur in row after row, which leaves more of them free for the items that come later.

With a common graph an item goes to the best claim. With personal graphs a claim is the agent's
gain, times the square of what it misses where the worst-off matter.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.compiled import compiled, helper, work_slice
from fairposet.question.orders.dag import group_by_key
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.permits import Permits, bar_from, next_turn, permits_of
from fairposet.solver.reduction.core import Core
from fairposet.solver.reduction.rows import Rows, missed_in_rows, reach_key

_FAR_BELOW_ZERO = 2**62
# For one item, the claims of this many agents at most are compared.
_WINDOW = 1024
# A row's worth halves with each waiting member that it can spare, this often at most.
_MOST_HALVINGS = 12
# In packing, agents are served in turn while their excess is above this share of the mean.
_PACKING, _PACKING_ATTEMPTS = 0.5, 3
# Under a time limit the greedy stops early, by the seconds that completing and scoring take for
# each item and agent and for each member, but at most by this share of the limit.
_SECONDS_PER_CELL, _SECONDS_PER_MEMBER, _WRAP_UP_SHARE = 0.6e-9, 6e-8, 0.65
# It then deals the rest in haste, for at most this many slices of work.
_HASTY_SLICES = 20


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


class Picking(NamedTuple):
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


@helper
def _weigh(rows: Rows, draft: Picking, item: int, overlap: Floats, met: Ints) -> float:
    """What the item offers. Adds to `overlap` what each agent has of that.

    Those agents are listed in `met`, whose last cell counts them.
    """
    agents, offered = len(draft.missed), 0.0
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = rows.reach[entry]
        if draft.coverer_count[row] == agents or not rows.weight[row]:
            continue
        spare = int(draft.waiting[row]) + int(draft.coverer_count[row]) - agents
        worth = float(rows.weight[row]) / (1 << min(max(0, spare), _MOST_HALVINGS))
        offered += worth
        for index in range(draft.coverer_count[row]):
            agent = draft.coverers[rows.member_start[row] + index]
            if not overlap[agent]:
                met[met[-1]] = agent
                met[-1] += 1
            overlap[agent] += worth
    return offered


@helper
def _cover(rows: Rows, draft: Picking, key: int, agent: int) -> int:
    """Enter an item, which may go to NOBODY, in the rows under its key. Returns the work."""
    work = 1
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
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
def _open_turn(queue: Queue, permits: Permits, draft: Picking, place: int) -> tuple[int, int, int]:
    """Bar those who may not hold the kit at this place.

    Returns the person who has it already, or NOBODY; its bulk; and the end of its places.
    """
    item, bulk = queue.whole_id[queue.items[place]], int(queue.bulk[place])
    next_turn(permits)
    if draft.owner[item] != NOBODY:
        return int(permits.person[draft.owner[item]]), bulk, place + 1
    for _ in range(bulk if bulk <= len(draft.owner) else 0):
        bar_from(permits, draft.owner, item)
        item = queue.partner[item] if bulk > 1 else item
    return NOBODY, bulk, place + int(queue.span[place])


@helper
def _may_take(permits: Permits, draft: Picking, person: int, bulk: int, keeper: int) -> bool:
    if keeper != NOBODY:
        return person == keeper
    return bool(
        permits.barred_in[person] != permits.barred_in[-1]
        and min(draft.room[person], draft.surplus[0] + draft.due[person]) >= bulk
    )


@helper
def _precedes(draft: Picking, agent: int, other: int) -> bool:
    """The order of the heap: those with room first, then the worse-off, then by number."""
    # With shares, a person's room is not a seat's own, and would move several seats at once.
    if len(draft.room) == len(draft.heap) and (draft.room[agent] > 0) != (draft.room[other] > 0):
        return bool(draft.room[agent] > 0)
    if draft.missed[agent] != draft.missed[other]:
        return bool(draft.missed[agent] > draft.missed[other])
    return agent < other


@helper
def _sink(draft: Picking, agent: int) -> None:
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
    permits: Permits, draft: Picking, offered: float, overlap: Floats, bulk: int, keeper: int
) -> tuple[int, int]:
    """The seat to get a kit, or NOBODY, and the work. If there is a `keeper`, it is theirs.

    Below a seat that gains all that is offered, the heap has none with a better claim.
    """
    pending, agents = draft.pending, len(draft.heap)
    best, chosen = (False, -1.0, -1, 0), NOBODY
    pending[0], height, seen, work = 0, 1, 0, 0
    while height and seen < _WINDOW:
        height -= 1
        work += 1
        place = int(pending[height])
        agent = int(draft.heap[place])
        person = permits.person[agent]
        if _may_take(permits, draft, person, bulk, keeper):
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
def _close_turn(
    rows: Rows, queue: Queue, permits: Permits, draft: Picking, place: int, seat: int
) -> tuple[int, int]:
    """Give the kit at this place to a seat, or to NOBODY. Returns the next place, and the work."""
    item, bulk = queue.whole_id[queue.items[place]], int(queue.bulk[place])
    if seat != NOBODY and draft.owner[item] == NOBODY:
        person = permits.person[seat]
        settled = min(bulk, draft.due[person])
        draft.room[person] -= bulk
        draft.due[person] -= settled
        draft.surplus[0] -= bulk - settled
        for _ in range(bulk - 1):
            item = queue.partner[item]
            draft.owner[item] = seat
    # A group that finds no taker is not offered again.
    end = place + (int(queue.span[place]) if seat == NOBODY else 1)
    views, work = len(rows.view_start) - 1, 0
    for later in range(place, end):
        draft.owner[queue.whole_id[queue.items[later]]] = seat
        for view in range(views):
            holder = seat if views == 1 or view == seat else NOBODY
            work += _cover(rows, draft, queue.items[later] * views + view, holder)
    return end, work


@compiled
def _draft_items(
    rows: Rows, queue: Queue, permits: Permits, draft: Picking, place: int, work_limit: int
) -> int:
    """Assign the queue from `place` on, for about `work_limit` steps. Returns where it stopped."""
    agents, work = len(draft.missed), 0
    overlap, met = np.zeros(agents, np.float64), np.zeros(agents + 1, np.int32)
    while place < len(queue.items) and work < work_limit:
        if draft.packing and place % (agents // 16 + 1) == 0:
            excess = 0
            for agent in range(agents):
                excess += max(0, int(draft.missed[agent]) - draft.goal)
            draft.urgent[0] = draft.goal + 1 + int(draft.packing * (excess // agents))
        keeper, bulk, end = _open_turn(queue, permits, draft, place)
        chosen = keeper
        if keeper == NOBODY or agents > len(draft.room):
            offered = 1.0 if draft.is_hasty else 0.0
            for later in range(place, place if draft.is_hasty else end):
                offered += _weigh(rows, draft, queue.items[later], overlap, met)
            chosen, steps = _best_claim(permits, draft, offered, overlap, bulk, keeper)
            work += steps
            for index in range(met[-1]):
                overlap[met[index]] = 0.0
            met[-1] = 0
        place, steps = _close_turn(rows, queue, permits, draft, place, chosen)
        work += steps
        if chosen != NOBODY:
            _sink(draft, chosen)
    return place


@compiled
def _opening_gains(rows: Rows, item_count: int) -> Floats:
    """For each item, the most that any agent gains from it before any is handed out."""
    views = len(rows.view_start) - 1
    most = np.zeros(item_count, np.float64)
    for key in range(item_count * views):
        gain = 0.0
        for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
            row = rows.reach[entry]
            gain += float(rows.weight[row]) / (rows.member_start[row + 1] - rows.member_start[row])
        most[key // views] = max(most[key // views], gain)
    return most


@helper
def _gain(rows: Rows, draft: Picking, item: int, agent: int) -> float:
    """A row's worth is shared among its members that are still to come."""
    gain, key = 0.0, reach_key(rows, item, agent)
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        row = rows.reach[entry]
        if not draft.coverer_count[row]:
            gain += float(rows.weight[row]) / float(draft.waiting[row])
    return gain


@compiled
def _auction_items(
    rows: Rows, queue: Queue, permits: Permits, draft: Picking, place: int, work_limit: int
) -> int:
    """As `_draft_items`, for personal graphs."""
    work = 0
    while place < len(queue.items) and work < work_limit:
        keeper, bulk, end = _open_turn(queue, permits, draft, place)
        highest, chosen = 0.0, int(draft.owner[queue.items[place]])
        for agent in range(len(draft.missed)):
            if not _may_take(permits, draft, permits.person[agent], bulk, keeper):
                continue
            bid = 0.0
            for later in range(place, end):
                bid += _gain(rows, draft, queue.items[later], agent)
            if draft.evens:
                bid *= float(draft.missed[agent]) * float(draft.missed[agent])
            if bid > highest:
                highest, chosen = bid, agent
        place, steps = _close_turn(rows, queue, permits, draft, place, chosen)
        work += 2 * steps
    return place


def greedy(core: Core, set_aside: Ints, goal: int, clock: Clock) -> tuple[Ints, Longs]:
    """Owners for a core, and what each agent misses by the rows' account.

    Agents at `goal` get only what the others cannot use, and the `set_aside` items go first. It
    keeps every constraint but the minimums, for which it holds back enough items by count. It takes
    O(k · members) steps at most.
    """
    rows, agents, settings = core.rows, core.agent_count, core.tuning.reduction
    wrap_up = _SECONDS_PER_CELL * core.problem.size * agents + _SECONDS_PER_MEMBER * len(
        rows.members
    )
    with clock.holding_back(_WRAP_UP_SHARE, wrap_up):
        if core.problem.order is None:
            urgency = _ranks(_opening_gains(rows, core.size))
            return _draft(core, _queue(core, set_aside, urgency), goal, clock)
        best = _draft(core, _queue(core, set_aside, np.diff(rows.reach_start)), goal, clock)
        # Packing removes rare clashes between items. It does nothing where they are common.
        if (
            settings.packing_agents <= agents <= _WINDOW
            and 0 < _excess(best[1], goal) <= settings.packing_excess * int(core.unserved[0])
            and not clock.expired()
        ):
            queue = _queue(core, set_aside, _crowding(core))
            for _ in range(_PACKING_ATTEMPTS):
                packed = _draft(core, queue, goal, clock, _PACKING)
                if packed[1].max() < best[1].max():
                    best = packed
                # Packing leaves the whole excess with the last agents; a higher goal spreads it.
                goal += -(-_excess(packed[1], goal) // max(1, agents - len(set_aside)))
                if best[1].max() <= goal or clock.expired():
                    break
        return best


def _excess(missed: Longs, goal: int) -> int:
    return int(np.maximum(0, missed - goal).sum())


def _crowding(core: Core) -> Ints:
    """Each item's rank by how nearly its rows need every one of the agents."""
    rows, agents = core.rows, core.agent_count
    lengths = np.diff(rows.member_start).astype(np.int64)
    tightness = np.minimum(lengths, agents) ** 2 >> np.clip(2 * (lengths - agents), 0, 62)
    return _ranks(np.add.reduceat(tightness[rows.reach], rows.reach_start[:-1]))


def _ranks(keys: Longs | Floats) -> Ints:
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def _draft(
    core: Core, queue: Queue, goal: int, clock: Clock, packing: float = 0.0
) -> tuple[Ints, Longs]:
    problem, rows, constraints = core.problem, core.rows, core.problem.constraints
    promised = np.bincount(constraints.give[:, 0], minlength=constraints.person_count)
    due = np.maximum(0, constraints.min_items - promised)
    room = constraints.max_items - promised
    is_full = room <= 0 if not problem.has_shares else np.zeros(core.agent_count, np.bool_)
    heap = np.argsort(is_full, kind="stable").astype(np.int32)
    draft = Picking(
        owner=constraints.promised_to.copy(),
        missed=core.unserved.copy(),
        coverers=np.empty_like(rows.members),
        coverer_count=np.zeros(len(rows.weight), np.int32),
        waiting=np.diff(rows.member_start),
        room=room,
        due=due,
        surplus=np.array([problem.size - promised.sum() - due.sum()]),
        heap=heap,
        heap_place=np.argsort(heap).astype(np.int32),
        pending=np.empty_like(heap),
        evens=problem.objective != "sum",
        is_hasty=False,
        goal=min(goal, int(core.unserved[0])),
        packing=packing,
        urgent=core.unserved[:1] + 1,
    )
    permits = permits_of(constraints, problem.person)
    step = _auction_items if problem.order is None else _draft_items
    place = step(rows, queue, permits, draft, 0, work_slice(step))
    while place < core.size and not clock.expired():
        place = step(rows, queue, permits, draft, place, work_slice(step))
    if place == core.size or packing or problem.order is None:
        return draft.owner[core.items], draft.missed
    # Out of time. The no-waste pass would share out the rest far less evenly.
    hasty = draft._replace(is_hasty=True)
    step(rows, queue, permits, hasty, place, _HASTY_SLICES * work_slice(step))
    owner = draft.owner[core.items]
    return owner, missed_in_rows(rows, owner, core.unserved)


def _queue(core: Core, set_aside: Ints, urgency: Ints) -> Queue:
    constraints, size = core.problem.constraints, core.size
    turn = urgency.max() + 1 - urgency
    turn[set_aside] = 0
    if len(constraints.give):
        turn[constraints.promised_to[core.items] != NOBODY] = 0
    _, items = group_by_key(turn, np.arange(size, dtype=np.int32), int(turn.max()) + 1)
    if not constraints.groups:
        ones = np.ones(size, np.int32)
        return Queue(items, ones, ones, core.items, items[:0])
    start, grouped = constraints.group_arrays
    head, partner = constraints.leader, np.arange(core.problem.size, dtype=np.int32)
    partner[grouped[:-1]] = grouped[1:]
    partner[grouped[start[1:] - 1]] = grouped[start[:-1]]
    bulk = np.bincount(head).astype(np.int32)
    for rivals in constraints.exclusive:
        heads = np.sort(head[list(rivals)])
        bulk[heads[1:][heads[1:] == heads[:-1]]] = core.problem.size + 1
    _, first, group, span = np.unique(head[core.items[items]], True, True, True)
    gathered = np.argsort(first[group], kind="stable")
    items, spans = items[gathered], span[group[gathered]].astype(np.int32)
    return Queue(items, bulk[head[core.items[items]]], spans, core.items, partner)
