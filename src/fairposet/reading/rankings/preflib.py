"""PrefLib's soc, soi, toc, toi and cat files, with the present header or the old one."""

import re

from fairposet.common.notices import quoted
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import MAX_CELLS
from fairposet.reading.rankings.consensus import Ranking, consensus
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct

_TYPES = ("soc", "soi", "toc", "toi", "cat")
_NUMBER = re.compile(r"\s*[0-9]{1,18}\s*")
_PLACE = re.compile(r"\{[^{}]*\}|[^,{}]+")
_ORDER = re.compile(r"(?:\s*+(?:\d++|\{[\d,\s]*+\})\s*+(?:,|$))*+\s*", re.ASCII)

_Lines = list[tuple[int, str]]
# The alternatives' names by number, how many voters are announced, and the lines of the orders.
_Contents = tuple[dict[int, str], int | None, _Lines]


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    numbered = enumerate(map(str.strip, source.text.split("\n")), 1)
    if not (lines := [(number, line) for number, line in numbered if line]):
        raise source.no_items()
    mark, contents = (",", _old_contents) if _NUMBER.fullmatch(lines[0][1]) else (":", _contents)
    names, announced, orders = contents(source, lines)
    source.require_within(len(names) * len(orders), MAX_CELLS, "items times rankings")
    index = {str(alternative): position for position, alternative in enumerate(names)}
    rankings = []
    for number, line in orders:
        count, marked, order = line.partition(mark)
        if not (marked and _NUMBER.fullmatch(count) and _ORDER.fullmatch(order)):
            example = f"3{mark} 1,{{2,4}},3"
            raise source.error(f"{quoted(line)} is not an order; write it as {example}", number)
        ranking = Ranking(voters=int(count))
        try:
            for place in _PLACE.findall(order):
                ranking.add([index[each.lstrip("0") or "0"] for each in re.findall(r"\d+", place)])
        except KeyError as unknown:
            message = f"there is no alternative {quoted(unknown.args[0])}; add it to the header"
            raise source.error(message, number) from None
        if ranking.voters:
            rankings.append(ranking)
    if announced not in (None, voters := sum(ranking.voters for ranking in rankings)):
        problem = f"the header counts {announced:,} voters but the orders have {voters:,}"
        source.notice(f"{problem}; the file may be cut short")
    labels = [name or str(alternative) for alternative, name in names.items()]
    return consensus(source, made_distinct(source, labels, exact=True), rankings)


def _count(source: Source, text: str, line: int, what: str) -> int:
    if not _NUMBER.fullmatch(text):
        raise source.error(f"expected {what}, not {quoted(text)}; check the header", line)
    return int(text.strip())


def _contents(source: Source, lines: _Lines) -> _Contents:
    names, size, voters = dict[int, str](), 0, None
    for number, line in (entry for entry in lines if entry[1][0] == "#"):
        key, _, value = map(str.strip, line[1:].partition(":"))
        key = " ".join(key.upper().split())
        if named := re.fullmatch(r"ALTERNATIVE NAME ([0-9]{1,18})", key):
            names[int(named[1])] = value
        elif key == "NUMBER ALTERNATIVES":
            size = _count(source, value, number, "the number of alternatives")
        elif key == "NUMBER VOTERS":
            voters = _count(source, value, number, "the number of voters")
        elif key == "DATA TYPE" and value.lower() not in _TYPES:
            message = f"PrefLib's type {quoted(value)} holds no rankings; use {', '.join(_TYPES)}"
            raise source.error(message, number)
    source.require_within(size, MAX_ITEMS, "items")
    if len(names) < size:
        first = 0 if 0 in names else 1
        names = dict.fromkeys(range(first, first + size), "") | names
    if not names:
        raise source.error("there are no items; add the line '# NUMBER ALTERNATIVES: N'")
    return names, voters, [entry for entry in lines if entry[1][0] != "#"]


def _old_contents(source: Source, lines: _Lines) -> _Contents:
    """The number of alternatives, a `number,name` line for each, and a line of totals."""
    size, names = int(lines[0][1]), {}
    if len(lines) < size + 2:
        raise source.error(f"the list of {size:,} alternatives is cut short; fetch the whole file")
    for number, line in lines[1 : size + 1]:
        alternative, _, name = line.partition(",")
        names[_count(source, alternative, number, "an alternative's number")] = name.strip()
    (number, totals), *orders = lines[size + 1 :]
    if totals.count(",") != 2:
        raise source.error(f"expected three totals, not {quoted(totals)}; check the header", number)
    return names, _count(source, totals.split(",")[1], number, "the number of voters"), orders
