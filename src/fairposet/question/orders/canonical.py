"""One form for each order, so that how it was written down cannot steer the lot.

Ids go by level and then by name, and the arcs are those of the Hasse diagram, which is unique.
Where it is dense, twins become one class and siblings, which have the same parents, share a hub.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import Ints
from fairposet.native.bits import WORD_BITS, WORD_SHIFT
from fairposet.native.compiled import compiled, helper
from fairposet.question.orders.dag import (
    Dag,
    both_ways,
    dag_from_sorted_arcs,
    group_by_key,
    levels,
    refine,
)
from fairposet.question.orders.network import pays_for_a_hub, ranges
from fairposet.question.orders.order import ArcOrder, Order

# The ancestors of this many items take 13 MB as bit sets.
MOST_CANONICAL_ITEMS = 10_000
# Of the Hasse diagram, with the arcs of a tie or a tier counted once.
MOST_CANONICAL_ARCS = 4_000_000
_SPARSE_ARCS_PER_ITEM = 16
_HASH_MODULUS = 2**31 - 1
Words = NDArray[np.uint32]


class _Hasse(NamedTuple):
    """The Hasse diagram of the classes. Only the first of some siblings lists their parents."""

    first_sibling: Ints
    level: Ints
    start: Ints
    parents: Ints


def canonical_form(order: Order, name_rank: Ints) -> tuple[ArcOrder, Ints] | None:
    """The same order, and the old id of each new one; None if its diagram is too large.

    The answer depends only on the order and on each item's rank by name. It takes
    O(n · (n + m) / 32) steps for n items and m arcs.
    """
    if (classes := order.classes(MOST_CANONICAL_ARCS)) is None:
        return None
    quotient, sizes = classes
    most_sparse = _SPARSE_ARCS_PER_ITEM * order.size
    if len(quotient.parents) <= most_sparse and quotient.size == order.size and sizes.all():
        *arrays, old_id = sparse_form(quotient, name_rank)
        return ArcOrder(Dag(*arrays)), old_id
    class_of = np.cumsum(sizes > 0, dtype=np.int32) - 1
    class_of[sizes == 0] = -1
    sizes = sizes[sizes > 0]
    hasse = _Hasse(*_direct_parents(quotient, class_of, len(sizes), MOST_CANONICAL_ARCS))
    if hasse.start[-1] < 0:
        return None
    items_listed = np.append(0, np.cumsum(sizes[hasse.parents]))[hasse.start]
    arc_count = np.diff(items_listed)[hasse.first_sibling] @ sizes
    if arc_count <= most_sparse:
        return _arc_by_arc(hasse, sizes, items_listed, name_rank)
    return _by_classes(hasse, sizes, name_rank)


def _arc_by_arc(
    hasse: _Hasse, sizes: Ints, items_listed: Ints, name_rank: Ints
) -> tuple[ArcOrder, Ints]:
    size = len(name_rank)
    sibling, level, parents = hasse.first_sibling, hasse.level, hasse.parents
    if len(sizes) < size:
        sibling, level = np.repeat(sibling, sizes), np.repeat(level, sizes)
        parents = ranges((np.cumsum(sizes) - sizes)[parents], sizes[parents])  # type: ignore[assignment]
    old_id = np.argsort(level * size + name_rank).astype(np.int32)
    new_id = np.empty(size, np.int32)
    new_id[old_id] = np.arange(size)
    counts = np.diff(items_listed)[sibling]
    tails = new_id[parents[ranges(items_listed[sibling], counts)]]
    return ArcOrder(dag_from_sorted_arcs(size, tails, np.repeat(new_id, counts))), old_id


def _by_classes(hasse: _Hasse, sizes: Ints, name_rank: Ints) -> tuple[ArcOrder, Ints]:
    count = len(sizes)
    twin = refine(hasse.first_sibling, hasse.start, hasse.parents)
    is_first = twin == np.arange(count)
    firsts = np.flatnonzero(is_first)
    twin_of_item = np.repeat(twin, sizes)
    # The lists of parents, with each class of twins in them once.
    parents = hasse.parents[is_first[hasse.parents]]
    start = np.append(0, np.cumsum(is_first[hasse.parents]))[hasse.start]
    sibling = hasse.first_sibling[firsts]
    has_hub = pays_for_a_hub(np.diff(start), np.bincount(sibling, minlength=count))
    hubs = np.flatnonzero(has_hub)

    # Class c is the node c for now, and the hub of its siblings the node count + c.
    least_name = np.full(2 * count, len(name_rank))
    np.minimum.at(least_name, twin_of_item, name_rank)
    np.minimum.at(least_name, count + sibling, least_name[firsts])
    nodes = np.concatenate((firsts, count + hubs), dtype=np.int64)
    nodes = nodes[np.lexsort((least_name[nodes], nodes < count, hasse.level[nodes % count]))]
    new_node = np.empty(2 * count, np.int32)
    new_node[nodes] = np.arange(len(nodes))

    shared = has_hub[sibling]
    lists = np.concatenate((sibling[~shared], hubs), dtype=np.int64)
    counts = np.diff(start)[lists]
    tails = np.append(parents[ranges(start[lists], counts)], count + sibling[shared])
    heads = np.append(np.repeat(np.append(firsts[~shared], count + hubs), counts), firsts[shared])
    quotient = dag_from_sorted_arcs(len(nodes), new_node[tails], new_node[heads])
    node_of_item = new_node[twin_of_item]
    new_sizes = np.bincount(node_of_item, minlength=len(nodes)).astype(np.int32)
    return ArcOrder(quotient, new_sizes), np.lexsort((name_rank, node_of_item)).astype(np.int32)


@helper
def _offset(item: int) -> int:
    """Where an item's bit set starts. Each has just the words that earlier ids need."""
    blocks = int(item) >> WORD_SHIFT
    return (blocks + 1) * (blocks * (WORD_BITS // 2) + int(item) % WORD_BITS)


@helper
def _take_in(sets: Words, target: int, parent: int) -> None:
    """Add a parent and its ancestors to the bit set that starts at `target`."""
    word, bit = int(parent) >> WORD_SHIFT, 1 << (int(parent) % WORD_BITS)
    if not sets[target + word] & bit:
        source = _offset(parent)
        for lower in range(word + 1):
            sets[target + lower] |= sets[source + lower]
        sets[target + word] |= bit


@helper
def _fill_ancestors(dag: Dag, class_of: Ints, sets: Words, scratch: int) -> None:
    for node in range(len(class_of)):
        first, last = dag.parent_start[node], dag.parent_start[node + 1]
        target = scratch if class_of[node] < 0 else _offset(class_of[node])
        words = 0
        for index in range(last - 1, first - 1, -1):
            parent = class_of[dag.parents[index]]
            if parent >= 0:
                words = max(words, (int(parent) >> WORD_SHIFT) + 1)
                _take_in(sets, target, parent)
        if class_of[node] >= 0:
            continue
        # A hub keeps no set of its own. Its neighbours are all classes.
        for index in range(dag.child_start[node], dag.child_start[node + 1]):
            target = _offset(class_of[dag.children[index]])
            for word in range(words):
                sets[target + word] |= sets[scratch + word]
        for word in range(words):
            sets[scratch + word] = 0


@compiled
def _direct_parents(
    dag: Dag, class_of: Ints, count: int, most_arcs: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """The fields of `_Hasse`; the last start is -1 if the parents exceed `most_arcs`."""
    scratch = _offset(count)
    sets = np.zeros(_offset(count + 1), np.uint32)
    _fill_ancestors(dag, class_of, sets, scratch)
    first_sibling = np.empty(count, np.int32)
    level = np.ones(count, np.int32)
    start = np.zeros(count + 1, np.int32)
    # Pages that are never written cost no memory.
    parents = np.empty(min(most_arcs, count * count // 2) + count, np.int32)
    # A hash table of the distinct sets of ancestors, with the length of each in words.
    table = np.full(2 * count + 1, -1, np.int32)
    length = np.empty(count, np.int32)
    filled = 0
    for item in range(count):
        own, words = _offset(item), (item >> WORD_SHIFT) + 1
        while words and not sets[own + words - 1]:
            words -= 1
        length[item] = words
        digest = 0
        for word in range(words):
            digest = (digest * 1_000_003 + int(sets[own + word])) % _HASH_MODULUS
        slot = digest % len(table)
        while table[slot] >= 0:
            other, word = _offset(table[slot]), 0
            if length[table[slot]] == words:
                while word < words and sets[own + word] == sets[other + word]:
                    word += 1
                if word == words:
                    break
            slot = (slot + 1) % len(table)
        if table[slot] >= 0:
            level[item] = level[table[slot]]
        else:
            table[slot] = item
            # The last ancestor that no parent so far accounts for is the next parent.
            for word in range(words - 1, -1, -1):
                bit = WORD_BITS - 1
                while sets[own + word] != sets[scratch + word]:
                    left = int(sets[own + word] ^ sets[scratch + word])
                    while not left >> bit:
                        bit -= 1
                    parents[filled] = (word << WORD_SHIFT) + bit
                    level[item] = max(level[item], level[parents[filled]] + 1)
                    _take_in(sets, scratch, parents[filled])
                    filled += 1
                sets[scratch + word] = 0
        first_sibling[item], start[item + 1] = table[slot], filled
        if filled > most_arcs:
            start[count] = -1
            break
    return first_sibling, level, start, parents[:filled]


@compiled
def sparse_form(dag: Dag, name_rank: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The fields of the Hasse diagram with ids by level and name, and each new id's old one."""
    size, level = len(name_rank), levels(dag)
    by_name, level_by_name = np.empty(size, np.int32), np.empty(size, np.int32)
    for item in range(size):
        by_name[name_rank[item]], level_by_name[name_rank[item]] = item, level[item]
    old_id = group_by_key(level_by_name, by_name, size + 1)[1]
    new_id = by_name
    for item in range(size):
        new_id[old_id[item]] = item
    tails, heads = _direct_arcs(dag, level)
    for arc in range(len(tails)):
        tails[arc], heads[arc] = new_id[tails[arc]], new_id[heads[arc]]
    parent_start, parents, child_start, children = both_ways(size, tails, heads)
    return parent_start, parents, child_start, children, old_id


@compiled
def _direct_arcs(dag: Dag, level: Ints) -> tuple[Ints, Ints]:
    """Only an arc that skips a level can be implied, so only their tails get a bit as ancestors."""
    size = len(level)
    # The items before v take up the bits before `bit[v]`.
    bit = np.zeros(size + 1, np.int32)
    for item in range(size):
        skips = False
        for index in range(dag.child_start[item], dag.child_start[item + 1]):
            skips |= level[dag.children[index]] > level[item] + 1
        bit[item + 1] = bit[item] + skips
    ancestors = np.zeros((size, (int(bit[size]) >> WORD_SHIFT) + 1), np.uint32)
    tails, heads = np.empty(len(dag.parents), np.int32), np.empty(len(dag.parents), np.int32)
    count = 0
    for item in range(size):
        for index in range(dag.parent_start[item + 1] - 1, dag.parent_start[item] - 1, -1):
            parent = dag.parents[index]
            word = int(bit[parent]) >> WORD_SHIFT
            mask = int(bit[parent + 1] - bit[parent]) << (int(bit[parent]) % WORD_BITS)
            if not ancestors[item, word] & mask:
                tails[count], heads[count] = parent, item
                count += 1
                for lower in range(word + 1):
                    ancestors[item, lower] |= ancestors[parent, lower]
                ancestors[item, word] |= mask
    return tails[:count], heads[:count]
