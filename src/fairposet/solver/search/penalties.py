"""Penalties on rows that stay short of coverers, for the breakout method (Morris, 1993).

They fade, as in SAPS (Hutter, Tompkins and Hoos, 2002). A search's *retention* is how many raises
it makes for each short row before they do.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import helper
from fairposet.solver.reduction.rows import Rows

# The penalty of a row of typical weight.
PENALTY_UNIT = 256
# The part of a raise that outlasts a fading.
RETAINED = 0.7
# Out of 100 steps, how many may only shift a row's lack to another agent.
SIDEWAYS_STEPS = 12
# Places in `Penalties.counts`: the lengths of its two lists, and the raises since the last fading.
SHORT, RAISED, _RAISES = range(3)


class Penalties(NamedTuple):
    # What each row counts for, at first and now.
    base: Longs
    now: Longs
    # The rows that are short and each one's place among them, and the rows that are raised.
    short: Ints
    place: Ints
    raised: Ints
    counts: Longs


def make_penalties(rows: Rows, typical_weight: int) -> Penalties:
    base = np.ceil(rows.weight * (PENALTY_UNIT / typical_weight)).astype(np.int64)
    short, place, raised = np.empty((3, len(base)), np.int32)
    return Penalties(base, base.copy(), short, place, raised, np.zeros(3, np.int64))


@helper
def mark_short(penalties: Penalties, row: int, is_short: bool) -> None:
    """Enter or strike a row that has just become short, or has just been mended."""
    short, place, counts = penalties.short, penalties.place, penalties.counts
    if is_short:
        short[counts[SHORT]], place[row] = row, counts[SHORT]
        counts[SHORT] += 1
    else:
        counts[SHORT] -= 1
        last = short[counts[SHORT]]
        short[place[row]], place[last] = last, place[row]


@helper
def raise_penalty(penalties: Penalties, row: int, amount: int) -> None:
    if penalties.now[row] == penalties.base[row]:
        penalties.raised[penalties.counts[RAISED]] = row
        penalties.counts[RAISED] += 1
    penalties.now[row] += amount


@helper
def count_raise(penalties: Penalties) -> float:
    """Returns the retention so far."""
    penalties.counts[_RAISES] += 1
    return float(penalties.counts[_RAISES] / (penalties.counts[SHORT] + 5))


@helper
def faded(penalties: Penalties, row: int) -> int:
    """The row's penalty after a fading. A small remainder goes, so that equal moves tie again."""
    left = int((penalties.now[row] - penalties.base[row]) * RETAINED)
    return int(penalties.base[row]) + (left if 8 * left > PENALTY_UNIT else 0)


@helper
def fade(penalties: Penalties) -> None:
    kept = 0
    for index in range(penalties.counts[RAISED]):
        row = int(penalties.raised[index])
        penalties.now[row], penalties.raised[kept] = faded(penalties, row), row
        kept += int(penalties.now[row] > penalties.base[row])
    penalties.counts[RAISED], penalties.counts[_RAISES] = kept, 0
