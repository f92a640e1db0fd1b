"""The no-waste pass: an item that its owner covers anyway goes to someone who gains from it."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import FULL_WORD, WORD_BITS, WORD_SHIFT, count_bits, lowest_bit
from fairposet.native.compiled import compiled, helper
from fairposet.question.orders.dag import Dag, group_by_key
from fairposet.question.orders.dominance import (
    FEW_POINTS,
    Points,
    is_no_worse,
    mark_candidates,
    next_better,
)
from fairposet.question.orders.network import HUB, Network
from fairposet.question.orders.order import ArcOrder, Order
from fairposet.question.problem import Problem
from fairposet.question.relation import View
from fairposet.question.rules.constraints import NOBODY, Constraints
from fairposet.solver.dealing.permits import Permits, bar_from, next_turn, permits_of

# For one item, the claims of this many seats at most are compared.
_WINDOW = 256
# The words of bit sets that a sweep may keep. Past it, it walks up from each item.
_MOST_WORDS = 30_000_000


def idle_items(order: Order, owner: Ints, may_go: Flags, weights: Longs) -> Flags:
    """Which of the items that `may_go` can all be taken away with no loss to their holders."""
    holders = np.unique(owner[may_go & (owner != NOBODY)])
    if not len(holders):
        return np.zeros(order.size, np.bool_)
    held = np.flatnonzero(np.isin(owner, holders)).astype(np.int32)
    # Each holder has two lists in turn: what stays in any case, and what may go.
    keys = (2 * np.searchsorted(holders, owner[held]) + may_go[held]).astype(np.int32)
    start, held = group_by_key(keys, held, 2 * len(holders))
    is_idle = np.zeros(order.size, np.bool_)
    if isinstance(order, ArcOrder):
        network = order.network
        counts = network.on_nodes(weights > 0, False)
        is_idle[held] = _idle_along_arcs(network.dag, counts, start, network.node[held])
    else:
        points = order.points
        weighty = np.add.reduceat(weights > 0, points.start[:-1], dtype=np.int32)
        point_of = (np.searchsorted(points.start, held, "right") - 1).astype(np.int32)
        is_idle[held] = _idle_among_points(points, weighty, start, point_of, weights[held] > 0)
    return is_idle


@helper
def _walk_down(dag: Dag, node: int, mark: int, marks: Ints, reached: Ints, count: int) -> int:
    """Mark the node and all below it, append those newly marked to `reached`, and count them in."""
    if marks[node] == mark:
        return count
    marks[node], reached[count] = mark, node
    done, count = count, count + 1
    while done < count:
        for index in range(dag.child_start[reached[done]], dag.child_start[reached[done] + 1]):
            if marks[dag.children[index]] != mark:
                marks[dag.children[index]], reached[count] = mark, dag.children[index]
                count += 1
        done += 1
    return count


@compiled
def _idle_along_arcs(dag: Dag, counts: Flags, start: Ints, held: Ints) -> Flags:
    """An item stays if it is the first to cover some weight that no later one that stays covers."""
    is_idle = np.zeros(len(held), np.bool_)
    marks = np.full(len(counts), -1, np.int32)
    reached, again = np.empty(len(counts), np.int32), np.empty(len(counts), np.int32)
    first_reached = np.empty(len(held) + 1, np.int32)
    for mark in range(0, len(start) - 1, 2):
        first_reached[start[mark]] = 0
        for index in range(start[mark], start[mark + 2]):
            count = _walk_down(dag, held[index], mark, marks, reached, first_reached[index])
            first_reached[index + 1] = count
        for index in range(start[mark + 2] - 1, start[mark + 1] - 1, -1):
            is_idle[index] = True
            for entry in range(first_reached[index], first_reached[index + 1]):
                if counts[reached[entry]] and marks[reached[entry]] == mark:
                    is_idle[index] = False
            if not is_idle[index]:
                _walk_down(dag, held[index], mark + 1, marks, again, 0)
    return is_idle


@helper
def _beats(points: Points, point: int, other: int) -> bool:
    return bool(point < points.rivals[other] and is_no_worse(points.ranks, point, other))


@compiled(small=FEW_POINTS)
def _idle_among_points(
    points: Points, weighty: Ints, start: Ints, held: Ints, has_weight: Flags
) -> Flags:
    """An item stays if it is the last one left to cover some weight."""
    is_idle = np.zeros(len(held), np.bool_)
    coverers = np.empty(len(weighty), np.int32)
    lacked = np.copy(weighty)
    for holder in range(0, len(start) - 1, 2):
        for point in range(len(weighty)):
            coverers[point], lacked[point] = 0, weighty[point]
        for index in range(start[holder], start[holder + 2]):
            lacked[held[index]] -= has_weight[index]
            for point in range(held[index], len(weighty)):
                coverers[point] += _beats(points, held[index], point)
        for index in range(start[holder + 2] - 1, start[holder + 1] - 1, -1):
            is_idle[index] = True
            for point in range(held[index], len(weighty)):
                if lacked[point] and coverers[point] == 1 and _beats(points, held[index], point):
                    is_idle[index] = False
            for point in range(held[index], len(weighty) if is_idle[index] else 0):
                coverers[point] -= _beats(points, held[index], point)
    return is_idle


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


class Pass(NamedTuple):
    """One sweep for `seats` seats from `first` on. A bit set of them starts at `first` too."""

    # For each item of the order: its id in the problem, and whether it covers any weight.
    items: Ints
    counts: Flags
    first: int
    seats: int
    # Bit sets: the seats that cover the item at hand, and those not yet found to be full.
    covers: Longs
    has_room: Longs


@helper
def has_bit(bits: Longs, bit: int) -> bool:
    return bool((bits[bit >> WORD_SHIFT] >> (int(bit) % WORD_BITS)) & 1)


@helper
def holder_bit(handout: Handout, current: Pass, own_id: int) -> int:
    """The bit of the seat that holds an item of the order, or -1 if it is not being served."""
    bit = int(handout.owner[current.items[own_id]]) - current.first
    return bit if 0 <= bit < current.seats else -1


@helper
def release(handout: Handout, permits: Permits, current: Pass, own_id: int) -> None:
    """Take a spare item from its holder, if that seat is being served and the rules allow it."""
    item, bit = current.items[own_id], holder_bit(handout, current, own_id)
    if bit < 0:
        return
    if permits.is_fixed[item]:
        handout.is_spare[item] = True
        return
    person = permits.person[handout.owner[item]]
    handout.owner[item] = NOBODY
    handout.surplus[0] += handout.size[person] > handout.least[person]
    handout.size[person] -= 1
    current.has_room[bit >> WORD_SHIFT] |= 1 << (bit % WORD_BITS)


@helper
def _neediest(handout: Handout, permits: Permits, current: Pass, item: int, keeper: int) -> int:
    """The bit of the worst-off seat that gains and may have the item, within a window, or -1."""
    turn, words = next_turn(permits), len(current.covers)
    bar_from(permits, handout.owner, item)
    chosen, seen, worst = -1, 0, 0
    word = int(item) * (_WINDOW >> WORD_SHIFT) % words if words > 1 else 0
    for _ in range(words):
        left = int(current.has_room[word] & ~current.covers[word])
        while left:
            bit = (word << WORD_SHIFT) + lowest_bit(left)
            left &= left - 1
            person = permits.person[current.first + bit]
            size = handout.size[person]
            # A person with shares can get room back through another seat.
            if size >= handout.most[person] and len(permits.person) == len(handout.size):
                current.has_room[word] ^= 1 << (bit % WORD_BITS)
            may_take = size < handout.most[person] and permits.barred_in[person] != turn
            may_take = may_take and (handout.surplus[0] > 0 or size < handout.least[person])
            if person == keeper or (keeper == NOBODY and may_take):
                seen += 1
                if chosen < 0 or handout.missed[current.first + bit] > worst:
                    chosen, worst = bit, handout.missed[current.first + bit]
        if seen >= _WINDOW:
            break
        word = word + 1 if word + 1 < words else 0
    return chosen


@helper
def hand_over(handout: Handout, permits: Permits, current: Pass, own_id: int) -> int:
    """The bit of the seat outside `current.covers` that the item ends up with, or -1."""
    item, held = current.items[own_id], holder_bit(handout, current, own_id)
    if held >= 0 and current.counts[own_id] and not has_bit(current.covers, held):
        return held
    release(handout, permits, current, own_id)
    if not current.counts[own_id] or handout.weights[item] < handout.lightest:
        return -1
    # A fixed item can still move to another seat of its person.
    keeper = NOBODY
    if permits.is_fixed[item] or handout.owner[item] != NOBODY:
        if held < 0 or len(permits.person) == len(handout.size):
            return -1
        keeper = permits.person[handout.owner[item]]
    chosen = _neediest(handout, permits, current, item, keeper)
    if chosen < 0:
        return -1
    handout.owner[item], handout.is_spare[item] = current.first + chosen, False
    handout.missed[current.first + chosen] -= handout.weights[item]
    if keeper == NOBODY:
        person = permits.person[current.first + chosen]
        handout.size[person] += 1
        handout.surplus[0] -= handout.size[person] > handout.least[person]
    return chosen


def sweep_order(view: View, handout: Handout, permits: Permits, seats: range) -> Flags:
    """Serve the seats from one order. Returns its items that count and that some seat misses."""
    order, items = view
    counts = np.ones(order.size, np.bool_)
    if not handout.weights.all():
        counts = order.covering(np.flatnonzero(handout.weights[items]).astype(np.int32))
    words = (len(seats) + WORD_BITS - 1) // WORD_BITS
    covers, has_room = np.zeros(words, np.int64), np.full(words, FULL_WORD, np.int64)
    has_room[-1] >>= -len(seats) % WORD_BITS
    current = Pass(items, counts, seats.start, len(seats), covers, has_room)
    if not isinstance(order, ArcOrder):
        return _among_points(order.points, handout, permits, current) & counts
    network = order.network
    room = min(_MOST_WORDS, words * len(network.item))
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


def without_waste(problem: Problem, owner: Ints, missed: Longs) -> tuple[Ints, Flags]:
    """The new owners, and for a common graph the items that not everyone covers.

    Nobody loses, and no maximum, promise, ban or link that held is broken. Spare items, which
    nobody who may hold them gains from, are left to NOBODY. A group is released when all of it is
    spare, and never handed on. `missed` may be an estimate; it only decides who is served first.
    Enough items are held back for the minimums by count, but other rules can still defeat that.

    A sweep takes O((n + m) · k / 32) steps for a common graph.
    """
    constraints = problem.constraints
    if problem.order is not None and not constraints.limits_sizes and not constraints.has_links:
        owner, short = _sweep(problem, owner, missed, constraints.max_items)
        return _without_idle(problem, owner), short
    # An item or a place that is freed late in one sweep can be used in the next.
    owner, short = _settled(problem, without_spares(problem, owner), missed, lightest=0)
    thrifty = _without_idle(problem, owner)
    if thrifty is not owner:
        owner, short = _settled(problem, thrifty, missed, lightest=1)
    return _without_idle(problem, owner), short


def without_spares(problem: Problem, owner: Ints) -> Ints:
    """Each bundle cut down to the items that gain it some weight, and those that a rule needs."""
    missed, most = np.zeros(problem.agent_count, np.int64), np.zeros(len(problem.people), np.int64)
    return _without_idle(problem, _sweep(problem, owner, missed, most)[0])


def _settled(problem: Problem, owner: Ints, missed: Longs, lightest: int) -> tuple[Ints, Flags]:
    while True:
        swept, short = _sweep(problem, owner, missed, problem.constraints.max_items, lightest)
        # Handing out only uses up room, so another sweep needs something to have been released.
        if not ((swept != owner) & (owner != NOBODY)).any():
            return swept, short
        owner = swept


def _sweep(
    problem: Problem, owner: Ints, missed: Longs, most: Longs, lightest: int = 0
) -> tuple[Ints, Flags]:
    """Release spare items, and hand those of weight `lightest` or more to people below `most`."""
    constraints = problem.constraints
    size = np.bincount(problem.holders(owner) + 1, minlength=len(most) + 1)[1:]
    handout = Handout(
        owner=owner.copy(),
        missed=missed.copy(),
        weights=problem.weights,
        size=size,
        least=constraints.min_items,
        most=most,
        surplus=np.array([problem.size - np.maximum(size, constraints.min_items).sum()]),
        is_spare=np.zeros(problem.size, np.bool_),
        lightest=lightest,
    )
    permits = permits_of(problem.constraints, problem.person)
    if problem.order is not None:
        short = sweep_order(problem.view(0), handout, permits, range(problem.agent_count))
    else:
        short = np.zeros(problem.size, np.bool_)
        _release_foreign(problem, handout, permits.is_fixed)
        for seat in np.argsort(-missed, kind="stable").tolist():
            sweep_order(
                problem.views[seat],
                handout._replace(weights=problem.weights_for(seat)),
                permits,
                range(seat, seat + 1),
            )
    _release_groups(constraints, handout.owner, handout.is_spare)
    return handout.owner, short


def _release_foreign(problem: Problem, handout: Handout, is_fixed: Flags) -> None:
    """What a seat holds outside its own graph is spare."""
    owner, least = handout.owner, handout.least
    is_foreign = owner != NOBODY
    for seat, (_, items) in enumerate(problem.views):
        is_foreign[items[owner[items] == seat]] = False
    handout.is_spare[is_foreign] = True
    is_foreign &= ~is_fixed
    handout.size[:] -= np.bincount(problem.person[owner[is_foreign]], minlength=len(least))
    handout.surplus[0] = problem.size - np.maximum(handout.size, least).sum()
    owner[is_foreign] = NOBODY


def _release_groups(constraints: Constraints, owner: Ints, is_spare: Flags) -> None:
    if constraints.groups:
        start, items = constraints.group_arrays
        may_go = is_spare[items] & (constraints.promised_to[items] == NOBODY)
        owner[items[np.logical_and.reduceat(may_go, start[:-1]).repeat(np.diff(start))]] = NOBODY


def _without_idle(problem: Problem, owner: Ints) -> Ints:
    """Release the items of weight 0 that gain their holders nothing; `owner` itself if none."""
    if problem.weights.all():
        return owner
    constraints = problem.constraints
    start, grouped = constraints.group_arrays
    may_go = (problem.weights == 0) & (owner != NOBODY) & (constraints.promised_to == NOBODY)
    if len(grouped):
        may_go[grouped] = np.logical_and.reduceat(may_go[grouped], start[:-1]).repeat(
            np.diff(start)
        )
    if not may_go.any():
        return owner

    is_idle = may_go.copy()
    for seat, (order, items) in enumerate(problem.views or [problem.view(0)]):
        held = owner[items]
        if problem.views:
            held = np.where(held == seat, held, np.int32(NOBODY))
        idle = idle_items(order, held, may_go[items], problem.weights_for(seat)[items])
        is_idle[items[(held != NOBODY) & ~idle]] = False
    thrifty = np.where(is_idle, np.int32(NOBODY), owner)
    thrifty[grouped] = owner[grouped]
    _release_groups(constraints, thrifty, is_idle)
    return owner if np.array_equal(thrifty, owner) else thrifty
