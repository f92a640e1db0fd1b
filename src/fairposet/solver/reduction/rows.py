"""The search's view of a problem: for each item that counts, the items that would cover it."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.question.orders.dag import transpose
from fairposet.question.orders.limits import require_within

# A gain table counts a row's members in 16 bits.
LONGEST_ROW = 2**15 - 1
# `Rows.reach_start` has a cell for each item in each view, and is indexed in 32 bits.
_MOST_KEYS = 2_000_000_000


class Rows(NamedTuple):
    """An agent covers a row if it holds one of its members, and otherwise misses its weight.

    With a common graph there is one view, and every agent counts every row. With personal graphs
    agent a counts the rows from `view_start[a]` to `view_start[a + 1]`.
    """

    member_start: Ints
    members: Ints
    weight: Longs
    view_start: Ints
    # The rows that item u covers in view g are listed, ascending, under u * views + g.
    reach_start: Ints
    reach: Ints

    @property
    def item_count(self) -> int:
        return (len(self.reach_start) - 1) // (len(self.view_start) - 1)


def require_room(item_count: int, views: int) -> None:
    require_within(item_count * views, _MOST_KEYS, "items times people with a graph each")


def make_rows(start: Ints, members: Ints, weight: Longs, view_start: Ints, item_count: int) -> Rows:
    views = len(view_start) - 1
    require_room(item_count, views)
    keys = members
    if views > 1:
        view_of_entry = np.repeat(np.arange(views, dtype=np.int32), np.diff(start[view_start]))
        keys = members * np.int32(views) + view_of_entry
    return Rows(start, members, weight, view_start, *transpose(start, keys, item_count * views))


@helper
def reach_key(rows: Rows, item: int, agent: int) -> int:
    views = len(rows.view_start) - 1
    return item if views == 1 else int(item) * views + int(agent)


@compiled
def _rows_within(rows: Rows, items: Ints, views: Ints) -> tuple[Ints, Ints, Longs, Ints]:
    touched = np.zeros(len(rows.weight), np.bool_)
    new_id = np.full((len(rows.reach_start) - 1) // (len(rows.view_start) - 1), -1, np.int32)
    entries = 0
    for index in range(len(items)):
        new_id[items[index]] = index
        for view in views:
            key = reach_key(rows, items[index], view)
            for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
                touched[rows.reach[entry]] = True
                entries += 1
    start = np.zeros(min(entries, len(touched)) + 1, np.int32)
    members = np.empty(entries, np.int32)
    weight = np.empty(len(start), np.int64)
    view_start = np.zeros(len(views) + 1, np.int32)
    sole_row = np.full(len(items), -1, np.int32)
    kept = 0
    for index in range(len(views)):
        for row in range(rows.view_start[views[index]], rows.view_start[views[index] + 1]):
            if not touched[row]:
                continue
            end = start[kept]
            for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                if new_id[rows.members[entry]] >= 0:
                    members[end] = new_id[rows.members[entry]]
                    end += 1
            if end - start[kept] == 1:
                # Rows that are left with the same single member become one.
                if sole_row[members[end - 1]] >= view_start[index]:
                    weight[sole_row[members[end - 1]]] += rows.weight[row]
                    continue
                sole_row[members[end - 1]] = kept
            weight[kept] = rows.weight[row]
            kept += 1
            start[kept] = end
        view_start[index + 1] = kept
    return start[: kept + 1], members[: start[kept]], weight[:kept], view_start


def restrict(rows: Rows, items: Ints, agents: Ints) -> Rows:
    """What `agents` can cover when they share only `items` among them, renumbered."""
    views = agents if len(rows.view_start) > 2 else np.zeros(1, np.int32)
    return make_rows(*_rows_within(rows, items, views), len(items))


def view_weights(rows: Rows, agent_count: int) -> Longs:
    """What each agent misses when it holds nothing."""
    if len(rows.view_start) == 2:
        return np.full(agent_count, rows.weight.sum(), np.int64)
    running = np.concatenate(([0], np.cumsum(rows.weight)))
    return np.resize(np.diff(running[rows.view_start]), agent_count)


@compiled
def missed_in_rows(rows: Rows, owner: Ints, unserved: Longs) -> Longs:
    """What each agent misses by the rows' account."""
    missed = np.copy(unserved)
    last_row = np.full(len(missed), -1, np.int32)
    views = len(rows.view_start) - 1
    for view in range(views):
        for row in range(rows.view_start[view], rows.view_start[view + 1]):
            for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                agent = owner[rows.members[entry]]
                if agent >= 0 and last_row[agent] != row and (views == 1 or agent == view):
                    last_row[agent] = row
                    missed[agent] -= rows.weight[row]
    return missed
