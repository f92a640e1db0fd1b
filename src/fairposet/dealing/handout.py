"""The step of the no-waste pass: one item stays, goes to someone who gains, or is released."""

from typing import NamedTuple

from fairposet.dealing.permits import Permits, bar_from, next_turn
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, lowest_bit
from fairposet.native.compiled import helper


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
    """It serves `seats` seats from `first` on. A bit set of them starts at `first` too."""

    # For each item of the order: its id in the problem, and whether it covers any weight.
    items: Ints
    counts: Flags
    first: int
    seats: int
    window: int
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
    word = int(item) * (current.window >> WORD_SHIFT) % words if words > 1 else 0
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
        if seen >= current.window:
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
