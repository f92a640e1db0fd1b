"""Even totals per share: the gap between the extremes, and then the sum of squares."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import scaled_gap, totals_of
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, gap
from fairposet.solver.choosing.subsets import Tables


class _Gap(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return max(
            scaled_gap(board.aims, totals_of(board.problem, board.aims, owner)),
            board.aims.tolerance,
        )

    def price(self, tables: Tables) -> Price:
        return None, tables.richest

    def after(self, step: Step) -> Figures:
        board = step.board
        after, now = step.totals()
        scaled = after * board.scales[step.people, None]
        return np.maximum(gap(scaled, now * board.scales, step.people), board.tolerance)

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Floats:
        totals = np.bincount(board.person[seating], board.worth, board.people + 1)[:-1]
        return np.asarray(((totals + board.advances) * board.scales)[board.problem.person])


class _Spread(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        pairs = zip(totals_of(board.problem, board.aims, owner), board.aims.scales, strict=True)
        return sum(total**2 * scale for total, scale in pairs)

    def price(self, tables: Tables) -> Price:
        worth, bits = tables.worth, 2 * tables.richest
        return lambda who, held: (worth[sum(held)] + who.advance) ** 2 * who.scale, bits

    def after(self, step: Step) -> Figures | None:
        board = step.board
        if board.tolerance and TOTAL_GAP.after(step)[0] <= board.tolerance:
            return None
        after, now = step.totals()
        shares = board.dues[step.people, None]
        above = after - shares * (now.sum() // board.dues.sum())
        return np.asarray((above * above / shares).sum(axis=0))


TOTAL_GAP, TOTAL_SPREAD = _Gap(), _Spread()
