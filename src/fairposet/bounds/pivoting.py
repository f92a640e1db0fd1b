"""The revised simplex method with an explicit inverse, and Harris's Devex rule."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FloatGrid, Floats, Longs
from fairposet.native.compiled import compiled, helper

SLACK = -1
_TOLERANCE = 1e-9
_SMALLEST_PIVOT = 1e-7
_ZERO = 1e-13


class Tableau(NamedTuple):
    """Variables are the columns, and then a slack for each row."""

    start: Longs
    row: Longs
    entry: Floats
    # Transposed: a row of the problem, by a position in the basis.
    inverse: FloatGrid
    # For each position: its column or SLACK, and its value.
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
            if (
                gains[variable] > _TOLERANCE
                and gains[variable] * gains[variable] > steepest * lengths[variable]
            ):
                entering, steepest = variable, gains[variable] * gains[variable] / lengths[variable]
        for at in range(size):
            value += values[at] if tableau.basis[at] != SLACK else 0.0
        if entering < 0 or value >= enough:
            return work, True
        leaving, length = _ratio_test(tableau, entering, direction)
        if leaving < 0:
            return work, True
        step, gain = values[leaving] / direction[leaving], gains[entering]
        for at in range(size):
            values[at] = max(0.0, values[at] - step * direction[at])
        values[leaving], tableau.basis[leaving] = step, entering if entering < count else SLACK
        for row in range(size):
            of_row = tableau.inverse[row]
            line[row] = factor = of_row[leaving] / direction[leaving]
            if abs(factor) > _ZERO:
                for at in range(size):
                    of_row[at] -= factor * direction[at]
                work += size // 8
            else:
                line[row] = factor = 0.0
            of_row[leaving] = factor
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
