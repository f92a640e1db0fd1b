"""The greedy's inner loop for personal graphs: each item in turn goes to the highest bid.

A bid is the agent's gain, times the square of what it misses where the worst-off matter.
"""

import numpy as np

from fairposet.dealing.permits import Permits
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Floats
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows, reach_key
from fairposet.search.drafting import Draft, Queue, bar_from_kit, may_take, take_kit


@compiled
def opening_gains(rows: Rows, item_count: int) -> Floats:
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
def _gain(rows: Rows, draft: Draft, item: int, agent: int) -> float:
    """A row's worth is shared among its members that are still to come."""
    gain, key = 0.0, reach_key(rows, item, agent)
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        row = rows.reach[entry]
        if not draft.coverer_count[row]:
            gain += float(rows.weight[row]) / float(draft.waiting[row])
    return gain


@helper
def _enter(rows: Rows, draft: Draft, item: int, holder: int) -> int:
    """Enter the item, which may go to NOBODY, in everyone's rows. Returns the work."""
    work = len(draft.missed)
    for agent in range(len(draft.missed)):
        key = reach_key(rows, item, agent)
        for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
            row = rows.reach[entry]
            draft.waiting[row] -= 1
            work += 2
            if agent == holder and not draft.coverer_count[row]:
                draft.coverer_count[row] = 1
                draft.missed[agent] -= rows.weight[row]
    return work


@compiled
def auction_items(
    rows: Rows, queue: Queue, permits: Permits, draft: Draft, start: int, work_limit: int
) -> int:
    """Assign the queue from `start` on, for about `work_limit` steps. Returns where it stopped."""
    place, work = start, 0
    while place < len(queue.items) and work < work_limit:
        item = queue.items[place]
        chosen, bulk = int(draft.owner[item]), int(queue.bulk[place])
        keeper = NOBODY if chosen == NOBODY else int(permits.person[chosen])
        bar_from_kit(queue, permits, draft, item, bulk if keeper == NOBODY else 0)
        highest = 0.0
        for agent in range(len(draft.missed)):
            if not may_take(permits, draft, permits.person[agent], bulk, keeper):
                continue
            bid = 0.0
            for later in range(place, place + (queue.span[place] if keeper == NOBODY else 1)):
                bid += _gain(rows, draft, queue.items[later], agent)
            if draft.evens:
                bid *= float(draft.missed[agent]) * float(draft.missed[agent])
            if bid > highest:
                highest, chosen = bid, agent
        if keeper == NOBODY and chosen != NOBODY:
            take_kit(queue, permits, draft, item, bulk, chosen)
        for _ in range(queue.span[place] if chosen == NOBODY else 1):
            draft.owner[queue.items[place]] = chosen
            work += _enter(rows, draft, queue.items[place], chosen)
            place += 1
    return place
