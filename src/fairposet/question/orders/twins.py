"""Twins: nodes with the same parents and the same children."""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import Dag


def first_twins(dag: Dag, group: Ints) -> Ints:
    """For each node, the first of its twins in its own `group`, in linear time."""
    by_children = refine(group, dag.parent_start, dag.parents)
    return refine(by_children, dag.child_start, dag.children)


@compiled
def refine(group: Ints, start: Ints, entries: Ints) -> Ints:
    """Split groups until no list holds only part of one: partition refinement.

    Groups are numbered below the count of nodes, and in the answer by their first nodes.
    """
    size = len(group)
    current = np.copy(group)
    split_by = np.full(size + len(entries), -1, np.int32)
    split_off = np.empty(len(split_by), np.int32)
    group_count = size
    for pivot in range(len(start) - 1):
        for index in range(start[pivot], start[pivot + 1]):
            old = current[entries[index]]
            if split_by[old] != pivot:
                split_by[old] = pivot
                split_off[old] = group_count
                group_count += 1
            current[entries[index]] = split_off[old]
    for node in range(size - 1, -1, -1):
        split_off[current[node]] = node
    for node in range(size):
        current[node] = split_off[current[node]]
    return current
