"""What every aim must provide. Less is better in each; docs/choosing.md has the definitions."""

from collections.abc import Callable
from typing import Any

from fairposet.native.arrays import Floats, Ints, LongGrid, Longs
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step
from fairposet.solver.choosing.subsets import Person, Portion, Tables

# What a person's portion adds to an aim, if the aim adds up over people, and the bits it needs.
Price = tuple[Callable[[Person, Portion], int] | None, int]


class Aim:
    """Something to keep low. Only `count` decides; the other methods guide a search."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        """The exact figure of a whole division."""
        raise NotImplementedError

    def price(self, tables: Tables) -> Price:
        """Its price in the exact method, which itself counts gaps and faults that do not add up."""
        return None, 8

    def after(self, step: Step) -> Figures | None:
        """For the search: a figure for each subset of the step's moves, or None if all tie."""
        return None

    def pull(self, board: Board, kits: Longs, giver: int, taker: int) -> Floats | None:
        """How promising each kit is to move from one person to another."""
        return None

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Floats | Longs:
        """How well each seat is doing, so that the search can turn to the extremes."""
        return board.sums(board.scores, seating)


class CostlyAim(Aim):
    """A fault that a step can test for only a few of its subsets."""

    def fault_test(self, board: Board, seatings: LongGrid) -> Callable[[int], bool]:
        raise NotImplementedError
