"""A packing LP that grows by rows and columns: maximise Σx, with Ax ≤ b and x ≥ 0.

Column generation solves it hundreds of times, a few pivots apart. SciPy's interface to HiGHS starts
afresh each time, and takes longer to import than most problems take to prove. Nothing rests on
these floats: they only suggest prices. No step uses BLAS, so all machines take the same pivots.

It is solved by the revised simplex method with an explicit inverse, and Harris's Devex rule.
"""

from collections.abc import Generator, Hashable, Mapping
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.kind import in_slices
from fairposet.native.arrays import FloatGrid, Floats, Longs
from fairposet.native.compiled import compiled, helper

_SLACK = -1
_TOLERANCE = 1e-9
_SMALLEST_PIVOT = 1e-7
_ZERO = 1e-13
# Each limit is raised by a different amount below this, so that pivots do not stall on ties.
_NUDGE = 1e-7
_SOLVE_WORK = 30_000


class Tableau(NamedTuple):
    """Variables are the columns, and then a slack for each row."""

    start: Longs
    row: Longs
    entry: Floats
    # Transposed: a row of the problem, by a position in the basis.
    inverse: FloatGrid
    # For each position: its column or _SLACK, and its value.
    basis: Longs
    values: Floats
    duals: Floats
    # For each variable: what a unit of it would add, and an estimate of its edge's squared length.
    gains: Floats
    lengths: Floats


@compiled(small=20_000)
def pivot(tableau: Tableau, enough: float, most_work: int) -> tuple[int, bool]:
    """Returns the work done, and whether the value is now `enough` or the most there is."""
    size, count, work = len(tableau.duals), len(tableau.start) - 1, 0
    direction, line = np.empty(size), np.empty(size)
    gains, lengths, values = tableau.gains, tableau.lengths, tableau.values
    while work < most_work:
        entering, steepest, value = -1, 0.0, 0.0
        for variable in range(count + size):
            gain = gains[variable]
            if gain > _TOLERANCE and gain * gain > steepest * lengths[variable]:
                entering, steepest = variable, gain * gain / lengths[variable]
        for at in range(size):
            value += values[at] if tableau.basis[at] != _SLACK else 0.0
        if entering < 0 or value >= enough:
            return work, True
        leaving, length = _ratio_test(tableau, entering, direction)
        if leaving < 0:
            return work, True
        step, gain = values[leaving] / direction[leaving], gains[entering]
        for at in range(size):
            values[at] = max(0.0, values[at] - step * direction[at])
        values[leaving], tableau.basis[leaving] = step, entering if entering < count else _SLACK
        for row in range(size):
            line[row] = factor = tableau.inverse[row, leaving] / direction[leaving]
            if abs(factor) > _ZERO:
                for at in range(size):
                    tableau.inverse[row, at] -= factor * direction[at]
                work += size // 8
            else:
                line[row] = factor = 0.0
            tableau.inverse[row, leaving] = factor
            tableau.duals[row] += gain * factor
        for variable in range(count + size):
            ratio = line[variable - count] if variable >= count else _along(tableau, variable, line)
            gains[variable] -= gain * ratio
            lengths[variable] = max(lengths[variable], ratio * ratio * length)
        lengths[entering] = 1.0
        work += 3 * (count + 2 * size) + len(tableau.row) // 2
    return work, False


@helper
def _ratio_test(tableau: Tableau, entering: int, direction: Floats) -> tuple[int, float]:
    """Fill in the entering variable's edge. Returns who leaves, or -1, and the squared length."""
    size, count = len(direction), len(tableau.start) - 1
    for at in range(size):
        direction[at] = tableau.inverse[entering - count, at] if entering >= count else 0.0
    if entering < count:
        for index in range(tableau.start[entering], tableau.start[entering + 1]):
            for at in range(size):
                direction[at] += tableau.entry[index] * tableau.inverse[tableau.row[index], at]
    leaving, least, length = -1, np.inf, 1.0
    for at in range(size):
        length += direction[at] * direction[at]
        if direction[at] > _SMALLEST_PIVOT and tableau.values[at] < least * direction[at]:
            leaving, least = at, tableau.values[at] / direction[at]
    return leaving, length


