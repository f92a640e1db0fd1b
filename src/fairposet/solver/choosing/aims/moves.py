"""The items that change hands since an earlier division."""

from typing import Any

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step
from fairposet.solver.choosing.subsets import Tables


class _Moves(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        home = board.aims.home
        return np.count_nonzero((home != NOBODY) & (home != board.problem.holders(owner)))

    def price(self, tables: Tables) -> Price:
        return lambda person, portion: (person.home & ~sum(portion)).bit_count(), 5

    def after(self, step: Step) -> Figures:
        at_home, person, kits = step.board.at_home, step.board.person, step.kits
        return np.asarray(
            (at_home[person[step.source], kits] - at_home[person[step.to], kits]) @ step.bits
        )

    def pull(self, board: Board, kits: Longs, giver: int, taker: int) -> Floats:
        return np.asarray(
            board.at_home[taker, kits] - board.at_home[giver, kits] - kits / board.size
        )

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Longs:
        return -missed


MOVES = _Moves()
