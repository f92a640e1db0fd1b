"""The canonical form of a sparse graph without ties, which is the usual case, in one pass."""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.bits import WORD_BITS, WORD_SHIFT
from fairposet.native.compiled import compiled
from fairposet.orders.dag import Dag, group_by_key, levels, transpose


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
    start, children = group_by_key(tails, heads, size)
    parent_start, parents = transpose(start, children, size)
    child_start, children = transpose(parent_start, parents, size)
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
