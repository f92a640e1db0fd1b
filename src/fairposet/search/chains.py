"""Kempe chains: the sets of items that two agents can trade whole, and what each is worth.

Two items are chained when they are the two agents' only members of a row, or of an exclusive set.
Trading a chain keeps such rows covered by both, and passes the others from one agent to the other.
A row that one agent holds twice is chained the other way round, so that both come to cover it.
The chains are a union-find with parities. Its last node stands for the items that may not move.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import helper
from fairposet.reduction.rows import Rows
from fairposet.search.limits import Limits

_END = -1


class Chains(NamedTuple):
    """Nodes are the pair's items, numbered from 0. All of it is scratch space."""

    item: Ints
    # 0 for the first agent's items, and 1 for the second's.
    side: Ints
    parent: Ints
    # 1 if the node is traded exactly when its parent is not.
    parity: Ints
    # The weight of the rows that only this node covers, and of its side's rows that it stands for.
    alone: Longs
    shared: Longs
    seen_for: Ints
    seen_side: Ints
    # Each row's last entry, and each entry's node and predecessor in its row.
    last_entry: Ints
    entry_node: Ints
    entry_before: Ints
    touched: Ints
    set_node: Ints


def make_chains(rows: Rows, limits: Limits) -> Chains:
    nodes, entries = rows.item_count + 1, len(rows.reach)
    return Chains(
        item=np.empty(nodes, np.int32),
        side=np.empty(nodes, np.int32),
        parent=np.empty(nodes, np.int32),
        parity=np.empty(nodes, np.int32),
        alone=np.empty(nodes, np.int64),
        shared=np.empty(nodes, np.int64),
        seen_for=np.empty(nodes, np.int32),
        seen_side=np.empty(nodes, np.int32),
        last_entry=np.full(len(rows.weight), _END, np.int32),
        entry_node=np.empty(entries, np.int32),
        entry_before=np.empty(entries, np.int32),
        touched=np.empty(len(rows.weight), np.int32),
        set_node=np.full(limits.set_count, _END, np.int32),
    )


@helper
def root_of(chains: Chains, node: int) -> int:
    """Afterwards `parity[node]` is relative to the root."""
    parent, parity = chains.parent, chains.parity
    root, relative = node, 0
    while parent[root] != root:
        relative ^= parity[root]
        root = int(parent[root])
    while node != root:
        above, step = int(parent[node]), parity[node]
        parent[node], parity[node] = root, relative
        node, relative = above, relative ^ step
    return root


@helper
def _join(chains: Chains, node: int, other: int, opposite: int) -> None:
    first, second = root_of(chains, node), root_of(chains, other)
    if first != second:
        relative = chains.parity[node] ^ chains.parity[other] ^ opposite
        chains.parent[min(first, second)] = max(first, second)
        chains.parity[min(first, second)] = relative


@helper
def _chain_rules(limits: Limits, chains: Chains, count: int, first: int, second: int) -> None:
    # A person's other seats are out of sight, and could hold an item of any exclusive set.
    has_other_seats = False
    for seat in range(len(limits.max_items) - 1, len(limits.person) - 1):
        has_other_seats |= limits.person[seat] == limits.person[first]
        has_other_seats |= limits.person[seat] == limits.person[second]
    for node in range(count):
        item = chains.item[node]
        is_unsure = has_other_seats and limits.set_start[item] < limits.set_start[item + 1]
        if is_unsure or limits.barred[item, first if chains.side[node] else second]:
            _join(chains, node, count, 0)
        for entry in range(limits.set_start[item], limits.set_start[item + 1]):
            if chains.set_node[limits.sets[entry]] != _END:
                _join(chains, node, int(chains.set_node[limits.sets[entry]]), 0)
            chains.set_node[limits.sets[entry]] = node
    for node in range(count if limits.set_count else 0):
        item = chains.item[node]
        for entry in range(limits.set_start[item], limits.set_start[item + 1]):
            chains.set_node[limits.sets[entry]] = _END


@helper
def sides_of(chains: Chains, row: int) -> int:
    """Bit s says whether side s has a member of the row."""
    sides, entry = 0, chains.last_entry[row]
    while entry != _END:
        sides |= 1 << int(chains.side[chains.entry_node[entry]])
        entry = chains.entry_before[entry]
    return sides


@helper
def _cover_twice(chains: Chains, row: int) -> bool:
    """Chain two of the row's members so that both agents cover it, unless that is impossible."""
    entry = chains.last_entry[row]
    newest, partner = int(chains.entry_node[entry]), _END
    newest_root = root_of(chains, newest)
    while entry != _END:
        node = int(chains.entry_node[entry])
        root = root_of(chains, node)
        side = chains.side[node] ^ chains.parity[node]
        if chains.seen_for[root] == row and chains.seen_side[root] != side:
            return True
        chains.seen_for[root], chains.seen_side[root] = row, side
        if root != newest_root and (partner == _END or chains.side[node] != chains.side[newest]):
            partner = node
        entry = chains.entry_before[entry]
    if partner != _END:
        _join(chains, newest, partner, int(chains.side[newest] == chains.side[partner]))
    return partner != _END


@helper
def form_chains(
    rows: Rows, limits: Limits, chains: Chains, count: int, first: int, second: int, mend: int
) -> tuple[int, int]:
    """Chain the `count` nodes. Returns the entries listed, and how many rows stay in `touched`.

    Those rows have more members than one on each side, and the caller must `release` them. Rows
    held twice by one agent are mended before the others if `mend` is 0, after them if it is 1,
    and not at all if it is 2.
    """
    entries = touched = kept = 0
    for node in range(count + 1):
        chains.parent[node], chains.parity[node] = node, 0
        chains.alone[node], chains.shared[node], chains.seen_for[node] = 0, 0, _END
    _chain_rules(limits, chains, count, first, second)
    for node in range(count):
        item = chains.item[node]
        for index in range(rows.reach_start[item], rows.reach_start[item + 1]):
            row = rows.reach[index]
            if chains.last_entry[row] == _END:
                chains.touched[touched] = row
                touched += 1
            chains.entry_node[entries], chains.entry_before[entries] = node, chains.last_entry[row]
            chains.last_entry[row] = entries
            entries += 1
    for index in range(touched):
        row = chains.touched[index]
        last = chains.last_entry[row]
        node, before = int(chains.entry_node[last]), chains.entry_before[last]
        if before == _END:
            chains.alone[node] += rows.weight[row]
        elif (
            chains.entry_before[before] == _END
            and chains.side[chains.entry_node[before]] != chains.side[node]
        ):
            _join(chains, node, int(chains.entry_node[before]), 0)
        else:
            chains.touched[kept] = row
            kept += 1
            continue
        chains.last_entry[row] = _END
    for turn in range(2):
        for index in range(kept):
            row = chains.touched[index]
            is_lopsided = sides_of(chains, int(row)) != 3
            if turn != int(is_lopsided != (mend == 0)):
                continue
            if (is_lopsided and mend == 2) or not _cover_twice(chains, int(row)):
                chains.shared[chains.entry_node[chains.last_entry[row]]] += rows.weight[row]
    return entries, kept


@helper
def release(chains: Chains, kept: int) -> None:
    for index in range(kept):
        chains.last_entry[chains.touched[index]] = _END
