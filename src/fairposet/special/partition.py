"""Theorem 9: the smallest partition into path and independent-set modules, taken on the order.

A module is a set whose items all compare alike with every item outside it. In the Hasse diagram
the items of an independent-set module are twins, with the same parents and the same children,
and a path module is joined by arcs whose ends have no other neighbour on that side. No item has
both a twin and such an arc, so the largest modules are disjoint and the partition is unique.
"""

from collections.abc import Hashable
from typing import Literal, NamedTuple

import numpy as np

from fairposet.errors import InputError
from fairposet.model.clock import Clock
from fairposet.model.dag import Dag, dag_from_sorted_arcs, group_by_key
from fairposet.model.graph import PreferenceGraph
from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.special.hasse import hasse_diagram


class Module(NamedTuple):
    """A path, listed from best to worst, or an independent set. One item alone is the latter."""

    kind: Literal["path", "independent"]
    items: tuple[Hashable, ...]


class Partition(NamedTuple):
    """Modules in topological order. Module m is `members[start[m]:start[m + 1]]`, ascending."""

    start: Ints
    members: Ints
    is_path: Flags
    # The Hasse diagram of the order among the modules.
    quotient: Dag

    @property
    def module_count(self) -> int:
        return len(self.is_path)

    def items_of(self, module: int) -> Ints:
        return self.members[self.start[module] : self.start[module + 1]]

    def sizes(self) -> list[int]:
        return list(np.diff(self.start).tolist())

    def below(self) -> list[int]:
        """For each module, the bit set of the modules that are worse."""
        masks = [0] * self.module_count
        tails, heads = self.quotient.arcs()
        for tail, head in zip(tails[::-1].tolist(), heads[::-1].tolist(), strict=True):
            masks[tail] |= masks[head] | 1 << head
        return masks


def modular_partition(graph: PreferenceGraph) -> list[Module]:
    """The fewest chains and antichains whose items each compare alike with all other items.

    The answer is unique, and a module comes before those that are worse. It takes linear time
    once implied pairs are dropped, which at worst takes items × pairs steps.

    >>> modular_partition(PreferenceGraph([("a", "b")], items=["u", "v"]))
    [Module(kind='path', items=('a', 'b')), Module(kind='independent', items=('u', 'v'))]
    """
    if not isinstance(graph, PreferenceGraph):
        raise InputError("modular_partition takes one PreferenceGraph; see fairposet.read")
    hasse = hasse_diagram(graph._order.dag, Clock())
    assert hasse is not None
    partition = partition_into_modules(hasse, with_paths=True)
    names, start = graph._names.of(partition.members), partition.start.tolist()
    return [
        Module("path" if is_path else "independent", tuple(names[first:end]))
        for is_path, first, end in zip(partition.is_path, start, start[1:], strict=False)
    ]


def partition_into_modules(hasse: Dag, *, with_paths: bool) -> Partition:
    """The smallest partition, into independent sets alone unless `with_paths`."""
    tails, heads = hasse.arcs()
    previous = np.full(hasse.size, -1, np.int32)
    if with_paths:
        links = (np.diff(hasse.child_start)[tails] == 1) & (np.diff(hasse.parent_start)[heads] == 1)
        previous[heads[links]] = tails[links]
    module_of, count = _number_modules(hasse, previous)
    is_path = np.zeros(count, np.bool_)
    is_path[module_of[previous >= 0]] = True
    start, members = group_by_key(module_of, np.arange(hasse.size, dtype=np.int32), count)
    across = previous[heads] < 0
    quotient = dag_from_sorted_arcs(count, module_of[tails[across]], module_of[heads[across]])
    return Partition(start, members, is_path, quotient)


@compiled
def _number_modules(hasse: Dag, previous: Ints) -> tuple[Ints, int]:
    """Find twins by splitting groups on each neighbourhood, then follow the links of paths."""
    size = len(previous)
    group = np.zeros(size, np.int32)
    split_by = np.full(2 * len(hasse.parents) + 1, -1, np.int32)
    split_off = np.empty(len(split_by), np.int32)
    group_count = 1
    for pivot in range(2 * size):
        start = hasse.parent_start if pivot < size else hasse.child_start
        neighbours = hasse.parents if pivot < size else hasse.children
        for index in range(start[pivot % size], start[pivot % size + 1]):
            old = group[neighbours[index]]
            if split_by[old] != pivot:
                split_by[old] = pivot
                split_off[old] = group_count
                group_count += 1
            group[neighbours[index]] = split_off[old]

    module_of_group = np.full(group_count, -1, np.int32)
    module_of = np.empty(size, np.int32)
    count = 0
    for item in range(size):
        if previous[item] >= 0:
            module_of_group[group[item]] = module_of[previous[item]]
        elif module_of_group[group[item]] < 0:
            module_of_group[group[item]] = count
            count += 1
        module_of[item] = module_of_group[group[item]]
    return module_of, count
