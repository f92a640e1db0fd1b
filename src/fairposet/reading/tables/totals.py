"""Which rows sum up others. `Total Recall` is an item, so the numbers must bear a label out."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.question.matching import fold
from fairposet.reading.tables.cells import Numbers
from fairposet.reading.vocabulary import MEAN, SUM

_OTHER = r"median|min|minimum|max|maximum|count|each|per (?:person|heir|share)|std ?dev"
_OF_WHAT = (
    r"(?:of )?(?:all|the )?(?:items?|values?|appraisals?|appraised value|estate|estate value"
    r"|prices?|worth|costs?|)"
)
_MENTIONS = re.compile(rf"\b(?:{SUM}|{MEAN}|{_OTHER})\b")
_IS_BARE = re.compile(rf"(?:{SUM}|{MEAN})")
# No item is called so, whatever its number.
_IS_SURE = re.compile(
    rf"(?:sub|grand)[- ]?totals?(?: .*)?|.* sub-?totals?|(?:gesamt|zwischen|end)summe|sous-total"
    rf"|(?:total|sum|average|mean) {_OF_WHAT}|per (?:person|heir|share)"
)
# A cheap test of all the names at once.
_HINT = re.compile(
    r"tota|sum|som|gesamt|av[eg]|mea|med|min|max|count|each|per |std|schn|mitt|moy|ито|合"
)
# A table with so many doubtful rows that were items after all has no subtotals.
_MOST_KEPT = 100

Floats = NDArray[np.float64]
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    rf"\b(?:{MEAN})\b": np.mean,
    r"\bmedian\b": np.median,
    "minimum": np.min,
    "maximum": np.max,
}


def label_key(label: str) -> str:
    return re.sub(r"\(.*", "", fold(label)).strip(" :*=-.")


def is_sum(label: str) -> bool:
    return re.fullmatch(SUM, label_key(label)) is not None


def is_plain_total(label: str) -> bool:
    key = label_key(label)
    return bool(_IS_BARE.fullmatch(key) or _IS_SURE.fullmatch(key))


def mentions_total(label: str) -> bool:
    return bool(_HINT.search(label.lower()) and _MENTIONS.search(fold(label)))


def mentioning_totals(names: list[str]) -> Iterator[int]:
    joined, row, position = fold("\0".join(names)), 0, 0
    for hint in _HINT.finditer(joined) if joined.count("\0") < len(names) else ():
        row, position = row + joined.count("\0", position, hint.start()), hint.start()
        if mentions_total(names[row]):
            yield row


def summary_rows(
    labels: dict[int, str], columns: Sequence[Numbers], copies: Numbers | None, is_money: bool
) -> list[int]:
    """Which of the rows with these labels, blank or such as `Total`, sum up others."""
    rows, size = sorted(labels), len(columns[0]) if columns else max(labels) + 1
    # By column, the numbers of the rows that are items, as they are and times their copies.
    times = [np.ones(size)] + ([np.nan_to_num(np.array(copies, float), nan=1)] if copies else [])
    every = np.array(columns, float).reshape(-1, 1, size) * times
    items = every.copy()
    items[..., rows] = np.nan
    plain = items[:1, 0][~np.isnan(items[:1, 0])]
    found: list[int] = []
    for seen, (row, following) in enumerate(zip(rows, [*rows[1:], size], strict=True)):
        key, follows = label_key(labels[row]), found[-1:] == [row - 1]
        filled = [(number, items[at]) for at, c in enumerate(columns) if (number := c[row])]
        is_total = _IS_SURE.fullmatch(key) or (
            _IS_BARE.fullmatch(key) and (row > 1 or found) and (follows or not filled)
        )
        if filled and not is_total and (seen - len(found) < _MOST_KEPT or row == size - 1):
            may_be_name = not key or key.startswith(("total ", "sum "))
            # Each stretch of rows that it may sum up, with the fewest numbers that it must have.
            fewest = 1 + (may_be_name and not found)
            spans = [(start, row, fewest) for start in [*found[::-1][:20], 0]]
            spans += [] if may_be_name else [(row + 1, following, 2), (0, size, 2)]
            fits = [_fits(key, number, ways, spans, follows) for number, ways in filled]
            is_total = all(fits) if may_be_name else any(fits)
            is_total |= is_money and _is_stale(key, every[0, 0, row], plain, row == size - 1)
        if is_total:
            found.append(row)
        else:
            items[..., row] = every[..., row]
    return found


def _fits(
    key: str, number: Decimal, ways: Floats, spans: list[tuple[int, int, int]], follows: bool
) -> bool:
    """Whether the number is what its label says, of one of the stretches in one of the ways."""
    if follows and key in ("each", "count", "std dev", "stddev"):
        return True
    # Max and Min are names too, so they count only below another such row.
    key = {"": "sum mean", "min": "minimum", "max": "maximum"}.get(key, key) if follows else key
    named = [statistic for word, statistic in _STATISTICS.items() if re.search(word, key)]
    exponent = number.as_tuple().exponent
    rounding = 10.0 ** max(-300, min(0, exponent)) / 2 + 1e-9 if isinstance(exponent, int) else 0
    for (start, end, fewest), numbers in product(spans, ways):
        part = numbers[start:end][~np.isnan(numbers[start:end])]
        is_close = math.isclose(number, part.sum(), rel_tol=1e-3 if key else 1e-6)
        if len(part) >= fewest and is_close and re.search(rf"^$|\b(?:{SUM})\b", key):
            return True
        if len(part) > 1 and any(abs(float(number) - each(part)) <= rounding for each in named):
            return True
    return False


def _is_stale(key: str, number: float, items: Floats, is_last: bool) -> bool:
    """A total that was typed in and not kept up to date is still more than any item."""
    # A lump sum is an item, and an estate total that is far off its parts may be one.
    is_near = re.search(r" total$|(?<!lump) sum$", key) and 2 * items.sum() > number
    says_so = is_sum(key) or (is_last and (is_near or not key))
    return bool(says_so and len(items) > 1 and number > items.max())
