"""What every aim must provide. Less is better in each; docs/choosing.md has the definitions."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Position, Step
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

    def change(self, step: Step) -> Figures | None:
        """For the search: how each exchange would change it, or None if none would."""
        return None

    def pull(self, board: Board, seating: Longs) -> Figures | float:
        """How much likelier each kit should be to take part, where not all can."""
        return 1

    def standing(self, position: Position) -> Figures:
        """How well each seat is doing, so that the search can turn to the extremes."""
        return np.bincount(position.seating, position.board.scores, position.board.seats + 1)


class CostlyAim(Aim):
    """A fault that a step can test for only a few of its exchanges."""

    def faults(self, board: Board, seatings: LongGrid) -> Iterator[int]:
        """How far each of the seatings is at fault."""
        raise NotImplementedError
