"""Even totals per share: the gap between the extremes, and then the sum of squares."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import scaled_gap
from fairposet.checking.envy import bundle_sums
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, gap
from fairposet.solver.choosing.subsets import Tables


def _totals(board: Board, owner: Ints) -> list[int]:
    assert board.aims.worth is not None
    return list(bundle_sums(board.aims.worth, board.problem.holders(owner), board.people).tolist())


class _Gap(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return max(scaled_gap(board.aims, _totals(board, owner)), board.aims.tolerance)

    def price(self, tables: Tables) -> Price:
        return None, tables.richest

    def after(self, step: Step) -> Figures:
        board = step.board
        after, now = step.by_person(board.worth)
        scaled = after * board.scales[step.people, None]
        return np.maximum(gap(scaled, now * board.scales, step.people), board.tolerance)

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Floats:
        totals = np.bincount(board.person[seating], board.worth, board.people + 1)[:-1]
        return np.asarray((totals * board.scales)[board.problem.person])


class _Spread(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        pairs = zip(_totals(board, owner), board.aims.scales, strict=True)
        return sum(total**2 * scale for total, scale in pairs)

    def price(self, tables: Tables) -> Price:
        worth, scales = tables.worth, tables.scales
        return lambda who, held: worth[sum(held)] ** 2 * scales[who.seats[0]], 2 * tables.richest

    def after(self, step: Step) -> Figures | None:
        board = step.board
        if board.tolerance and TOTAL_GAP.after(step)[0] <= board.tolerance:
            return None
        after, now = step.by_person(board.worth)
        shares = board.rules.shares[step.people, None]
        above = after - shares * (now.sum() // board.seats)
        return np.asarray((above * above / shares).sum(axis=0))


TOTAL_GAP, TOTAL_SPREAD = _Gap(), _Spread()
