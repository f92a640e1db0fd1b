"""One step of the search: a few kits, each with a place to go, and the best subset of those moves.

All subsets are judged at once, as the columns of arrays, and each aim keeps only its best columns.
This is a very large-scale neighbourhood: it holds moves, swaps, cycles and uneven exchanges alike.
"""

from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import FloatGrid, Floats, LongGrid, Longs
from fairposet.solver.choosing.board import Board

# A figure for each subset, or rows of them that compare in turn.
Figures = NDArray[Any]


@cache
def _subsets(moves: int) -> FloatGrid:
    return (np.arange(1 << moves) >> np.arange(moves)[:, None] & 1).astype(np.float64)


class Step:
    """`seating` and `missed` are changed in place. Column 0, while it lasts, moves nothing."""

    def __init__(self, board: Board, seating: Longs, missed: Longs, kits: Longs, to: Longs) -> None:
        self.board, self.seating, self.missed = board, seating, missed
        self.kits, self.source, self.to = kits, seating[kits], to
        self.seats = np.array(sorted({*self.source.tolist(), *to.tolist()} - {board.seats}))
        self.change = 1.0 * (to == self.seats[:, None]) - (self.source == self.seats[:, None])
        self.holders, self.people, self._person_change = seating, self.seats, self.change
        if board.seats > board.people:
            self.holders, seated = board.person[seating], board.person[self.seats]
            self.people = np.array(sorted(set(seated.tolist())))
            self._person_change = (self.people[:, None] == seated) @ self.change
        self.codes, self.bits = np.arange(1 << len(kits)), _subsets(len(kits))

    def keep_least(self, figures: Figures | None) -> None:
        if figures is None:
            return
        kept = np.arange(len(self.codes))
        for row in figures if figures.ndim > 1 else [figures]:
            left = row[kept] if len(kept) < len(row) else row
            kept = kept[left == left.min()]
        if len(kept) < len(self.codes):
            self.codes, self.bits = self.codes[kept], self.bits.take(kept, 1)

    def make(self, column: int) -> None:
        if self.codes[column]:
            self.codes, self.bits = self.codes[column : column + 1], self.bits[:, column, None]
            self.missed[self.seats] = self.missed_after()[:, 0]
            self.seating[self.kits] = np.where(self.bits[:, 0], self.to, self.source)

    # Sums and gaps. Each has a row for every seat or person in the step, and a column per subset.

    def by_seat(self, amounts: Floats) -> tuple[FloatGrid, Floats]:
        """The sums after each subset of moves, and every seat's sum now."""
        now: Figures = np.bincount(self.seating, amounts, self.board.seats + 1)[:-1]
        return (self.change * amounts[self.kits]) @ self.bits + now[self.seats, None], now

    def by_person(self, amounts: Floats) -> tuple[FloatGrid, Floats]:
        now: Figures = np.bincount(self.holders, amounts, self.board.people + 1)[:-1]
        after = (self._person_change * amounts[self.kits]) @ self.bits
        return after + now[self.people, None], now

    def totals(self) -> tuple[FloatGrid, Floats]:
        after, now = self.by_person(self.board.worth)
        return after + self.board.advances[self.people, None], now + self.board.advances

    @cached_property
    def _exposed(self) -> list[tuple[int, int, dict[int, int]]]:
        """For each seat: what it misses anyway, the moves that take a kit from it, and the weight
        that rests on each set of the kits."""
        board, exposed = self.board, []
        others = self.seating.copy()
        others[self.kits] = board.seats
        for seat, change in zip(self.seats.tolist(), self.change.tolist(), strict=True):
            covers, parts, leaving = (
                board.covers(seat),
                {0: board.uncovered(seat, others == seat)},
                0,
            )
            for move, kit in enumerate(self.kits.tolist()):
                leaving |= (change[move] < 0) << move
                for kits, items in list(parts.items()) if change[move] else ():
                    if reached := items & covers[kit]:
                        parts[kits], parts[kits | 1 << move] = items ^ reached, reached
            certain = board.weight(parts.pop(0))
            weights = {kits: board.weight(items) for kits, items in parts.items() if items}
            exposed.append((certain, leaving, weights))
        return exposed

    def missed_after(self) -> LongGrid:
        missed = np.empty((len(self.seats), len(self.codes)), np.int64)
        for row, (certain, leaving, weights) in enumerate(self._exposed):
            missed[row] = certain
            if weights:
                sets, amounts = np.array([list(weights), list(weights.values())], np.int64)
                missed[row] += amounts @ ((self.codes ^ leaving) & sets[:, None] == 0)
        return missed

    def broken_rules(self) -> Figures | None:
        board, rules, broken = self.board, self.board.rules, None
        if board.limits_sizes:
            sizes, people = self.by_person(board.bulk)[0], self.people[:, None]
            outside = np.maximum(sizes - rules.max_items[people], rules.min_items[people] - sizes)
            broken = np.maximum(outside, 0).sum(axis=0)
        for index in {index for kit in self.kits.tolist() for index in board.sets_of.get(kit, ())}:
            held = self.by_person(
                np.bincount(board.exclusive[index], None, board.size).astype(float)
            )[0]
            broken = np.maximum(held - 1, 0).sum(axis=0) + (0 if broken is None else broken)
        return broken


def worst_first(figures: Figures) -> Figures:
    """Each column sorted from the highest down. With so few rows, exchanges beat `np.sort`."""
    rows = list(figures)
    for end in range(1, len(rows)):
        for at in range(end, 0, -1):
            rows[at - 1], rows[at] = (
                np.maximum(rows[at - 1], rows[at]),
                np.minimum(rows[at - 1], rows[at]),
            )
    return np.array(rows)


def gap(after: FloatGrid, now: Floats, involved: Longs) -> Floats:
    others = now.tolist()
    for index in involved[::-1].tolist():
        del others[index]
    highest = after.max(axis=0, initial=max(others, default=-np.inf))
    return np.asarray(highest - after.min(axis=0, initial=min(others, default=np.inf)))
