"""Even totals per share: the gap between the extremes, and then the sum of squares."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import scaled_gap, totals_of
from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Position, Step, gap_change, spread_change
from fairposet.solver.choosing.subsets import Tables


class _Gap(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return max(
            scaled_gap(board.aims, totals_of(board.problem, board.aims, owner)),
            board.aims.tolerance,
        )

    def price(self, tables: Tables) -> Price:
        return None, tables.richest

    def change(self, step: Step) -> Figures:
        return gap_change(*_totals(step), step.board.money.tolerance)

    def standing(self, position: Position) -> Figures:
        board, (worth, advances, scales, _) = position.board, position.board.money
        totals = np.bincount(board.person[position.seating], worth, board.people + 1)
        return np.asarray(((totals + advances) * scales)[board.person])


class _Spread(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        pairs = zip(totals_of(board.problem, board.aims, owner), board.aims.scales, strict=True)
        return sum(total**2 * scale for total, scale in pairs)

    def price(self, tables: Tables) -> Price:
        worth, bits = tables.worth, 2 * tables.richest
        return lambda who, held: (worth[sum(held)] + who.advance) ** 2 * who.scale, bits

    def change(self, step: Step) -> Figures | None:
        now, gain, people, scales = _totals(step)
        tolerance = step.board.money.tolerance
        if tolerance and np.ptp((now * scales)[:-1]) <= tolerance:
            return None
        return spread_change(now, gain, people, scales)


def _totals(step: Step) -> tuple[Figures, Figures, LongGrid, Figures]:
    worth, advances, scales, _ = step.board.money
    gain = step.between_people(step.gain(worth))
    return step.by_person(worth) + advances, gain, step.people, scales


TOTAL_GAP, TOTAL_SPREAD = _Gap(), _Spread()
