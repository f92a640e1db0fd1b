"""The items that change hands since an earlier division."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import moved_items
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.question.relation import bit_set
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step
from fairposet.solver.choosing.subsets import Person, Portion, Tables


class _Moves(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        items, moves = moved_items(board.problem, board.aims, board.problem.holders(owner))
        return len(items) + len(moves)

    def price(self, tables: Tables) -> Price:
        things = bit_set(tables.problem.stock.is_thing)

        def moves(person: Person, portion: Portion) -> int:
            return (person.home & things).bit_count() - (person.home & sum(portion)).bit_count()

        return moves, 4 + len(tables.people).bit_length()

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
