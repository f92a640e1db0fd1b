"""One pass of the no-waste rule down an order, from the best items to the worst."""

import numpy as np

from fairposet.dealing.handout import Handout, Pass, hand_over, has_bit, holder_bit, release
from fairposet.dealing.permits import Permits
from fairposet.model.problem import View
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import FULL_WORD, WORD_BITS, WORD_SHIFT, count_bits
from fairposet.native.compiled import compiled, helper
from fairposet.orders.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.orders.network import HUB, Network
from fairposet.orders.order import ArcOrder
from fairposet.tuning.reduction import settings


def sweep_order(view: View, handout: Handout, permits: Permits, seats: range) -> Flags:
    """Serve the seats from one order. Returns its items that count and that some seat misses."""
    order, items = view
    counts = np.ones(order.size, np.bool_)
    if not handout.weights.all():
        counts = order.covering(np.flatnonzero(handout.weights[items]).astype(np.int32))
    words = (len(seats) + WORD_BITS - 1) // WORD_BITS
    covers, has_room = np.zeros(words, np.int64), np.full(words, FULL_WORD, np.int64)
    has_room[-1] >>= -len(seats) % WORD_BITS
    current = Pass(items, counts, seats.start, len(seats), settings.waste_window, covers, has_room)
    if not isinstance(order, ArcOrder):
        return _among_points(order.points, handout, permits, current) & counts
    network = order.network
    room = min(settings.waste_words, words * len(network.item))
    return network.on_items(_along_arcs(network, handout, permits, current, room)) & counts


@helper
def _add(covers: Longs, used: Ints, word: int, bits: int) -> int:
    """Add bits to a word, and count the new ones. `used` lists the words in use, then a count."""
    new = int(bits & ~covers[word])
    if not covers[word]:
        used[used[-1]] = word
        used[-1] += 1
    covers[word] |= new
    return count_bits(new)


@compiled
def _along_arcs(
    network: Network, handout: Handout, permits: Permits, current: Pass, room: int
) -> Flags:
    """Each node's coverers are kept as the words in use of a bit set, while there is `room`.

    After that they are found by walking up to nodes that have them.
    """
    dag, covers, nodes = network.dag, current.covers, len(network.item)
    short = np.zeros(nodes, np.bool_)
    used = np.zeros(len(covers) + 1, np.int32)
    # Pages that are never written cost no memory. A word's number is in its high bits.
    kept, kept_start, kept_nodes = np.empty(room, np.int64), np.zeros(nodes + 1, np.int32), 0
    visitor, stack = np.zeros(nodes, np.int32), np.empty(nodes, np.int32)
    # `covers` is that of the node `latest`, which added the bit `added` to its only parent's.
    latest, latest_parent, added, count = -1, -1, -1, 0
    for node in range(nodes):
        item, first, last = network.item[node], dag.parent_start[node], dag.parent_start[node + 1]
        if kept_nodes == node and kept_start[node] + len(covers) <= room:
            kept_start[node + 1], kept_nodes = kept_start[node], node + 1
        index = first
        while index < last and short[dag.parents[index]]:
            index += 1
        if index < last:
            if item != HUB and holder_bit(handout, current, item) >= 0:
                release(handout, permits, current, item)
            continue
        parent = int(dag.parents[first]) if last - first == 1 else -1
        if parent >= 0 and parent == latest_parent:
            if added >= 0:
                covers[added >> WORD_SHIFT] ^= 1 << (added % WORD_BITS)
                used[-1] -= covers[added >> WORD_SHIFT] == 0
                count -= 1
        elif parent < 0 or parent != latest:
            for index in range(used[-1]):
                covers[used[index]] = 0
            used[-1], count, stack[0], height = 0, 0, node, 1
            while height:
                height -= 1
                lower = stack[height]
                for index in range(dag.parent_start[lower], dag.parent_start[lower + 1]):
                    above = dag.parents[index]
                    if above < kept_nodes:
                        for entry in range(kept_start[above], kept_start[above + 1]):
                            word, bits = kept[entry] >> WORD_BITS, kept[entry] & FULL_WORD
                            count += _add(covers, used, word, bits)
                    elif visitor[above] != node:
                        visitor[above], stack[height] = node, above
                        height += 1
                        held = network.item[above]
                        bit = -1 if held == HUB else holder_bit(handout, current, held)
                        if bit >= 0:
                            count += _add(covers, used, bit >> WORD_SHIFT, 1 << (bit % WORD_BITS))
        latest, latest_parent = node, parent
        added = -1 if item == HUB else holder_bit(handout, current, item)
        # Most items stay where they are, and the call costs more than this test.
        if item != HUB and (added < 0 or has_bit(covers, added) or not current.counts[item]):
            added = hand_over(handout, permits, current, item)
        if added >= 0:
            count += _add(covers, used, added >> WORD_SHIFT, 1 << (added % WORD_BITS))
        short[node] = count < current.seats
        if node < kept_nodes and short[node] and dag.child_start[node] < dag.child_start[node + 1]:
            for index in range(used[-1]):
                kept[kept_start[node + 1]] = (np.int64(used[index]) << WORD_BITS) | covers[
                    used[index]
                ]
                kept_start[node + 1] += 1
    return short


@compiled(small=FEW_POINTS)
def _among_points(points: Points, handout: Handout, permits: Permits, current: Pass) -> Flags:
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
                if not has_bit(covers, adders[index]):
                    covers[adders[index] >> WORD_SHIFT] |= 1 << (int(adders[index]) % WORD_BITS)
                    count += 1
            count = current.seats if is_full[better] else count
            better = next_better(points.ranks, point, candidates, words, better)
        for item in range(start[point], start[point + 1]):
            if count == current.seats:
                release(handout, permits, current, item)
                continue
            added = hand_over(handout, permits, current, item)
            short[item] = count + (added >= 0) < current.seats
            if added >= 0 and listed_for[added] != point:
                listed_for[added], adders[start[point] + adder_count[point]] = point, added
                adder_count[point] += 1
        is_full[point] = count + adder_count[point] == current.seats
    return short
