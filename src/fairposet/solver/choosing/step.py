"""One step of the search: every exchange of two parcels, each of a few kits or none.

All exchanges are judged at once, as the columns of arrays, and each aim keeps only its best ones.
Most arrays have two rows, one for each side of an exchange.
"""

from functools import cached_property, reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import Bytes, Ints, LongGrid, Longs
from fairposet.solver.choosing.board import Board

# Whole numbers, mostly held as floats, for which NumPy has quick products.
Figures = NDArray[Any]
_MANY_ROWS = 500


class Position:
    """The seat of each kit, how many of each seat's kits cover each item, and what is tabu."""

    def __init__(self, board: Board, owner: Ints) -> None:
        self.board, self.seating = board, board.seating(owner)
        self.coverers = np.zeros((board.seats + 1, board.problem.size), np.int32)
        for seat in set(self.seating.tolist()):
            self.coverers[seat] = board.coverers(seat, (self.seating == seat).nonzero()[0])
        self.missed: Longs = (board.weights * (self.coverers == 0)).sum(axis=1)
        self.turn, self.barred_until = 0, np.zeros((board.seats + 1, board.size), np.int32)

    def move(self, kits: Longs, giver: int, taker: int, tenure: int) -> None:
        """The kits may not return to the giver for `tenure` turns."""
        board, self.seating[kits] = self.board, taker
        self.barred_until[giver, kits] = self.turn + tenure
        self.coverers[giver] -= board.coverers(giver, kits)
        self.coverers[taker] += board.coverers(taker, kits)
        for seat in (giver, taker):
            self.missed[seat] = board.weights[seat] @ (self.coverers[seat] == 0)


class Parcels(NamedTuple):
    """Parcel p is with the seat `holder[p]`, and `contents[k, p]` says whether it has `kits[k]`.

    The `seats` ascend, and the first parcels are their empty ones. None has over `largest` kits.
    """

    seats: Longs
    kits: Longs
    holder: Longs
    contents: Figures
    largest: int


class Step:
    """In each exchange, the side i gives the parcel `gives[i]` from the seat `seats[i]`."""

    def __init__(self, position: Position, parcels: Parcels) -> None:
        self.board, self.seating, self.missed = position.board, position.seating, position.missed
        self.parcels, self._coverers = parcels, position.coverers
        seats, kits, holder, contents, _ = parcels
        is_barred = position.barred_until[seats].take(kits, 1) > position.turn
        if len(self.board.rules.forbid):
            is_barred |= ~self.board.may_hold[self.board.person[seats]].take(kits, 1)
        may_get = (is_barred @ contents == 0)[seats.searchsorted(holder)]
        is_open = may_get & may_get.T & (holder[:, None] < holder)
        is_open[: len(seats), : len(seats)] = False
        self.keep_only(np.array(np.divmod(is_open.ravel().nonzero()[0], len(holder))))

    def keep_only(self, gives: LongGrid) -> None:
        self.gives, self.seats = gives, self.parcels.holder.take(gives)
        self.people = self.board.person.take(self.seats) if self.board.has_shares else self.seats

    def keep_least(self, changes: Figures | None) -> int:
        """Keep the exchanges with the least change, and return its sign."""
        if changes is None:
            return 0
        least = changes.min()
        if len(kept := (changes == least).nonzero()[0]) < len(changes):
            self.keep_only(self.gives.take(kept, 1))
        return int(least > 0) - int(least < 0)

    def seatings_after(self, columns: Longs) -> LongGrid:
        seatings, kits = np.tile(self.seating, (len(columns), 1)), self.parcels.kits
        for gives, takers in zip(self.gives[:, columns], self.seats[::-1, columns], strict=True):
            moved, rows = self.parcels.contents[:, gives].nonzero()
            seatings[rows, kits[moved]] = takers[rows]
        return seatings

    def of_pairs(self, grid: Figures) -> Figures:
        """For each side, the entry for the parcel that it gives and the one that it gets."""
        return grid.take(self.gives * len(grid) + self.gives[::-1])

    def in_parcels(self, amounts: Figures) -> Figures:
        return amounts.take(self.parcels.kits, -1) @ self.parcels.contents

    def gain(self, amounts: Figures) -> Figures:
        """What each side gains, given an amount for each kit, or for each person and kit."""
        sums = self.in_parcels(amounts)
        if sums.ndim == 1:
            given = sums.take(self.gives)
            return given[::-1] - given
        sums = sums[self.board.person[self.parcels.holder]]
        return self.of_pairs(sums - sums.diagonal()[:, None])

    def between_people(self, figures: Figures) -> Figures:
        """An exchange between two shares of one person changes nothing for that person."""
        return figures * (self.people[0] != self.people[1]) if self.board.has_shares else figures

    def by_seat(self, amounts: Figures) -> Figures:
        return np.bincount(self.seating, amounts, self.board.seats + 1)

    def by_person(self, amounts: Figures) -> Figures:
        return np.bincount(self.board.person[self.seating], amounts, self.board.people + 1)

    @cached_property
    def _more_missed(self) -> Figures:
        """How much more each parcel's holder would miss with each other parcel in its place."""
        board, (seats, kits, holder, contents, largest) = self.board, self.parcels
        covers, coverers = board.covers(seats, kits), self._coverers[seats]
        # Each row is a seat and an item that some exchange could cover or expose.
        reach = np.unpackbits(np.bitwise_or.reduce(covers, 1), 1, coverers.shape[1], "little")
        rows = places, items = (reach & (coverers <= largest)).nonzero()
        weights: Figures = board.rounded_weights[seats[places], items]
        if len(items) > _MANY_ROWS and len(kits) <= 32:
            # Rows with the same seat and the same coverers become one.
            keys = (np.int64(largest + 1) * places + coverers[rows] << 32) + _patterns(covers)[rows]
            _, first, alike = np.unique(keys, return_index=True, return_inverse=True)
            rows = places, items = places[first], items[first]
            weights = np.bincount(alike, weights)
        covering = (covers[places, :, items >> 3] >> (items & 7)[:, None] & 1) @ contents
        coverers = coverers[rows][:, None]
        at_stake = (seats[places, None] == holder) * weights[:, None]
        exposed = (at_stake * (covering == coverers)).T
        return np.asarray(exposed @ (covering == 0) - ((coverers == 0).T @ at_stake).T)

    def more_missed(self) -> Figures:
        return self.of_pairs(self._more_missed)

    def more_broken(self) -> Figures | None:
        """The change in the items beyond limits on sizes, and in the pairs that should be apart."""
        board, rules, changes = self.board, self.board.rules, []
        if board.limits_sizes:
            least, most = board.size_limits.take(self.people, 1)
            now = self.by_person(board.bulk).take(self.people)
            outside = [
                np.maximum(np.maximum(sizes - most, least - sizes), 0)
                for sizes in (now, now + self.gain(board.bulk))
            ]
            changes.append(outside[1] - outside[0])
        if rules.exclusive:
            changes.append(self._more_rivals())
        return both_sides(self.between_people(reduce(add, changes))) if changes else None

    def _more_rivals(self) -> Figures:
        board, people = self.board, self.board.person[self.parcels.holder]
        sets = {index for kit in self.parcels.kits.tolist() for index in board.sets_of.get(kit, ())}
        members = np.zeros((len(sets), board.size))
        held = np.zeros((len(sets), board.people + 1))
        for row, index in enumerate(sets):
            members[row, board.exclusive[index]] = 1
            held[row] = self.by_person(members[row])
        inside = self.in_parcels(members)
        pairs = (held[:, people] - inside).T @ inside + (inside * (inside - 1) / 2).sum(axis=0)
        return self.of_pairs((pairs - pairs.diagonal()[:, None]) * (people < board.people)[:, None])


