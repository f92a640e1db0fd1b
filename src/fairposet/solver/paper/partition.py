"""Theorem 9: the smallest partition into path and independent-set modules, taken on the order.

A module is a set whose items all compare alike with every item outside it. In the Hasse diagram
the items of an independent-set module are twins, with the same parents and the same children,
and a path module is joined by arcs whose ends have no other neighbour on that side. No item has
both a twin and such an arc, so the largest modules are disjoint and the partition is unique.
"""

from collections.abc import Hashable
from typing import Literal, NamedTuple

import numpy as np

from fairposet.common.errors import InputError
from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import (
    Dag,
    dag_from_sorted_arcs,
    first_twins,
    group_by_key,
    levels,
)
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.network import HUB, Network, spell_out
from fairposet.solver.clock import Clock
from fairposet.solver.paper.forest import spanning_forest

_STEPS_BETWEEN_CLOCK_CHECKS = 2_000_000


def hasse_diagram(dag: Dag, clock: Clock, most_steps: float = float("inf")) -> Dag | None:
    """The diagram, or None if it takes more than `most_steps`.

    It takes linear time on out-forests and on graphs whose arcs skip no level, and O(nm) at worst.
    """
    forest = spanning_forest(dag)
    tails, heads = dag.arcs()
    kept = ~forest.implies(tails, heads) | (forest.parent[heads] == tails)
    dag = dag_from_sorted_arcs(dag.size, tails[kept], heads[kept])

    level = levels(dag)
    implied = np.zeros(len(dag.parents), np.bool_)
    seen_from = np.full(dag.size, -1, np.int32)
    item = steps = 0
    while item < dag.size:
        if steps >= most_steps:
            return None
        clock.check()
        item = _mark_implied(dag, level, implied, seen_from, item)
        steps += _STEPS_BETWEEN_CLOCK_CHECKS
    heads = np.repeat(np.arange(dag.size, dtype=np.int32), np.diff(dag.parent_start))
    return dag_from_sorted_arcs(dag.size, dag.parents[~implied], heads[~implied])


@compiled(small=1000)
def _mark_implied(dag: Dag, level: Ints, implied: Flags, seen_from: Ints, item: int) -> int:
    """Mark the implied arcs into `item` and later items for a while; return where to go on.

    The arc from a parent is implied if a walk up from a later parent meets it.
    """
    pending = np.empty(len(level), np.int32)
    steps = 0
    while item < len(level) and steps < _STEPS_BETWEEN_CLOCK_CHECKS:
        first, end = dag.parent_start[item], dag.parent_start[item + 1]
        top_level = level[item]
        for arc in range(first, end):
            top_level = min(top_level, level[dag.parents[arc]])
        for arc in range(end - 1, first - 1, -1):
            implied[arc] = seen_from[dag.parents[arc]] == item
            if implied[arc] or arc == first:
                continue
            pending[0], waiting = dag.parents[arc], 1
            while waiting:
                waiting -= 1
                current = pending[waiting]
                if level[current] <= top_level:
                    continue
                for above in range(dag.parent_start[current], dag.parent_start[current + 1]):
                    steps += 1
                    if not implied[above] and seen_from[dag.parents[above]] != item:
                        seen_from[dag.parents[above]] = item
                        pending[waiting] = dag.parents[above]
                        waiting += 1
        item += 1
    return item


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
    outline = outline_of(graph._order.network, Clock())
    assert outline is not None
    partition = partition_into_modules(outline, with_paths=True)
    names, start = graph._names.of(partition.members), partition.start.tolist()
    return [
        Module("path" if is_path else "independent", tuple(names[first:end]))
        for is_path, first, end in zip(partition.is_path, start, start[1:], strict=False)
    ]


class Outline(NamedTuple):
    """The Hasse diagram of an order in which each wide tie is cut down to two of its items."""

    hasse: Dag
    # For each item of the order, its own node or a twin's.
    node: Ints


def outline_of(network: Network, clock: Clock, most_steps: float = float("inf")) -> Outline | None:
    """The outline, or None if it takes more than `most_steps`."""
    dag, node = network.dag, network.node
    if network.has_hubs:
        is_hub = network.item == HUB
        twin = network.item[first_twins(dag, is_hub.astype(np.int32))[node]]
        # One item alone could join a path, which an item with a twin cannot.
        kept = twin == np.arange(len(twin))
        later = np.flatnonzero(~kept)
        kept[later[np.unique(twin[later], return_index=True)[1]]] = True
        new_id = np.cumsum(kept, dtype=np.int32) - 1
        dag, node = spell_out(network, kept), np.where(kept, new_id, new_id[twin])
    hasse = hasse_diagram(dag, clock, most_steps)
    return None if hasse is None else Outline(hasse, node)


def partition_into_modules(outline: Outline, *, with_paths: bool) -> Partition:
    """The smallest partition, into independent sets alone unless `with_paths`."""
    hasse = outline.hasse
    tails, heads = hasse.arcs()
    previous = np.full(hasse.size, -1, np.int32)
    if with_paths:
        links = (np.diff(hasse.child_start)[tails] == 1) & (np.diff(hasse.parent_start)[heads] == 1)
        previous[heads[links]] = tails[links]
    twin = first_twins(hasse, np.zeros(hasse.size, np.int32))
    module_of, count = _number_modules(np.where(previous >= 0, previous, twin))
    is_path = np.zeros(count, np.bool_)
    is_path[module_of[previous >= 0]] = True
    items = np.arange(len(outline.node), dtype=np.int32)
    start, members = group_by_key(module_of[outline.node], items, count)
    across = previous[heads] < 0
    quotient = dag_from_sorted_arcs(count, module_of[tails[across]], module_of[heads[across]])
    return Partition(start, members, is_path, quotient)


@compiled
def _number_modules(joined: Ints) -> tuple[Ints, int]:
    """Each node is in the module of the earlier node `joined[v]`, or else starts one."""
    module_of = np.empty(len(joined), np.int32)
    count = 0
    for node in range(len(joined)):
        if joined[node] == node:
            module_of[node] = count
            count += 1
        else:
            module_of[node] = module_of[joined[node]]
    return module_of, count
