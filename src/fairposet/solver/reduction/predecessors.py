"""Listing pred[v], the items that would cover v, for the items of a core."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import first_twins, group_by_key, spread_up
from fairposet.question.orders.network import HUB, Network

# In `Sharing.next_twin`, the end of a list.
_LAST = -1


class Sharing(NamedTuple):
    """Lists of twins that may share one row, which has the members of all their rows.

    So a tie of m items below p others costs m + p members instead of m · p. Holding one of the
    twins then seems to cover them all. That overstates coverage, so bounds stay valid, but only
    for an agent with none of the p better items, each of which would cover more.
    """

    # For each node, the next of its list; empty if no rows are shared.
    next_twin: Ints
    # How many rows there are at least, and at most.
    fewest_rows: int
    most_rows: int


class Reach(NamedTuple):
    """What a listing takes in besides its forced items, and how long a row may be."""

    depth: int
    crowd: int
    # It must exceed `crowd`. A row of this length may have been cut.
    longest: int
    # Twins share a row only where it would have more members than this.
    unshared: int
    budget: int


class Listing(NamedTuple):
    """Item u is the order's `items[u]`. Row `row_of[u]` lists pred[u] in the same numbering."""

    items: Ints
    row_of: Ints
    start: Ints
    members: Ints


def forced_nodes(network: Network, forced: Flags) -> Flags:
    """The nodes of an upper set of items, with the hubs above them."""
    marked = network.on_nodes(forced, False)
    if network.has_hubs:
        spread_up(network.dag, marked)
    return marked


def share_rows(network: Network, forced: Flags, parts: int | None) -> Sharing:
    """Split each class of forced twins into at most `parts` lists. With None, nothing is shared."""
    count = int(np.count_nonzero(forced))
    if parts is None or not count:
        return Sharing(np.zeros(0, np.int32), count, count)
    nodes = np.arange(len(forced), dtype=np.int32)
    is_open = forced & (network.item != HUB)
    twin = first_twins(network.dag, np.where(is_open, np.int32(is_open.argmax()), nodes))
    start, members = group_by_key(twin, nodes, len(nodes))
    twin = twin[members]
    part = (nodes - start[twin]) * np.int64(min(parts, count)) // np.diff(start)[twin]
    is_followed = (twin[1:] == twin[:-1]) & (part[1:] == part[:-1])
    next_twin = np.full(len(nodes), _LAST, np.int32)
    next_twin[members[:-1][is_followed]] = members[1:][is_followed]
    return Sharing(next_twin, count - int(is_followed.sum()), count)


def list_predecessors(network: Network, forced: Flags, sharing: Sharing, reach: Reach) -> Listing:
    """An upper set of items with their rows, in time about proportional to the members listed.

    Besides the `forced` nodes it takes items down to level `depth` with at most `crowd`
    predecessors, while fewer than `budget` members are listed.
    """
    size, longest = len(network.node), min(reach.longest, len(network.node))
    unforced = min(reach.budget + longest, len(forced) * min(reach.crowd, size))
    room = sharing.fewest_rows * longest + sharing.most_rows * min(reach.unshared, size) + unforced
    # Pages that are never written cost no memory.
    members = np.empty(room + 2 * longest, np.int32)
    return Listing(*_list(network, forced, sharing.next_twin, reach, members))


@compiled
def _list(
    network: Network, forced: Flags, next_twin: Ints, reach: Reach, members: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    dag, nodes = network.dag, len(forced)
    # Hubs get lists too, for their children to copy.
    list_of = np.full(nodes, -1, np.int32)
    level = np.zeros(nodes, np.int32)
    listed_for = np.full(len(network.node), -1, np.int32)
    start = np.zeros(nodes + 1, np.int32)
    lists = 0
    for node in range(nodes):
        if list_of[node] >= 0:
            continue
        own = 0 if network.item[node] == HUB else 1
        begin = end = int(start[lists])
        wanted = begin < reach.budget
        level[node] = own
        for index in range(dag.parent_start[node + 1] - 1, dag.parent_start[node] - 1, -1):
            parent = dag.parents[index]
            level[node] = max(level[node], level[parent] + own)
            wanted = wanted and list_of[parent] >= 0 and level[node] <= reach.depth
            wanted = wanted and end - begin < reach.crowd
            if not (wanted or forced[node]):
                break
            if network.item[parent] != HUB and listed_for[network.item[parent]] == node:
                continue
            for entry in range(start[list_of[parent]], start[list_of[parent] + 1]):
                if end - begin + 1 >= reach.longest:
                    break
                if listed_for[members[entry]] != node:
                    listed_for[members[entry]] = node
                    members[end] = members[entry]
                    end += 1
        if not (forced[node] or (wanted and end - begin < reach.crowd)):
            continue
        shares = len(next_twin) > 0 and end - begin >= reach.unshared
        twin = node
        while twin != _LAST:
            list_of[twin], level[twin] = lists, level[node]
            if own and end - begin < reach.longest:
                members[end] = network.item[twin]
                end += 1
            twin = next_twin[twin] if shares else _LAST
        lists += 1
        start[lists] = end

    items = np.empty(len(network.node), np.int32)
    new_id, kept = listed_for, 0
    for item in range(len(items)):
        if list_of[network.node[item]] >= 0:
            items[kept], new_id[item] = item, kept
            kept += 1
    # Move the items' lists together in place, renumbered.
    row_of = np.empty(kept, np.int32)
    row_start = np.zeros(kept + 1, np.int32)
    row_of_list, rows, latest = level, 0, -1
    for index in range(kept):
        listed = list_of[network.node[items[index]]]
        if listed > latest:
            filled = row_start[rows]
            for entry in range(start[listed], start[listed + 1]):
                members[filled] = new_id[members[entry]]
                filled += 1
            row_of_list[listed], latest = rows, listed
            rows += 1
            row_start[rows] = filled
        row_of[index] = row_of_list[listed]
    return items[:kept], row_of, row_start[: rows + 1], members[: row_start[rows]]
