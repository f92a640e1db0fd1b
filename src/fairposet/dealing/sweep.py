"""One pass of the no-waste rule down an order, from the best items to the worst."""

from typing import NamedTuple

import numpy as np

from fairposet.dealing.permits import Permits, bar_from, next_turn
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.network import HUB, Network
from fairposet.model.order import ArcOrder
from fairposet.model.problem import NOBODY, View
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, count_bits
from fairposet.native.compiled import compiled, helper
from fairposet.tuning.reduction import settings


class Handout(NamedTuple):
    """The allocation that a pass changes, by the problem's items, seats and people."""

    owner: Ints
    missed: Longs
    weights: Longs
    size: Longs
    least: Longs
    most: Longs
    # One cell: the unheld items beyond those that the minimums still need.
    surplus: Longs
    # The items that were found to gain their holders nothing, and are still with them.
    is_spare: Flags
    # No item that weighs less changes hands.
    lightest: int


class _Pass(NamedTuple):
    """It serves `seats` seats from `first` on. A bit set of them starts at `first` too."""

    # For each item of the order: its id in the problem, and whether it covers any weight.
    items: Ints
    counts: Flags
    first: int
    seats: int
    window: int
    covers: Longs


def sweep_order(view: View, handout: Handout, permits: Permits, seats: range) -> Flags:
    """Serve the seats from one order. Returns its items that count and that some seat misses."""
    order, items = view
    counts = handout.weights[items] > 0
    if not counts.all():
        counts = order.covering(np.flatnonzero(counts).astype(np.int32))
    covers = np.zeros((len(seats) + WORD_BITS - 1) // WORD_BITS, np.int64)
    current = _Pass(items, counts, seats.start, len(seats), settings.waste_window, covers)
    if not isinstance(order, ArcOrder):
        return _among_points(order.points, handout, permits, current) & counts
    network = order.network
    kept_words = len(covers) if len(covers) * len(network.item) <= settings.waste_words else 0
    return network.on_items(_along_arcs(network, handout, permits, current, kept_words)) & counts


@helper
def _has(covers: Longs, bit: int) -> bool:
    return bool((covers[bit >> WORD_SHIFT] >> (int(bit) % WORD_BITS)) & 1)


@helper
def _toggle(covers: Longs, bit: int) -> None:
    covers[bit >> WORD_SHIFT] ^= 1 << (int(bit) % WORD_BITS)


@helper
def _holder_bit(handout: Handout, current: _Pass, item: int) -> int:
    """The bit of the seat that holds an item of the order, or -1 if it is not being served."""
    bit = int(handout.owner[current.items[item]]) - current.first
    return bit if 0 <= bit < current.seats else -1


@helper
def _release(handout: Handout, permits: Permits, item: int) -> None:
    if permits.is_fixed[item]:
        handout.is_spare[item] = True
        return
    person = permits.person[handout.owner[item]]
    handout.owner[item] = NOBODY
    handout.surplus[0] += handout.size[person] > handout.least[person]
    handout.size[person] -= 1


@helper
def _hand_over(handout: Handout, permits: Permits, current: _Pass, own_id: int) -> int:
    """The bit of the seat outside `current.covers` that the item ends up with, or -1."""
    item, held = current.items[own_id], _holder_bit(handout, current, own_id)
    if held >= 0:
        if current.counts[own_id] and not _has(current.covers, held):
            return held
        _release(handout, permits, item)
    if not current.counts[own_id] or handout.weights[item] < handout.lightest:
        return -1
    # A fixed item can still move to another seat of its person.
    keeper = NOBODY
    if permits.is_fixed[item] or handout.owner[item] != NOBODY:
        if held < 0 or len(permits.person) == len(handout.size):
            return -1
        keeper = permits.person[handout.owner[item]]
    turn = next_turn(permits)
    bar_from(permits, handout.owner, item)
    chosen, seen, worst = -1, 0, 0
    bit = int(item) * current.window % current.seats if current.seats > current.window else 0
    for _ in range(current.seats):
        if not _has(current.covers, bit):
            person = permits.person[current.first + bit]
            size = handout.size[person]
            may_take = size < handout.most[person] and permits.barred_in[person] != turn
            may_take = may_take and (handout.surplus[0] > 0 or size < handout.least[person])
            if person == keeper or (keeper == NOBODY and may_take):
                if chosen < 0 or handout.missed[current.first + bit] > worst:
                    chosen, worst = bit, handout.missed[current.first + bit]
                seen += 1
                if seen == current.window:
                    break
        bit = bit + 1 if bit + 1 < current.seats else 0
    if chosen < 0:
        return -1
    handout.owner[item], handout.is_spare[item] = current.first + chosen, False
    handout.missed[current.first + chosen] -= handout.weights[item]
    if keeper == NOBODY:
        person = permits.person[current.first + chosen]
        handout.size[person] += 1
        handout.surplus[0] -= handout.size[person] > handout.least[person]
    return chosen


@compiled
def _along_arcs(
    network: Network, handout: Handout, permits: Permits, current: _Pass, kept_words: int
) -> Flags:
    """Each node's coverers are kept as a bit set, or with no `kept_words` found by walking up."""
    dag, covers, nodes = network.dag, current.covers, len(network.item)
    short = np.zeros(nodes, np.bool_)
    kept = np.empty(nodes * kept_words, np.uint32)
    visitor = np.full(0 if kept_words else nodes, -1, np.int32)
    stack = np.empty(len(visitor), np.int32)
    # `covers` is that of the node `latest`, which added the bit `added` to its only parent's.
    latest, latest_parent, added, count = -1, -1, -1, 0
    for node in range(nodes):
        item, first, last = network.item[node], dag.parent_start[node], dag.parent_start[node + 1]
        index = first
        while index < last and short[dag.parents[index]]:
            index += 1
        if index < last:
            if item != HUB and _holder_bit(handout, current, item) >= 0:
                _release(handout, permits, current.items[item])
            continue
        parent = int(dag.parents[first]) if last - first == 1 else -1
        if parent >= 0 and parent == latest_parent:
            if added >= 0:
                _toggle(covers, added)
                count -= 1
        elif parent < 0 or parent != latest:
            for word in range(len(covers)):
                covers[word] = 0
            for index in range(first, last):
                above = int(dag.parents[index]) * kept_words
                for word in range(kept_words):
                    covers[word] |= int(kept[above + word])
            if not kept_words:
                _mark_holders_above(network, handout, current, node, visitor, stack)
            count = 0
            for word in range(len(covers)):
                count += count_bits(covers[word])
        latest, latest_parent = node, parent
        added = -1 if item == HUB else _hand_over(handout, permits, current, item)
        if added >= 0:
            _toggle(covers, added)
            count += 1
        short[node] = count < current.seats
        # A set that no child will read is never written, and costs no memory.
        if short[node] and dag.child_start[node] < dag.child_start[node + 1]:
            for word in range(kept_words):
                kept[node * kept_words + word] = covers[word]
    return short


@helper
def _mark_holders_above(
    network: Network, handout: Handout, current: _Pass, node: int, visitor: Ints, stack: Ints
) -> None:
    dag = network.dag
    stack[0], height = node, 1
    while height:
        height -= 1
        lower = stack[height]
        for index in range(dag.parent_start[lower], dag.parent_start[lower + 1]):
            parent = dag.parents[index]
            if visitor[parent] == node:
                continue
            visitor[parent], stack[height] = node, parent
            height += 1
            item = network.item[parent]
            bit = -1 if item == HUB else _holder_bit(handout, current, item)
            if bit >= 0 and not _has(current.covers, bit):
                _toggle(current.covers, bit)


@compiled(small=FEW_POINTS)
def _among_points(points: Points, handout: Handout, permits: Permits, current: _Pass) -> Flags:
    covers, start = current.covers, points.start
    short = np.zeros(start[-1], np.bool_)
    # The distinct seats that each point adds, in its items' places, and whether all then cover it.
    adders = np.empty(start[-1], np.int32)
    adder_count = np.zeros(len(points.ranks), np.int32)
    is_full = np.zeros(len(points.ranks), np.bool_)
    listed_for = np.full(current.seats, -1, np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    for point in range(len(is_full)):
        for word in range(len(covers)):
            covers[word] = 0
        count = 0
        words = mark_candidates(points, point, candidates)
        better = next_better(points.ranks, point, candidates, words, 0)
        while better >= 0 and count < current.seats:
            for index in range(start[better], start[better] + adder_count[better]):
                if not _has(covers, adders[index]):
                    _toggle(covers, adders[index])
                    count += 1
            count = current.seats if is_full[better] else count
            better = next_better(points.ranks, point, candidates, words, better)
        for item in range(start[point], start[point + 1]):
            if count == current.seats:
                if _holder_bit(handout, current, item) >= 0:
                    _release(handout, permits, current.items[item])
                continue
            added = _hand_over(handout, permits, current, item)
            short[item] = count + (added >= 0) < current.seats
            if added >= 0 and listed_for[added] != point:
                listed_for[added], adders[start[point] + adder_count[point]] = point, added
                adder_count[point] += 1
        is_full[point] = count + adder_count[point] == current.seats
    return short
