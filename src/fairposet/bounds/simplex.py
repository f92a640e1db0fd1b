"""A packing LP that grows by rows and columns: maximise Σx, with Ax ≤ b and x ≥ 0.

Column generation solves it hundreds of times, a few pivots apart. SciPy's interface to HiGHS starts
afresh each time, and takes longer to import than most problems take to prove. Nothing rests on
these floats: they only suggest prices. No step uses BLAS, so all machines take the same pivots.
"""

from collections.abc import Generator, Hashable, Mapping

import numpy as np

from fairposet.bounds.pivoting import SLACK, Tableau, pivot
from fairposet.native.arrays import Floats, Longs
from fairposet.proofs.slices import in_slices

# Each limit is raised by a different amount below this, so that pivots do not stall on ties.
_NUDGE = 1e-7
_SOLVE_WORK = 30_000


class Packing:
    def __init__(self) -> None:
        self.rows: dict[Hashable, int] = {}
        self.duals = np.zeros(0)
        self._inverse = np.zeros((0, 0))
        self._basis = np.zeros(0, np.int64)
        self._values = np.zeros(0)
        self._start = np.zeros(1, np.int64)
        self._row = np.zeros(0, np.int64)
        self._entry = np.zeros(0)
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
        duals = self.duals
        return 1 - float(
            sum(duals[row] * entry for row, entry in column.items() if row < len(duals))
        )

    def costs(self, per_row: Floats) -> tuple[Floats, Longs]:
        """What each column costs at these prices, and the row of its first entry."""
        self._take_in()
        return self._along(per_row), self._row[self._start[:-1]]

    def solution(self) -> dict[int, float]:
        used = (self._basis != SLACK) & (self._values > 100 * _NUDGE)
        return dict(zip(self._basis[used].tolist(), self._values[used].tolist(), strict=True))

    @property
    def entry_count(self) -> int:
        return len(self._row)

    @property
    def first_entries(self) -> Floats:
        return self._entry[self._start[:-1]]

    @property
    def value(self) -> float:
        return sum(self._values[self._basis != SLACK].tolist())

    def solve(self, enough: float) -> Generator[int, None, None]:
        """Pivot until the value is `enough` or the most there is. It yields its work."""
        self._take_in()
        if len(self._start) == 1:
            return
        gains = np.append(1 - self._along(self.duals), -self.duals)
        lengths = np.append(
            np.add.reduceat(self._entry**2, self._start[:-1]), np.ones(len(self.duals))
        )
        matrix = self._start, self._row, self._entry
        tableau = Tableau(
            *matrix, self._inverse, self._basis, self._values, self.duals, gains, lengths
        )
        yield _SOLVE_WORK + 2 * len(self._row)
        while not (yield from in_slices(pivot, tableau, float(enough)))[1]:
            pass

    def _along(self, per_row: Floats) -> Floats:
        return np.add.reduceat(per_row[self._row] * self._entry, self._start[:-1])

    def _take_in(self) -> None:
        """No earlier column touches a new row, so its slack joins the basis as it is."""
        if added := len(self._new_limits):
            inverse, known = np.eye(len(self.rows)), len(self.duals)
            inverse[:known, :known] = self._inverse
            self._inverse, self.duals = inverse, np.append(self.duals, np.zeros(added))
            self._basis = np.append(self._basis, np.full(added, SLACK))
            self._values = np.append(self._values, self._new_limits)
        if columns := self._new_columns:
            ends = self._start[-1] + np.cumsum([len(column) for column in columns])
            self._start = np.append(self._start, ends)
            self._row = np.append(self._row, [row for column in columns for row in column])
            entries = [entry for column in columns for entry in column.values()]
            self._entry = np.append(self._entry, entries)
        self._new_limits, self._new_columns = [], []
