"""The first allocation: items that cover most go first, each to whoever gains most from it.

This is largest-first colouring (Welsh and Powell, 1967), with the agents as colours and each row as
a set of items that should differ. Among agents who gain alike, the worst-off wins, which keeps them
even. With many agents a second attempt packs instead, as first fit does: the same few agents then
recur in row after row, which leaves more of them free for the items that come later.
"""

from collections.abc import Callable

import numpy as np

from fairposet.dealing.permits import permits_of
from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.compiled import work_slice
from fairposet.orders.dag import group_by_key
from fairposet.reduction.core import Core
from fairposet.reduction.rows import missed_in_rows
from fairposet.search.drafting import Draft, Queue, draft_items
from fairposet.tuning.reduction import settings


def greedy(core: Core, set_aside: Ints, goal: int, clock: Clock) -> tuple[Ints, Longs]:
    """Owners for a core, and what each agent misses by the rows' account.

    Agents at `goal` get only what the others cannot use, and the `set_aside` items go first. It
    keeps every constraint but the minimums, for which it holds back enough items by count. It takes
    O(k · members) steps at most.
    """
    # No offer has shown yet how long completing and scoring one takes.
    wrap_up = settings.wrap_up_seconds_per_cell * core.problem.size * core.agent_count
    wrap_up += settings.wrap_up_seconds_per_member * len(core.rows.members)
    with clock.holding_back(settings.wrap_up_share, wrap_up):
        return _best_draft(core, set_aside, goal, clock)


def _best_draft(core: Core, set_aside: Ints, goal: int, clock: Clock) -> tuple[Ints, Longs]:
    if core.problem.order is None:
        from fairposet.search.bidding import auction_items, opening_gains

        queue = _queue(core, set_aside, _ranks(opening_gains(core.rows, core.size)))
        return _draft(core, queue, goal, clock, step=auction_items)
    queue = _queue(core, set_aside, np.diff(core.rows.reach_start))
    best = _draft(core, queue, goal, clock)
    if not _is_worth_packing(core, best[1], goal) or clock.expired():
        return best
    queue = _queue(core, set_aside, _crowding(core))
    for _ in range(settings.packing_attempts):
        packed = _draft(core, queue, goal, clock, packing=settings.packing)
        if packed[1].max() < best[1].max():
            best = packed
        # Packing leaves the whole excess with the last agents; a higher goal spreads it.
        goal += -(-_excess(packed[1], goal) // max(1, core.agent_count - len(set_aside)))
        if best[1].max() <= goal or clock.expired():
            break
    return best


def _excess(missed: Longs, goal: int) -> int:
    return int(np.maximum(0, missed - goal).sum())


def _is_worth_packing(core: Core, missed: Longs, goal: int) -> bool:
    """Packing removes rare clashes between items. It does nothing where they are common."""
    if not settings.packing_agents <= core.agent_count <= settings.greedy_window:
        return False
    return 0 < _excess(missed, goal) <= settings.packing_excess * int(core.unserved[0])


def _crowding(core: Core) -> Ints:
    """Each item's rank by how nearly its rows need every one of the agents."""
    rows, agents = core.rows, core.agent_count
    lengths = np.diff(rows.member_start).astype(np.int64)
    tightness = np.minimum(lengths, agents) ** 2 >> np.clip(2 * (lengths - agents), 0, 62)
    return _ranks(np.add.reduceat(tightness[rows.reach], rows.reach_start[:-1]))


def _ranks(keys: Longs | Floats) -> Ints:
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)


def _draft(
    core: Core,
    queue: Queue,
    goal: int,
    clock: Clock,
    packing: float = 0.0,
    step: Callable[..., int] = draft_items,
) -> tuple[Ints, Longs]:
    problem, rows = core.problem, core.rows
    constraints = problem.constraints
    promised = np.bincount(constraints.give[:, 0], minlength=constraints.person_count)
    due = np.maximum(0, constraints.min_items - promised)
    room = constraints.max_items - promised
    is_full = room <= 0 if not problem.has_shares else np.zeros(core.agent_count, np.bool_)
    heap = np.argsort(is_full, kind="stable").astype(np.int32)
    draft = Draft(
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
        window=settings.greedy_window,
        most_halvings=settings.most_halvings,
    )
    permits = permits_of(constraints, problem.person)
    place = step(rows, queue, permits, draft, 0, work_slice(step))
    while place < core.size and not clock.expired():
        place = step(rows, queue, permits, draft, place, work_slice(step))
    if place == core.size or packing or problem.order is None:
        return draft.owner[core.items], draft.missed
    # Out of time. The no-waste pass would share out the rest far less evenly.
    step(
        rows,
        queue,
        permits,
        draft._replace(is_hasty=True),
        place,
        settings.hasty_slices * work_slice(step),
    )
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
    items, spans = items[gathered], span[group[gathered]].astype(np.int32)
    return Queue(items, bulk[head[core.items[items]]], spans, core.items, partner)
