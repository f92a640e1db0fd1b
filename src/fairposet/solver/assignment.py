"""One item settles what each seat misses: an exact assignment, for one aim after another.

Each aim is a transportation problem, solved by the primal-dual method. Its prices leave just the
cells that the best assignments use, among which the next aim chooses. The leximin one is known as
the generous matching. Sets of things are Python integers, and nothing is compiled.
"""

from functools import reduce
from itertools import chain, compress
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.checking.certificates.assignment import (
    Assignment,
    CostTable,
    Level,
    is_one_each,
    open_items,
    reduced_costs,
    table_of,
)
from fairposet.native.arrays import FlagGrid, Flags, Ints, Longs
from fairposet.question.aims import Aims, earlier_pairs
from fairposet.question.problem import Problem
from fairposet.question.relation import bit_set, flag_rows
from fairposet.question.scoring import obeys
from fairposet.solver.bounds.matching import Shortage
from fairposet.solver.clock import Clock


class Assigned(NamedTuple):
    owner: Ints
    # What each seat misses at the least, which is exact with one item each.
    missed: Longs
    argument: Assignment | None
    # Why the worst-off cannot do better, by a plain count.
    shortage: Shortage | None
    # Whether it is a whole allocation within the rules, with one item each.
    is_whole: bool


def assign(problem: Problem, aims: Aims, minimal: bool, clock: Clock) -> Assigned | None:
    """The best assignment, or None for a problem of another kind or one whose rules clash."""
    if (table := table_of(problem)) is None:
        return None
    missed, allowed, stock = table.missed, table.allowed, problem.stock
    flow, names = _Flow(table, clock), problem.names.of(stock.things)
    if (bottleneck := flow.least_worst()) is None:
        return None

    def level(figure: int, seats: int, prices: Longs) -> Level:
        priced = zip(names, (prices - prices[-1]).tolist(), strict=False)
        return Level(problem.unit.figure(figure), seats, {item: one for item, one in priced if one})

    worst, shortage = bottleneck
    if problem.objective == "sum":
        prices, allowed = flow.cheapest(missed, allowed)
        levels = [level(total, 1, prices)] if (total := flow.cost(missed)) else []
    else:
        found, best = flow.leximin(allowed)
        levels = [level(*one) for one in found]
        is_kept = problem.objective == "max" and aims.home is not None
        allowed = allowed & (missed <= worst) if is_kept else best
    is_nothing = np.zeros(missed.shape, np.bool_)
    is_nothing[:-1, -1] = True
    wants_items = is_one_each(problem) and not minimal
    if wants_items and aims.home is not None:
        allowed = flow.cheapest(is_nothing, allowed)[1]
    if is_one_each(problem) and aims.home is not None:
        is_new = np.ones(missed.shape, np.bool_)
        people, items = earlier_pairs(problem, aims)
        is_new[people, stock.column[items]] = False
        allowed = flow.cheapest(is_new, allowed)[1]
    if problem.objective == "sum" or (problem.objective == "max" and aims.home is not None):
        allowed = flow.leximin(allowed)[1]
    allowed = flow.cheapest(is_nothing if wants_items else ~is_nothing, allowed)[1]
    if wants_items and problem.own and (stock.either or not problem.weights[stock.things].all()):
        # Here a better item need not leave less missed.
        scores = np.zeros(missed.shape, np.int32)
        for seat, row in enumerate(scores[:-1]):
            row[:-1] = problem.relation(seat).thing_scores()
        flow.cheapest(scores.max() - scores, allowed)
    is_open = open_items(problem)
    owner, figures = problem.constraints.promised_to.copy(), np.zeros(len(missed) - 1, np.int64)
    for column, holders in enumerate(flow.holders):
        seats = [seat for seat in holders if seat < len(figures)]
        figures[seats] = missed[seats, column]
        places = stock.places_of(int(stock.things[column])) if column < len(names) else []
        free = [place for place in places if is_open[place]]
        owner[free[: len(seats)]] = seats[: len(free)]
    argument = Assignment(bound=levels[0].figure, levels=tuple(levels)) if levels else None
    if shortage is not None:
        scarce = chain(*map(stock.places_of, stock.things[shortage.items].tolist()))
        shortage = shortage._replace(items=[at for at in scarce if is_open[at]])
    is_whole = is_one_each(problem) and not problem.has_shares and obeys(problem, owner)
    return Assigned(owner, figures, argument, shortage, is_whole)


