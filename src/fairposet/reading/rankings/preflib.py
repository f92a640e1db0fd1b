"""PrefLib's soc, soi, toc, toi and cat files, with the present header or the old one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fairposet.common.notices import quoted
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import MAX_CELLS
from fairposet.reading.rankings.consensus import Ranking, consensus
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct

_TYPES = ("soc", "soi", "toc", "toi", "cat")
_NUMBER = re.compile(r"\d{1,18}", re.ASCII)
_NAME_KEY = re.compile(r"ALTERNATIVE NAME (\d{1,18})", re.ASCII)
_PLACE = re.compile(r"\{[^{}]*\}|[^,{}]+")
_ORDER = re.compile(r"(?:\s*+(?:\d++|\{[\d,\s]*+\})\s*+(?:,|$))*+\s*", re.ASCII)

_Lines = list[tuple[int, str]]


class _Heading(NamedTuple):
    names: dict[int, str]
    voters: int | None
    orders: _Lines
    # What stands between an order and the number of its voters.
    count_mark: str


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    numbered = enumerate(map(str.strip, source.text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if line]
    if not lines:
        raise source.no_items()
    heading = (_old_heading if _NUMBER.fullmatch(lines[0][1]) else _heading)(source, lines)
    source.require_within(
        len(heading.names) * len(heading.orders), MAX_CELLS, "items times rankings"
    )
    index = {str(alternative): position for position, alternative in enumerate(heading.names)}
    rankings, voters = [], 0
    for number, line in heading.orders:
        count, marked, order = line.partition(heading.count_mark)
        if not (marked and _NUMBER.fullmatch(count.strip()) and _ORDER.fullmatch(order)):
            example = f"3{heading.count_mark} 1,{{2,4}},3"
            raise source.error(f"{quoted(line)} is not an order; write it as {example}", number)
        ranking = Ranking(source)
        for tied in _places(source, order, index, number):
            ranking.add(tied)
        if int(count):
            ranking.voters = int(count)
            rankings.append(ranking)
            voters += int(count)
    if heading.voters not in (None, voters):
        source.notice(
            f"the header counts {heading.voters:,} voters but the orders have {voters:,}; "
            "the file may be cut short"
        )
    names = [name or str(alternative) for alternative, name in heading.names.items()]
    return consensus(source, made_distinct(source, names, exact=True), rankings)


def _places(source: Source, order: str, index: dict[str, int], line: int) -> Iterator[list[int]]:
    for place in _PLACE.findall(order):
        try:
            yield [index[number.lstrip("0") or "0"] for number in re.findall(r"\d+", place)]
        except KeyError as unknown:
            raise source.error(
                f"there is no alternative {quoted(unknown.args[0])}; add it to the header", line
            ) from None


def _count(source: Source, text: str, line: int, what: str) -> int:
    if not _NUMBER.fullmatch(text.strip()):
        raise source.error(f"expected {what}, not {quoted(text)}; check the header", line)
    return int(text)


def _heading(source: Source, lines: _Lines) -> _Heading:
    names: dict[int, str] = {}
    size, voters = 0, None
    for number, line in lines:
        if not line.startswith("#"):
            continue
        key, _, value = (part.strip() for part in line[1:].partition(":"))
        key = " ".join(key.upper().split())
        if named := _NAME_KEY.fullmatch(key):
            names[int(named[1])] = value
        elif key == "NUMBER ALTERNATIVES":
            size = _count(source, value, number, "the number of alternatives")
        elif key == "NUMBER VOTERS":
            voters = _count(source, value, number, "the number of voters")
        elif key == "DATA TYPE" and value.lower() not in _TYPES:
            raise source.error(
                f"PrefLib's type {quoted(value)} holds no rankings; use {', '.join(_TYPES)}", number
            )
    source.require_within(size, MAX_ITEMS, "items")
    if len(names) < size:
        first = 0 if 0 in names else 1
        names = dict.fromkeys(range(first, first + size), "") | names
    if not names:
        raise source.error("there are no items; add the line '# NUMBER ALTERNATIVES: N'")
    return _Heading(names, voters, [entry for entry in lines if entry[1][0] != "#"], ":")


def _old_heading(source: Source, lines: _Lines) -> _Heading:
    """The number of alternatives, a `number,name` line for each, and a line of totals."""
    size = int(lines[0][1])
    if len(lines) < size + 2:
        raise source.error(f"the list of {size:,} alternatives is cut short; fetch the whole file")
    names = {}
    for number, line in lines[1 : size + 1]:
        alternative, _, name = line.partition(",")
        names[_count(source, alternative, number, "an alternative's number")] = name.strip()
    number, totals = lines[size + 1]
    if totals.count(",") != 2:
        raise source.error(f"expected three totals, not {quoted(totals)}; check the header", number)
    voters = _count(source, totals.split(",")[1], number, "the number of voters")
    return _Heading(names, voters, lines[size + 2 :], ",")
