"""The objective, what the others miss after the worst-off, and the items that nobody gets."""

from typing import Any

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import outcome
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, worst_first
from fairposet.solver.choosing.subsets import Tables


class _Misses(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return outcome("leximin", missed)

    def price(self, tables: Tables) -> Price:
        return tables.leximin(lambda person: person.judged.missed, reverse=False)

    def after(self, step: Step) -> Figures:
        return worst_first(step.missed_after())

    def pull(self, board: Board, kits: Longs, giver: int, taker: int) -> Floats:
        return -kits.astype(np.float64)

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Longs:
        return -missed


class _Objective(Aim):
    """The outcome, where any as good as the one that the solver reached counts as equal to it."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return max(outcome(board.problem.objective, missed), board.reached)

    def price(self, tables: Tables) -> Price:
        if tables.objective == "sum":
            return lambda person, portion: sum(map(person.judged.missed.__getitem__, portion)), 62
        return MISSES.price(tables) if tables.objective == "leximin" else (None, 8)

    def after(self, step: Step) -> Figures:
        board, missed = step.board, step.missed_after()
        if board.problem.objective == "leximin":
            return worst_first(missed)
        if board.problem.objective == "max":
            return np.asarray(np.maximum(missed - board.reached[0], 0).sum(axis=0))
        others = step.missed.sum() - step.missed[step.seats].sum()
        return np.asarray(np.maximum(missed.sum(axis=0) + others, board.reached[0]))


class _Unheld(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return np.count_nonzero(owner == NOBODY)

    def after(self, step: Step) -> Figures | None:
        gained = step.change.sum(axis=0)
        return -(gained * step.board.bulk[step.kits]) @ step.bits if gained.any() else None


class _Debts(Aim):
    """The debts that nobody takes."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return np.count_nonzero(owner[board.problem.stock.debt_ids] == NOBODY)

    def price(self, tables: Tables) -> Price:
        debts = sum(1 << debt for debt in tables.problem.stock.debt_ids)
        bits = (debts.bit_count() * len(tables.people)).bit_length()
        return lambda _, portion: (debts & ~sum(portion)).bit_count(), bits

    def after(self, step: Step) -> Figures | None:
        gained = step.change.sum(axis=0)
        return -(gained * (step.board.worth[step.kits] < 0)) @ step.bits if gained.any() else None


MISSES, OBJECTIVE, UNHELD, DEBTS = _Misses(), _Objective(), _Unheld(), _Debts()
