"""A directed acyclic graph as arrays."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled


class Dag(NamedTuple):
    """Ids are in topological order. No arc is repeated, but implied arcs may be present.

    The items directly better than v are `parents[parent_start[v]:parent_start[v + 1]]`, in
    ascending order, and likewise for `children`.
    """

    parent_start: Ints
    parents: Ints
    child_start: Ints
    children: Ints

    @property
    def size(self) -> int:
        return len(self.parent_start) - 1

    def arcs(self) -> tuple[Ints, Ints]:
        """The better and the worse end of every arc."""
        return np.arange(self.size, dtype=np.int32).repeat(np.diff(self.child_start)), self.children


@compiled
def group_by_key(keys: Ints, values: Ints, key_count: int) -> tuple[Ints, Ints]:
    """A stable counting sort: where each key's values start, and the values."""
    start = np.zeros(key_count + 2, np.int32)
    for key in keys:
        start[key + 2] += 1
    for key in range(key_count):
        start[key + 2] += start[key + 1]
    grouped = np.empty(len(values), np.int32)
    for index in range(len(keys)):
        slot = keys[index] + 1
        grouped[start[slot]] = values[index]
        start[slot] += 1
    return start[: key_count + 1], grouped


@compiled
def transpose(start: Ints, entries: Ints, column_count: int) -> tuple[Ints, Ints]:
    """For each column of a sparse matrix, the rows that list it, ascending."""
    rows = np.empty(len(entries), np.int32)
    for row in range(len(start) - 1):
        for index in range(start[row], start[row + 1]):
            rows[index] = row
    return group_by_key(entries, rows, column_count)


@compiled
def _levels_of_arcs(size: int, tails: Ints, heads: Ints) -> Ints:
    """Each item's level, or 0 on and below a cycle, by Kahn's (1962) topological sort."""
    start, children = group_by_key(tails, heads, size)
    waiting = np.zeros(size, np.int32)
    for head in heads:
        waiting[head] += 1
    level = np.zeros(size, np.int32)
    queue = np.empty(size, np.int32)
    queued = 0
    for item in range(size):
        if waiting[item] == 0:
            level[item] = 1
            queue[queued] = item
            queued += 1
    done = 0
    while done < queued:
        item = queue[done]
        done += 1
        for index in range(start[item], start[item + 1]):
            child = children[index]
            waiting[child] -= 1
            if waiting[child] == 0:
                level[child] = level[item] + 1
                queue[queued] = child
                queued += 1
    return level


@compiled
def _drop_repeats(start: Ints, entries: Ints) -> int:
    """Compact sorted rows in place, and return how many entries remain."""
    kept = 0
    begin = 0
    for row in range(len(start) - 1):
        previous = -1
        for index in range(begin, start[row + 1]):
            if entries[index] != previous:
                previous = entries[index]
                entries[kept] = previous
                kept += 1
        begin = start[row + 1]
        start[row + 1] = kept
    return kept


@compiled
def both_ways(size: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    start, children = group_by_key(tails, heads, size)
    parent_start, parents = transpose(start, children, size)
    parents = parents[: _drop_repeats(parent_start, parents)]
    start, children = transpose(parent_start, parents, size)
    return parent_start, parents, start, children


def dag_from_sorted_arcs(size: int, tails: Ints, heads: Ints) -> Dag:
    """The graph of arcs that each run from a lower id to a higher one."""
    return Dag(*both_ways(size, tails, heads))


def sort_by_level(size: int, tails: Ints, heads: Ints) -> tuple[Dag, Ints] | list[int]:
    """The graph with ids by level and each id's old number, or else the arcs of a cycle."""
    level = _levels_of_arcs(size, tails, heads)
    numbers = np.arange(size, dtype=np.int32)
    start, position = group_by_key(level, numbers, size + 1)
    if start[1]:
        return _find_cycle(level == 0, tails, heads)
    new_id = np.empty(size, np.int32)
    new_id[position] = numbers
    return dag_from_sorted_arcs(size, new_id.take(tails), new_id.take(heads)), position


def _find_cycle(stuck: Flags, tails: Ints, heads: Ints) -> list[int]:
    """Every stuck item has a stuck parent, so walking up must come round."""
    arcs = np.flatnonzero(stuck[tails] & stuck[heads])[::-1]
    arc_into = np.zeros(len(stuck), np.int64)
    arc_into[heads[arcs]] = arcs
    visited = np.zeros(len(stuck), np.bool_)
    item = heads[arcs[-1]]
    while not visited[item]:
        visited[item] = True
        item = tails[arc_into[item]]
    cycle = [int(arc_into[item])]
    while tails[cycle[-1]] != item:
        cycle.append(int(arc_into[tails[cycle[-1]]]))
    cycle.reverse()
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


@compiled
def levels(dag: Dag) -> Ints:
    """For each item, the number of items on the longest chain that ends at it."""
    level = np.ones(len(dag.parent_start) - 1, np.int32)
    for item in range(len(level)):
        for index in range(dag.parent_start[item], dag.parent_start[item + 1]):
            level[item] = max(level[item], level[dag.parents[index]] + 1)
    return level


@compiled
def _parents_within(dag: Dag, items: Ints) -> tuple[Ints, Ints]:
    new_id = np.empty(len(dag.parent_start) - 1, np.int32)
    start = np.zeros(len(items) + 1, np.int32)
    for index in range(len(items)):
        item = items[index]
        new_id[item] = index
        start[index + 1] = start[index] + dag.parent_start[item + 1] - dag.parent_start[item]
    parents = np.empty(start[len(items)], np.int32)
    filled = 0
    for item in items:
        for index in range(dag.parent_start[item], dag.parent_start[item + 1]):
            parents[filled] = new_id[dag.parents[index]]
            filled += 1
    return start, parents


def upper_part(dag: Dag, items: Ints) -> Dag:
    """The graph on ascending `items`, which must include everything better than any of them."""
    if len(items) == dag.size:
        return dag
    start, parents = _parents_within(dag, items)
    return Dag(start, parents, *transpose(start, parents, len(items)))


@compiled
def spread_down(dag: Dag, marked: Flags) -> None:
    """Also mark everything worse than a marked item."""
    for item in range(len(marked)):
        if marked[item]:
            for index in range(dag.child_start[item], dag.child_start[item + 1]):
                marked[dag.children[index]] = True


@compiled
def spread_up(dag: Dag, marked: Flags) -> None:
    """Also mark everything better than a marked item."""
    for item in range(len(marked) - 1, -1, -1):
        if marked[item]:
            for index in range(dag.parent_start[item], dag.parent_start[item + 1]):
                marked[dag.parents[index]] = True


def first_twins(dag: Dag, group: Ints) -> Ints:
    """For each node, the first in its `group` with the same parents and children. Linear time."""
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
    next_group = size
    for pivot in range(len(start) - 1):
        for index in range(start[pivot], start[pivot + 1]):
            old = current[entries[index]]
            if split_by[old] != pivot:
                split_by[old] = pivot
                split_off[old] = next_group
                next_group += 1
            current[entries[index]] = split_off[old]
    for node in range(size - 1, -1, -1):
        split_off[current[node]] = node
    for node in range(size):
        current[node] = split_off[current[node]]
    return current
