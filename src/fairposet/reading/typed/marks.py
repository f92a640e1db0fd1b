"""Telling a typed list from a table, when both have commas."""

import re

from fairposet.reading.typed.markers import BULLET, marker
from fairposet.reading.typed.prices import split_price

_LABEL = re.compile(
    r'(?:"[^"]*"|[^,;\t:|]{1,60}):(?: |$)|(?:tier \S+|\S+ tier)(?: [-–—=] |$)', re.IGNORECASE
)
_CELL_COMMA = re.compile(r"\t|\||[,;](?![ \d]|$)")


def is_typed_list(lines: list[str]) -> bool:
    """Whether lines that would split into cells are labelled, numbered or priced instead."""
    marks = 0
    for line in (line.replace("\u00a0", " ") for line in lines):
        bullet, numbered = BULLET.match(line), marker("number", line)
        if numbered and not line.partition("\t")[0].isdecimal():
            rest = numbered.rest
        else:
            rest = line[bullet.end() :] if bullet else line
        if _CELL_COMMA.search(rest) and not _is_list_after_label(rest):
            return False
        price = split_price(rest)
        is_priced = price is not None and not re.search(r"[,;]\s?$", rest[: rest.rfind(price[1])])
        marks += rest != line or is_priced or bool(_LABEL.match(rest))
    return marks > 1 and 3 * marks >= len(lines)


def _is_list_after_label(line: str) -> bool:
    """A pair such as `Lot 7: vase,sofa` has just two cells."""
    label = _LABEL.match(line)
    if label is None or "\t" in line:
        return False
    return "tier" in label[0].lower() or (
        len(_CELL_COMMA.findall(line)) > 1 and ":" not in line[label.end() :]
    )
