"""Dates, times of day and durations, each as a number of seconds."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal

from fairposet.common.notices import option, quoted
from fairposet.reading.errors import CellError

# English, and the German names that start otherwise.
_MONTH_NAMES = (
    *("january januar", "february februar", "march märz mrz", "april", "may mai", "june juni"),
    *("july juli", "august", "september", "october oktober", "november", "december dezember"),
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = (
    r"(?P<hours>\d{1,6})(?::(?P<minutes>[0-5]\d))?:(?P<seconds>[0-5]\d(?:[.,]\d+)?)"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?)"
)
_TIME = rf"(?:(?:,? |t){_CLOCK} ?(?P<zone>z|utc|gmt|[-+]\d\d:?(?:\d\d)?)?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DATES = [
    _WEEKDAY + date + _TIME
    for date in (
        r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)",
        r"(?P<year>\d{4})[-/](?P<month>0[1-9]|1[0-2])",
        r"(?P<month>0?[1-9]|1[0-2])/(?P<year>(?:19|20)\d\d)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
        rf"{_DAY}[- /]?{_MONTH}[- /,]*{_YEAR}",
        rf"{_MONTH}[- /]{_DAY}[- /,]+{_YEAR}",
        rf"{_MONTH}[- ,]+(?P<year>\d{{4}})",
    )
]
_FULL_YEAR = re.compile(r"(?<![+\d])\d{4}")

_Parts = dict[str, str]


def is_date(text: str) -> bool:
    return bool(_parts(text, _DATES))


def is_duration(text: str) -> bool:
    return bool(_parts(text, [_CLOCK]))


def read_durations(texts: Collection[str]) -> dict[str, Decimal]:
    """Two fields are hours and minutes with am or pm, and otherwise minutes and seconds."""
    clocks = _parsed(texts, [_CLOCK], "time")
    return {text: _seconds(clock, of_day="half" in clock) for text, clock in clocks.items()}


def read_dates(texts: Collection[str], order: str | None) -> dict[str, Decimal]:
    """The dates of a column. The order of day and month must be known wherever it matters."""
    parsed = _parsed(texts, _DATES, "date")
    zoned = {"zone" in parts: text for text, parts in parsed.items()}
    if len(zoned) > 1:
        raise CellError(zoned[False], f"lacks the time zone that {quoted(zoned[True])} has; add it")
    readings, faults = [], []
    # Nobody puts the month first in a date with points.
    is_open = any(parts["mark"] != "." for parts in parsed.values() if "first" in parts)
    for candidate in ["dmy", "mdy"] if is_open and not order else [order or "dmy"]:
        try:
            readings.append({text: _moment(text, parsed[text], candidate) for text in parsed})
        except CellError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    if len({tuple(sorted(reading, key=reading.__getitem__)) for reading in readings}) > 1:
        text = next(text for text in parsed if readings[0][text] != readings[1][text])
        advice = f"give {option('date_order', 'dmy')} or mdy"
        raise CellError(text, f"is ambiguous, with the day or the month first; {advice}")
    return readings[0]


def short_year(texts: Collection[str], order: str | None) -> tuple[str, int] | None:
    """Of the dates whose century is a guess, the one that is put latest, and its year."""
    years = {}
    for text in texts:
        if not _FULL_YEAR.search(text) and (parts := _parts(text, _DATES)):
            years[text] = _full_year((order == "ymd" and parts.get("first")) or parts["year"])
    return max(years.items(), key=lambda pair: pair[1], default=None)


def _full_year(year: str) -> int:
    return int(year) if len(year) > 2 else datetime.strptime(year.zfill(2), "%y").year


def _parts(text: str, forms: list[str]) -> _Parts:
    matches = (re.fullmatch(form, " ".join(text.lower().split()), re.ASCII) for form in forms)
    match = next(filter(None, matches), None) if re.search(r"\d", text) else None
    return {name: part for name, part in match.groupdict().items() if part} if match else {}


def _parsed(texts: Collection[str], forms: list[str], kind: str) -> dict[str, _Parts]:
    parsed = {text: _parts(text, forms) for text in texts}
    if stray := next((text for text in parsed if not parsed[text]), None):
        raise CellError(stray, f"is not a {kind}, as others in its column are; correct it")
    return parsed


def _moment(text: str, parts: _Parts, order: str) -> Decimal:
    if "first" in parts:
        fields = dict(zip(order, (parts["first"], parts["second"], parts["year"]), strict=True))
        year, month, day = fields["y"], int(fields["m"]), int(fields["d"])
    else:
        month = _MONTHS[parts["name"]] if "name" in parts else int(parts["month"])
        year, day = parts["year"], int(parts.get("day", 1))
    with suppress(ValueError):
        midnight = datetime(_full_year(year), month, day, tzinfo=UTC)
        time = _seconds(parts, of_day=True) if "hours" in parts else 0
        return Decimal(int(midnight.timestamp())) + time - _offset(parts.get("zone", ""))
    advice = f"correct it, or give {option('date_order')}"
    raise CellError(text, f"is not a date on the calendar; {advice}")


def _seconds(clock: _Parts, *, of_day: bool) -> Decimal:
    first, last = int(clock["hours"]), Decimal(clock["seconds"].replace(",", "."))
    if "half" in clock:
        first = first % 12 + 12 * (clock["half"] == "p")
    if "minutes" in clock:
        return (first * 60 + int(clock["minutes"])) * 60 + last
    return (first * 60 + last) * (60 if of_day else 1)


def _offset(zone: str) -> int:
    if not zone.startswith(("+", "-")):
        return 0
    digits = zone[1:].replace(":", "").ljust(4, "0")
    return int(zone[0] + "60") * (int(digits[:2]) * 60 + int(digits[2:]))
