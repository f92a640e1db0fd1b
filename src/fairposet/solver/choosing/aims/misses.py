"""The objective, what the others miss after the worst-off, and the items that nobody gets."""

from typing import Any

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import outcome
from fairposet.solver.choosing.aims.aim import Aim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, both_sides, leximin_trend
from fairposet.solver.choosing.subsets import Tables


class _Misses(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return outcome("leximin", missed)

    def price(self, tables: Tables) -> Price:
        return tables.leximin(lambda person: person.judged.missed, reverse=False)

    def change(self, step: Step) -> Figures:
        now = step.missed.take(step.seats)
        return leximin_trend(now, now + step.more_missed())


class _Objective(Aim):
    """The outcome, where any as good as the one that the solver reached counts as equal to it."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return max(outcome(board.problem.objective, missed), board.reached)

    def price(self, tables: Tables) -> Price:
        if tables.objective == "sum":
            return lambda person, portion: sum(map(person.judged.missed.__getitem__, portion)), 62
        return MISSES.price(tables) if tables.objective == "leximin" else (None, 8)

    def change(self, step: Step) -> Figures:
        objective, reached = step.board.problem.objective, step.board.reached[0]
        if objective == "leximin":
            return MISSES.change(step)
        if objective == "sum":
            over = step.missed.sum() - reached
            return np.asarray(np.maximum(over + both_sides(step.more_missed()), 0) - max(over, 0))
        over = (step.missed - reached).take(step.seats)
        return both_sides(np.maximum(over + step.more_missed(), 0) - np.maximum(over, 0))


class _Unheld(Aim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return np.count_nonzero(owner == NOBODY)

    def change(self, step: Step) -> Figures | None:
        return _left_to_nobody(step, step.board.bulk)


class _Debts(Aim):
    """The debts that nobody takes."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        return np.count_nonzero(owner[board.problem.stock.debt_ids] == NOBODY)

    def price(self, tables: Tables) -> Price:
        debts = sum(1 << debt for debt in tables.problem.stock.debt_ids)
        bits = (debts.bit_count() * len(tables.people)).bit_length()
        return lambda _, portion: (debts & ~sum(portion)).bit_count(), bits

    def change(self, step: Step) -> Figures | None:
        return _left_to_nobody(step, 1.0 * (step.board.money.worth < 0))


def _left_to_nobody(step: Step, amounts: Figures) -> Figures | None:
    if step.board.seats not in step.parcels.seats:
        return None
    return both_sides(step.gain(amounts) * (step.seats == step.board.seats))


MISSES, OBJECTIVE, UNHELD, DEBTS = _Misses(), _Objective(), _Unheld(), _Debts()
