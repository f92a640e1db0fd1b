"""A tier list in a sheet: a column for each tier, or a row."""

import re

from fairposet.common.notices import listing
from fairposet.question.matching import fold
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.rankings.sheet import Sheet, heading_key
from fairposet.reading.scales import tier_order
from fairposet.reading.spelling import trim

# Each tier's label, and its items with their lines.
_Tiers = list[tuple[str, list[tuple[str, int]]]]


def tier_list(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    for tiers, is_headed in ((_down(sheet), False), _along(sheet)):
        labels = [label for label, _ in tiers]
        names = [fold(name) for _, items in tiers for name, _ in items]
        if len(set(labels)) < max(2, len(labels)) or not 0 < len(set(names)) == len(names):
            continue
        order = tier_order(labels)
        says_so = is_headed or all("tier" in fold(label) for label in labels)
        are_words = len(labels) > 2 and ("S" in labels or min(map(len, labels)) > 2)
        is_counting = any(label[:1].isdecimal() for label in labels)
        if order is None or not (says_so or ((are_words or is_sure) and not is_counting)):
            continue
        sheet.header.announce()
        sheet.header.require_sound(range(len(sheet.names)))
        sheet.source.notice(f"the tiers are read from best to worst as {listing(order[::-1])}")
        ranking = poll.start(sheet.source, None)
        for items in map(dict(tiers).__getitem__, reversed(order)):
            ranking.add([poll.item(name) for name, _ in items], items[0][1] if items else 0)
        return True
    return False


def _down(sheet: Sheet) -> _Tiers:
    return [
        (
            sheet.names[c],
            [pair for pair in zip(sheet.columns[c], sheet.lines, strict=True) if pair[0]],
        )
        for c in sheet.answers
    ]


def _along(sheet: Sheet) -> tuple[_Tiers, bool]:
    """The rows as tiers, and whether a header such as `Tier, Items` says that they are."""
    rows = list(zip(sheet.lines, sheet.raw, strict=True))
    rest = {heading_key(name) for name in sheet.names[1:]} - {""}
    is_headed = heading_key(sheet.names[0]) == "tier" and rest <= {"items", "item"}
    if not is_headed:
        rows = [row for row in sheet.header.table.sample if row[0] <= sheet.header.line] + rows
    if len(sheet.names) < 3 and not is_headed:
        return [], False
    has_lists = is_headed and len(sheet.names) == 2
    has_lists = has_lists and (rest == {"items"} or all("," in cells[1] for _, cells in rows[:2]))

    def names(cells: list[str]) -> list[str]:
        return list(
            filter(None, map(trim, re.split("[,;\n]", cells[1]) if has_lists else cells[1:]))
        )

    return [
        (trim(cells[0]), [(name, line) for name in names(cells)]) for line, cells in rows
    ], is_headed
