"""What people did not list: none of it that another did, and the rest spread evenly."""

from typing import Any

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.aims import Aims, unlisted
from fairposet.question.relation import bit_set
from fairposet.question.rules.constraints import bundle_sizes
from fairposet.solver.choosing.aims.aim import Price
from fairposet.solver.choosing.aims.wishes import OwnAim
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, both_sides
from fairposet.solver.choosing.subsets import Tables


class _Unlisted(OwnAim):
    def __init__(self, *, is_unpriced: bool) -> None:
        self._is_unpriced = is_unpriced

    def _among(self, items: Flags, aims: Aims) -> Flags:
        return items & (aims.worth == 0) if self._is_unpriced else items


class _Gifts(_Unlisted):
    """The items that their holders did not list, and someone else did."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        is_gift = board.gifts[board.problem.holders(owner), np.arange(len(owner))]
        return np.count_nonzero(self._among(is_gift, board.aims))

    def price(self, tables: Tables) -> Price:
        listed = bit_set(self._among(~unlisted(tables.problem, tables.aims), tables.aims))
        listed &= ~sum(1 << debt for debt in tables.problem.stock.debt_ids)
        return lambda who, portion: (sum(portion) & listed & who.unwanted).bit_count(), 5

    def change(self, step: Step) -> Figures:
        return both_sides(step.gain(step.board.gifts_by_kit[self._is_unpriced]))


class _Leftovers(_Unlisted):
    """The sum of squares of each bundle's number of items that nobody listed."""

    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        holders = owner[self._among(board.unlisted, board.aims)]
        return sum(size * size for size in bundle_sizes(holders, board.seats).tolist())

    def price(self, tables: Tables) -> Price:
        items = bit_set(self._among(unlisted(tables.problem, tables.aims), tables.aims))
        return lambda _, portion: sum((bundle & items).bit_count() ** 2 for bundle in portion), 9


GIFTS, UNPRICED_GIFTS = _Gifts(is_unpriced=False), _Gifts(is_unpriced=True)
LEFTOVERS, UNPRICED_LEFTOVERS = _Leftovers(is_unpriced=False), _Leftovers(is_unpriced=True)
