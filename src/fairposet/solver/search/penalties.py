"""Penalties are whole numbers on a scale of their own, so that no weight can overflow them."""

import numpy as np

from fairposet.native.arrays import Longs
from fairposet.native.compiled import helper
from fairposet.solver.reduction.rows import Rows

# The penalty of a row of typical weight.
PENALTY_UNIT = 256


def base_penalties(rows: Rows, typical_weight: int) -> Longs:
    scaled = np.ceil(rows.weight * (PENALTY_UNIT / typical_weight))
    return np.asarray(scaled, np.int64)


@helper
def faded(extra: int, retained: float) -> int:
    """What is left of a raise. A small remainder goes, so that equal moves tie again."""
    left = int(extra * retained)
    return left if 8 * left > PENALTY_UNIT else 0
