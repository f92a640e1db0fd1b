"""Graphs in which a tie or a tier costs one arc for each of its items.

A hub is a node that is no item. Where each of p items is better than each of q others, p arcs
into a hub and q out of it stand for all p·q pairs. This is the biclique compression of Feder and
Motwani (1995). Nobody holds a hub and it weighs nothing, so a pass along the arcs works unchanged.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairposet.common.errors import InputError
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import Dag, dag_from_sorted_arcs, spread_up, upper_part
from fairposet.question.orders.limits import MAX_ARCS

HUB = -1
# A hub must save this many arcs, so small graphs have none.
_LEAST_SAVING = 64

Array = TypeVar("Array", bound=NDArray[Any])


class Network(NamedTuple):
    """Node x of `dag` is the item `item[x]`, or a HUB. Item v is the node `node[v]`, ascending.

    Every hub has an item above it and one below it.
    """

    dag: Dag
    item: Ints
    node: Ints

    @property
    def has_hubs(self) -> bool:
        return len(self.item) > len(self.node)

    def on_nodes(self, values: Array, fill: int) -> Array:
        """A value for each item as one for each node; the same array if there are no hubs."""
        if not self.has_hubs:
            return values
        spread: Any = np.full(len(self.item), fill, values.dtype)
        spread[self.node] = values
        return spread  # type: ignore[no-any-return]

    def on_items(self, values: Array) -> Array:
        """The reverse of `on_nodes`."""
        return values[self.node] if self.has_hubs else values  # type: ignore[return-value]


def without_hubs(dag: Dag) -> Network:
    numbers = np.arange(dag.size, dtype=np.int32)
    return Network(dag, numbers, numbers)


def _with_hubs(dag: Dag, is_item: Flags) -> Network:
    item = np.where(is_item, np.cumsum(is_item, dtype=np.int32) - 1, np.int32(HUB))
    return Network(dag, item, np.flatnonzero(is_item).astype(np.int32))


def ranges(first: NDArray[np.integer], counts: NDArray[np.integer]) -> Longs:
    """The `counts[i]` numbers from `first[i]` on, for each i in turn."""
    shifts = np.repeat(first - np.cumsum(counts, dtype=np.int64) + counts, counts)
    shifts += np.arange(len(shifts))
    return shifts


def pays_for_a_hub(betters: NDArray[Any], worses: NDArray[Any]) -> Flags:
    betters, worses = betters.astype(np.int64), worses.astype(np.int64)
    return np.asarray(betters * worses > 2 * (betters + worses) + _LEAST_SAVING)


def expand_classes(quotient: Dag, sizes: Ints) -> Network:
    """The network in which node c of `quotient` becomes `sizes[c]` tied items, or if 0 a hub."""
    if sizes.max(initial=0) <= 1:
        return _with_hubs(quotient, sizes > 0)
    widths = np.maximum(sizes, 1)
    tails, heads = quotient.arcs()
    has_entry = pays_for_a_hub(np.bincount(heads, widths[tails], len(sizes)), widths)
    has_exit = pays_for_a_hub(widths, np.bincount(tails, widths[heads], len(sizes)))
    # A class takes consecutive nodes: its entry hub, its members, and its exit hub.
    after = np.cumsum(widths + has_entry + has_exit) - has_exit
    first = after - widths
    way_in = first - has_entry, np.where(has_entry, 1, widths)
    way_out = np.where(has_exit, after, first), np.where(has_exit, 1, widths)
    blocks = [
        _blocks(way_out[0][tails], way_out[1][tails], way_in[0][heads], way_in[1][heads]),
        _blocks(*(side[has_entry] for side in (*way_in, first, widths))),
        _blocks(*(side[has_exit] for side in (first, widths, *way_out))),
    ]
    is_item = np.zeros(after[-1], np.bool_)
    is_item[ranges(first, sizes)] = True
    tails, heads = (np.concatenate(ends, dtype=np.int32) for ends in zip(*blocks, strict=True))
    return _with_hubs(dag_from_sorted_arcs(len(is_item), tails, heads), is_item)


def _blocks(
    tails: NDArray[Any], tail_counts: NDArray[Any], heads: NDArray[Any], head_counts: NDArray[Any]
) -> tuple[Longs, Longs]:
    """Every arc from each range of tails to its range of heads."""
    heads, head_counts = np.repeat(heads, tail_counts), np.repeat(head_counts, tail_counts)
    return np.repeat(ranges(tails, tail_counts), head_counts), ranges(heads, head_counts)


def upper_network(network: Network, items: Ints) -> Network:
    """The network on ascending `items`, which must include all that is better than any."""
    if len(items) == len(network.node):
        return network
    if not network.has_hubs:
        return without_hubs(upper_part(network.dag, items))
    marked = np.zeros(len(network.item), np.bool_)
    marked[network.node[items]] = True
    spread_up(network.dag, marked)
    nodes = np.flatnonzero(marked).astype(np.int32)
    return _with_hubs(upper_part(network.dag, nodes), network.item[nodes] != HUB)


def spell_out(network: Network, kept: Flags | None = None, most_arcs: int = MAX_ARCS) -> Dag:
    """The graph on the items alone, or on those `kept`, among which each other item has a twin."""
    dag, item = network.dag, network.item
    if kept is None and not network.has_hubs:
        return dag
    tails, heads = dag.arcs()
    is_hub = item == HUB
    is_kept = ~is_hub if kept is None else network.on_nodes(kept, False)
    is_open = is_kept | is_hub
    used = is_open[tails] & is_open[heads]
    tails, heads = tails[used], heads[used]
    into_hub = is_hub[heads]
    above = dag_from_sorted_arcs(dag.size, tails[into_hub], heads[into_hub])
    tails, heads = tails[~into_hub], heads[~into_hub]
    while (through := is_hub[tails]).any():
        hubs = tails[through]
        counts = np.diff(above.parent_start)[hubs]
        if int(counts.sum(dtype=np.int64)) + len(tails) - len(hubs) > most_arcs:
            raise InputError(
                f"the ties and tiers stand for more than {most_arcs:,} pairs, too many to list"
            )
        tails = np.append(tails[~through], above.parents[ranges(above.parent_start[hubs], counts)])
        heads = np.append(heads[~through], np.repeat(heads[through], counts))
    new_id = np.cumsum(is_kept, dtype=np.int32) - 1
    return dag_from_sorted_arcs(int(is_kept.sum()), new_id[tails], new_id[heads])


def pairs_in_blocks(network: Network) -> Iterator[tuple[Ints, Ints]]:
    """The tails and heads of the arcs that `spell_out` would give, in little memory."""
    if not network.has_hubs:
        yield network.dag.arcs()
        return
    visitor = np.full(len(network.item), -1, np.int32)
    found = np.empty_like(visitor)
    for item, node in enumerate(network.node.tolist()):
        count = items_above(network, node, len(found), visitor, found)
        yield np.sort(found[:count]), np.full(count, item, np.int32)


@compiled
def items_above(network: Network, node: int, most: int, visitor: Ints, found: Ints) -> int:
    """List in `found` up to `most` items that reach the node through hubs alone; count them.

    `visitor` starts at -1, and may serve again for another node. Both have a cell for each node.
    """
    dag = network.dag
    count, waiting = 0, 1
    # The hubs that are still to be opened wait at the far end of `found`.
    found[-1] = node
    while waiting and count < most:
        current = found[-waiting]
        waiting -= 1
        for index in range(dag.parent_start[current], dag.parent_start[current + 1]):
            parent = dag.parents[index]
            if visitor[parent] == node:
                continue
            visitor[parent] = node
            if network.item[parent] == HUB:
                waiting += 1
                found[-waiting] = parent
                continue
            found[count] = network.item[parent]
            count += 1
            if count == most:
                break
    return count


@compiled
def item_levels(network: Network, widest: int) -> Ints:
    """For each node, the number of items on the longest chain that ends at it.

    An item with `widest` or more items directly above it counts as deeper than `widest`.
    """
    dag = network.dag
    level = np.zeros(len(network.item), np.int32)
    checks_width = len(network.node) < len(level) and widest < len(network.node)
    visitor = np.full(len(level) if checks_width else 0, -1, np.int32)
    found = np.empty(len(visitor), np.int32)
    for node in range(len(level)):
        for index in range(dag.parent_start[node], dag.parent_start[node + 1]):
            level[node] = max(level[node], level[dag.parents[index]])
        if (
            checks_width
            and level[node] < widest
            and items_above(network, node, widest, visitor, found) == widest
        ):
            level[node] = widest
        if network.item[node] != HUB:
            level[node] += 1
    return level
