"""Whole divisions compared by the aims, in exact numbers."""

from typing import Any

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.scoring import obeys, score
from fairposet.solver.choosing.aims.aim import Aim
from fairposet.solver.choosing.board import Board

# Whether a rule is broken, and then a figure for each aim. Less is better.
Verdict = list[Any]


class Judge:
    """Keeps the best division that it has seen."""

    def __init__(self, board: Board, order: list[Aim]) -> None:
        self.board, self.order = board, order
        self.best: Ints = np.zeros(0, np.int32)
        self.verdict: Verdict = [2]

    def figure(self, verdict: Verdict, aim: Aim) -> Any:
        return verdict[self.order.index(aim) + 1]

    def consider(self, owner: Ints, missed: Longs | None = None) -> Verdict:
        problem = self.board.problem
        missed = score(problem, owner) if missed is None else missed
        verdict = [
            not obeys(problem, owner),
            *(aim.count(self.board, owner, missed) for aim in self.order),
        ]
        if verdict < self.verdict:
            self.best, self.verdict = owner, verdict
        return verdict
