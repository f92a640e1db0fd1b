"""The items that change hands since an earlier division."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import moved_items
from fairposet.native.arrays import Ints, Longs
from fairposet.question.relation import bit_set
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Position, Step, both_sides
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

    def change(self, step: Step) -> Figures:
        return -both_sides(step.gain(step.board.at_home))

    def pull(self, board: Board, seating: Longs) -> Figures:
        """Kits that are away from home, and those near the top, which the objective may need."""
        kits = np.arange(board.size)
        is_away = board.at_home[board.person[seating], kits] < board.bulk
        return np.asarray((1 + is_away * board.size) / (kits + board.seats))

    def standing(self, position: Position) -> Longs:
        return -position.missed


MOVES = _Moves()
