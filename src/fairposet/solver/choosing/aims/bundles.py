"""Even bundles under a common order: in size and in rank score, and with none beaten."""

from collections.abc import Iterator
from operator import mul
from typing import Any

import numpy as np

from fairposet.checking.envy import bundle_sums, is_anyone_beaten
from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.solver.choosing.aims.aim import Aim, CostlyAim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, gap_change, spread_change
from fairposet.solver.choosing.subsets import Tables


class _Even(Aim):
    """The gap between the extremes of the sizes or the scores, or else their sum of squares."""

    def __init__(self, *, of_sizes: bool, is_gap: bool) -> None:
        self._of_sizes, self._is_gap = of_sizes, is_gap

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        if self._of_sizes:
            figures = np.bincount(owner + 1, minlength=board.seats + 1)[1:].tolist()
        else:
            assert board.aims.common is not None
            figures = bundle_sums(board.scores_in(board.aims.common), owner, board.seats).tolist()
        scaled = figures
        if board.aims.is_unequal and not self._of_sizes:
            scaled = list(map(mul, figures, board.aims.scales))
        return max(scaled) - min(scaled) if self._is_gap else sum(map(mul, figures, scaled))

    def price(self, tables: Tables) -> Price:
        more = max(person.score_scale for person in tables.people).bit_length()
        if self._is_gap:
            return None, 8 + more
        if self._of_sizes:
            return lambda _, portion: sum(bundle.bit_count() ** 2 for bundle in portion), 9
        return lambda who, portion: sum(
            who.judged.scores[one] ** 2 * who.score_scale for one in portion
        ), 16 + more

    def change(self, step: Step) -> Figures:
        board = step.board
        amounts = board.bulk if self._of_sizes else board.scores
        scales = board.is_someone if self._of_sizes else board.score_scales
        measure = gap_change if self._is_gap else spread_change
        return measure(step.by_seat(amounts), step.gain(amounts), step.seats, scales)


class _Beaten(CostlyAim):
    def count(self, board: Board, owner: Ints, missed: Longs | None = None) -> bool:
        assert board.aims.common is not None
        return bool(is_anyone_beaten(board.aims.common, owner, board.seats))

    def faults(self, board: Board, seatings: LongGrid) -> Iterator[int]:
        return (self.count(board, board.owner(seating)) for seating in seatings)


SIZE_GAP, SIZE_SPREAD = _Even(of_sizes=True, is_gap=True), _Even(of_sizes=True, is_gap=False)
SCORE_GAP, SCORE_SPREAD = _Even(of_sizes=False, is_gap=True), _Even(of_sizes=False, is_gap=False)
BEATEN = _Beaten()