def _patterns(covers: Bytes) -> Longs:
    """For each seat and item, a bit for each of the kits that covers it."""
    bits = np.unpackbits(covers, 2, bitorder="little")
    return np.asarray(
        np.einsum("k,ski->si", 1 << np.arange(covers.shape[1], dtype=np.uint32), bits)
    )


def both_sides(figures: Figures) -> Figures:
    return np.asarray(figures[0] + figures[1])


def leximin_trend(now: Figures, after: Figures) -> Figures:
    """Below 0 if the higher figure of the two falls, or stays while the lower one falls."""
    higher = np.maximum(*after) - np.maximum(*now)
    return np.asarray(2 * np.sign(higher) + np.sign(np.minimum(*after) - np.minimum(*now)))


def spread_change(now: Figures, gain: Figures, sides: LongGrid, scales: Figures) -> Figures:
    """The change in a scaled sum of squares. Nobody's scale is 0."""
    return both_sides((2 * now.take(sides) + gain) * gain * scales.take(sides))


def gap_change(
    now: Figures, gain: Figures, sides: LongGrid, scales: Figures, tolerance: float = 0
) -> Figures:
    """The change in the gap between the scaled extremes, as far as it is above the tolerance."""
    scaled = now * scales
    scaled[-1] = np.nan
    after, order = scaled.take(sides) + gain * scales.take(sides), scaled.argsort().tolist()
    # The extreme among the others is one of the three that are extreme now.
    extremes = []
    for pick, ranked in ((np.fmax, order[-2::-1]), (np.fmin, order)):
        first, second, third = (*ranked, order[-1], order[-1])[:3]
        marks = np.zeros(len(scaled), np.intp)
        marks[second], marks[first] = 2, 1
        others = scaled[[first, second, first, third]].take(np.bitwise_or(*marks.take(sides)))
        extremes.append(pick(pick(*after), others))
    before = max(scaled[order[-2]] - scaled[order[0]], tolerance)
    return np.asarray(np.maximum(extremes[0] - extremes[1], tolerance) - before)
