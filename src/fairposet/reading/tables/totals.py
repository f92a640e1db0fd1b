"""Rows that sum up other rows: totals, subtotals and averages."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate

from fairposet.question.matching import fold
from fairposet.reading.tables.numbers import Numbers
from fairposet.reading.vocabulary import MEAN, SUM

_OTHER = r"median|min|minimum|max|maximum|count|each|per (?:person|heir|share)|std ?dev"
_OF_WHAT = (
    r"(?:of )?(?:all|the )?(?:items?|values?|appraisals?|appraised value|estate|estate value"
    r"|prices?|worth|costs?|)"
)
_MENTIONS = re.compile(rf"\b(?:{SUM}|{MEAN}|{_OTHER})\b")
_IS_SUM = re.compile(rf"(?:{SUM})")
_IS_BARE = re.compile(rf"(?:{SUM}|{MEAN})")
# No item is called so, whatever its number.
_IS_SURE = re.compile(
    rf"(?:sub|grand)[- ]?totals?(?: .*)?|.* sub-?totals?|(?:gesamt|zwischen|end)summe|sous-total"
    rf"|(?:total|sum|average|mean) {_OF_WHAT}|per (?:person|heir|share)"
)
# A cheap test of all the names at once.
HINT = re.compile(
    r"tota|sum|som|gesamt|av[eg]|mea|med|min|max|count|each|per |std|schn|mitt|moy|ито|合"
)


def label_key(label: str) -> str:
    return re.sub(r"\(.*", "", fold(label)).strip(" :*=-.")


def is_plain_total(label: str) -> bool:
    key = label_key(label)
    return bool(_IS_BARE.fullmatch(key) or _IS_SURE.fullmatch(key))


def mentions_total(label: str) -> bool:
    return _MENTIONS.search(fold(label)) is not None


class _Figures:
    """One column, with the sums of its rows that are surely items."""

    def __init__(self, column: Numbers, doubtful: set[int], times: Numbers | None = None) -> None:
        self.column = column
        self._values = [
            None if value is None else float(value) * float(1 if factor is None else factor)
            for value, factor in zip(column, times or [None] * len(column), strict=True)
        ]
        plain = [None if row in doubtful else value for row, value in enumerate(self._values)]
        self._sums = [0.0, *accumulate(value or 0.0 for value in plain)]
        self._counts = [0, *accumulate(int(value is not None) for value in plain)]
        self.sorted = sorted(value for value in plain if value is not None)
        self._kept: list[tuple[int, float]] = []

    def keep(self, row: int) -> None:
        """Count a doubtful row as an item after all. A table with many such has no totals."""
        if (value := self._values[row]) is not None and len(self._kept) < 100:
            self._kept.append((row, value))

    def between(self, start: int, end: int) -> tuple[float, int]:
        kept = [value for row, value in self._kept if start <= row < end]
        count = self._counts[end] - self._counts[start] + len(kept)
        return self._sums[end] - self._sums[start] + sum(kept), count


def summary_rows(
    labels: dict[int, str], columns: Sequence[Numbers], times: Numbers | None, *, is_money: bool
) -> list[int]:
    """Which of the rows with these labels, blank or such as `Total`, sum up others.

    A label seldom settles it, as `Total Recall` is an item, so the row's numbers must bear it out.
    """
    doubtful = set(labels)
    figures = [_Figures(column, doubtful) for column in columns]
    weighted = [_Figures(column, doubtful, times) for column in columns] if times else figures
    size = len(columns[0]) if columns else 0
    found: list[int] = []
    rows = sorted(labels)
    for row, following in zip(rows, [*rows[1:], size], strict=True):
        key = label_key(labels[row])
        spans = [(start, row) for start in {0, *found[-20:]}]
        may_be_name = not key or key.startswith(("total ", "sum "))
        if not may_be_name:
            spans += [(row + 1, following), (0, size)]
        filled = [pair for pair in zip(figures, weighted, strict=True) if pair[0].column[row]]
        least = 2 if may_be_name and not found else 1
        follows = bool(found) and found[-1] == row - 1
        fits = [
            any(_fits(each, row, spans, least, key, follows) for each in pair) for pair in filled
        ]
        # A lump sum is an item, and an estate total that is far off its parts may be one.
        is_near = filled and figures[0].between(0, size)[0] * 2 > (figures[0].column[row] or 0)
        ends_so = row == size - 1 and (
            not key or (is_near and re.search(r" total$|(?<!lump) sum$", key))
        )
        is_stale = (
            is_money and (ends_so or _IS_SUM.fullmatch(key)) and _exceeds_all(figures[0], row)
        )
        if (
            _IS_SURE.fullmatch(key)
            or (_IS_BARE.fullmatch(key) and (row > 1 or found) and (not filled or follows))
            or (fits and all(fits) if may_be_name else any(fits))
            or is_stale
        ):
            found.append(row)
        else:
            for each in {*figures, *weighted}:
                each.keep(row)
    return found


def _fits(
    figures: _Figures, row: int, spans: list[tuple[int, int]], least: int, key: str, follows: bool
) -> bool:
    value = figures.column[row] or Decimal(0)
    exponent = value.as_tuple().exponent
    last_digit = 10.0 ** max(-300, min(0, exponent)) if isinstance(exponent, int) else 0.0
    words = set(re.findall(r"\w+", key))
    may_be_sum = not key or re.search(rf"\b(?:{SUM})\b", key)
    may_be_mean = re.search(rf"\b(?:{MEAN})\b", key) or (follows and not key)
    for start, end in spans:
        total, count = figures.between(start, end)
        is_top = start == 0 and row < end
        if count < max(least, 2 * (start > row or is_top)):
            continue
        if may_be_sum and math.isclose(value, total, rel_tol=1e-3 if key else 1e-6):
            return True
        if may_be_mean and count > 1 and abs(float(value) - total / count) <= last_digit / 2 + 1e-9:
            return True
    ordered = figures.sorted
    if not ordered or len(words) > 2:
        return False
    middle = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
    # Max and Min are names too, so they count only below another such row.
    statistics = {"median": middle, "minimum": ordered[0], "maximum": ordered[-1]}
    if follows:
        statistics |= {"min": ordered[0], "max": ordered[-1], "count": len(ordered)}
        if key in ("each", "count", "std dev", "stddev"):
            return True
    return any(math.isclose(value, statistics[word]) for word in words & set(statistics))


def _exceeds_all(figures: _Figures, row: int) -> bool:
    """A total that was typed in and not kept up to date is still more than any item."""
    value = figures.column[row]
    return len(figures.sorted) > 1 and value is not None and value > figures.sorted[-1]


def adds_up_the_rest(column: Numbers) -> bool:
    """Whether the last of four or more numbers is just the sum of the others."""
    rest = [float(value) for value in column[:-1] if value]
    return len(rest) > 2 and bool(column[-1]) and math.isclose(column[-1] or 0, sum(rest))