@helper
def _along(tableau: Tableau, column: int, per_row: Floats) -> float:
    total = 0.0
    for index in range(tableau.start[column], tableau.start[column + 1]):
        total += per_row[tableau.row[index]] * tableau.entry[index]
    return total


class Packing:
    def __init__(self) -> None:
        self.rows: dict[Hashable, int] = {}
        self.duals, self._inverse = np.zeros(0), np.zeros((0, 0))
        self._basis, self._values = np.zeros(0, np.int64), np.zeros(0)
        self._start, self._row, self._entry = np.zeros(1, np.int64), self._basis, self._values
        self._new_limits: list[float] = []
        self._new_columns: list[Mapping[int, float]] = []

    def row(self, key: Hashable, limit: float = 1.0) -> int:
        """The number of a row, which is added if it is new."""
        if key not in self.rows:
            self.rows[key] = len(self.rows)
            self._new_limits.append(limit + _NUDGE * (len(self.rows) * 0.6180339887 % 1))
        return self.rows[key]

    def add(self, column: Mapping[int, float]) -> None:
        self._new_columns.append(column)

    def gain(self, column: Mapping[int, float]) -> float:
        """What a unit of the column would add at the present duals."""
        priced = (row for row in column if row < len(self.duals))
        return 1 - float(sum(self.duals[row] * column[row] for row in priced))

    def costs(self, per_row: Floats) -> tuple[Floats, Longs]:
        """What each column costs at these prices, and the row of its first entry."""
        self._take_in()
        return self._along(per_row), self._row[self._start[:-1]]

    def solution(self) -> dict[int, float]:
        used = (self._basis != _SLACK) & (self._values > 100 * _NUDGE)
        return dict(zip(self._basis[used].tolist(), self._values[used].tolist(), strict=True))

    @property
    def entry_count(self) -> int:
        return len(self._row)

    @property
    def value(self) -> float:
        return sum(self._values[self._basis != _SLACK].tolist())

    def solve(self, enough: float) -> Generator[int, None, None]:
        """Pivot until the value is `enough` or the most there is. It yields its work."""
        self._take_in()
        if len(self._start) == 1:
            return
        gains = np.append(1 - self._along(self.duals), -self.duals)
        lengths = np.append(self._by_column(self._entry**2), np.ones(len(self.duals)))
        basis = self._inverse, self._basis, self._values, self.duals
        tableau = Tableau(self._start, self._row, self._entry, *basis, gains, lengths)
        yield _SOLVE_WORK + 2 * len(self._row)
        while not (yield from in_slices(pivot, tableau, float(enough)))[1]:
            pass

    def _along(self, per_row: Floats) -> Floats:
        return self._by_column(per_row[self._row] * self._entry)

    def _by_column(self, per_entry: Floats) -> Floats:
        return np.add.reduceat(per_entry, self._start[:-1].astype(np.intp, copy=False))

    def _take_in(self) -> None:
        """No earlier column touches a new row, so its slack joins the basis as it is."""
        if added := len(self._new_limits):
            inverse, known = np.eye(len(self.rows)), len(self.duals)
            inverse[:known, :known] = self._inverse
            self._inverse, self.duals = inverse, np.append(self.duals, np.zeros(added))
            self._basis = np.append(self._basis, np.full(added, _SLACK))
            self._values = np.append(self._values, self._new_limits)
        if columns := self._new_columns:
            ends = self._start[-1] + np.cumsum([len(column) for column in columns])
            self._start = np.append(self._start, ends)
            self._row = np.append(self._row, [row for column in columns for row in column])
            entries = [entry for column in columns for entry in column.values()]
            self._entry = np.append(self._entry, entries)
        self._new_limits, self._new_columns = [], []