class _Flow:
    """Who holds a place in each column. Each aim starts from the assignment before it."""

    def __init__(self, table: CostTable, clock: Clock) -> None:
        self._table, self._clock = table, clock
        self._waiting, self._room = table.supply.copy(), table.places.copy()
        self.holders: list[dict[int, int]] = [{} for _ in table.places]

    def _cells(self, grid: NDArray[Any]) -> NDArray[Any]:
        """Each seat's entry in the grid."""
        held = np.empty(len(grid), np.intp)
        for column, holders in enumerate(self.holders):
            held[list(holders)] = column
        return np.asarray(grid[np.arange(len(grid) - 1), held[:-1]])

    def cost(self, costs: NDArray[Any]) -> int:
        return int(self._cells(costs).sum(dtype=np.int64))

    def least_worst(self) -> tuple[int, Shortage | None] | None:
        """Fill the table with the least figure for the worst-off, if it can be filled."""
        missed, allowed, *_ = self._table
        figure, shortage = 0, None
        while stuck := self._fill(allowed & (missed <= figure)):
            self._clock.check()
            rows, columns = stuck
            if not (ways_out := allowed[rows] & ~columns).any():
                return None
            figure = int(missed[rows][ways_out].min())
            shortage = Shortage(figure, *(np.flatnonzero(side).tolist() for side in stuck))
        return figure, shortage

    def leximin(self, allowed: FlagGrid) -> tuple[list[tuple[int, int, Longs]], FlagGrid]:
        """Each figure from the worst down while time lasts, with its fewest seats and prices."""
        missed, before = self._table.missed, None
        levels: list[tuple[int, int, Longs]] = []
        while True:
            figures = self._cells(missed)
            figure = int((figures if before is None else figures[figures < before]).max(initial=0))
            allowed = allowed & ((missed <= figure) | (before is not None and missed >= before))
            if not figure or (levels and self._clock.expired()):
                return levels, allowed
            prices, best = self.cheapest(is_at := missed == figure, allowed)
            if seats := self.cost(is_at):
                levels.append((figure, seats, prices))
            allowed, before = best if seats else allowed & ~is_at, figure

    def cheapest(self, costs: NDArray[Any], allowed: FlagGrid) -> tuple[Longs, FlagGrid]:
        """Make the assignment cheapest. Returns the prices, and the cells that such ones use."""
        slack = reduced_costs(costs, allowed, int(costs.max()) * min(costs.shape))
        slack -= slack.min(axis=1, keepdims=True)
        prices = np.zeros(len(self.holders), np.int64)
        while stuck := self._fill(is_tight := slack == 0):
            if costs.dtype != np.bool_:
                # A count takes only a few rounds, and is always seen through.
                self._clock.check()
            rows, columns = stuck
            step = slack[rows].min(axis=0)[~columns].min()
            prices[columns] += step
            slack += step * columns
            slack[rows] -= step
        return prices, is_tight

    def _fill(self, is_open: FlagGrid) -> tuple[Flags, Flags] | None:
        """Serve as many as can be in the open cells. If some still wait, returns the rows and the
        columns that they reach, which are too few for them (Hall's theorem)."""
        packed, holders = np.packbits(is_open, axis=1, bitorder="little"), self.holders
        data, width = packed.tobytes(), packed.shape[1]
        wants = self._wants = [
            int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width)
        ]
        for column, held in enumerate(holders):
            for row in [row for row in held if not wants[row] >> column & 1]:
                self._waiting[row] += held[row]
                self._room[column] += held.pop(row)
        # For each column, all that its holders could move to.
        self._reach = [reduce(or_, map(wants.__getitem__, held), 0) for held in holders]
        self._free = bit_set(np.array(self._room) > 0)
        self._unseen = (1 << len(holders)) - 1
        for row in compress(range(len(wants)), self._waiting.copy()):
            while self._waiting[row] and self._serve(row):
                pass
        if not any(self._waiting):
            return None
        rows, columns = np.array(self._waiting) > 0, ~flag_rows([self._unseen], len(holders))[0]
        rows[list(chain(*compress(holders, columns.tolist())))] = True
        return rows, columns

    def _serve(self, row: int) -> bool:
        """Seat the row by the shortest chain of moves. What a failed search saw stays closed."""
        wants, reach, free, holders = self._wants, self._reach, self._free, self.holders
        source, last, unseen = dict[int, int](), -1, self._unseen
        queue, ends = [(-1, wants[row] & unseen)], wants[row] & free
        unseen &= ~wants[row]
        for parent, bits in queue:
            while bits and not ends:
                last = (bits & -bits).bit_length() - 1
                bits &= bits - 1
                source[last], ends = parent, reach[last] & free
                if new := reach[last] & unseen:
                    queue.append((last, new))
                    unseen ^= new
        if not ends:
            self._unseen = unseen
            return False
        column = (ends & -ends).bit_length() - 1
        count = 1 if source else min(self._waiting[row], self._room[column])
        self._waiting[row] -= count
        self._room[column] -= count
        self._free ^= (not self._room[column]) << column
        while True:
            mover = (
                row if last < 0 else next(one for one in holders[last] if wants[one] >> column & 1)
            )
            holders[column][mover] = holders[column].get(mover, 0) + count
            reach[column] |= wants[mover]
            if last < 0:
                return True
            holders[last][mover] -= 1
            if not holders[last][mover]:
                del holders[last][mover]
                reach[last] = reduce(or_, map(wants.__getitem__, holders[last]), 0)
            column, last = last, source[last]
