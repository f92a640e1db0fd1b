"""Whether a text that no extension or opening gives away is a table, or was typed."""

import re

from fairposet.reading.tables.delimited import DelimitedTable
from fairposet.reading.tables.headers import row_that
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.pairs import known_pair
from fairposet.reading.typed.grammar import LENIENT, LITERAL
from fairposet.reading.typed.markers import BULLET, marker
from fairposet.reading.typed.prices import split_price
from fairposet.reading.vocabulary import is_heading

_LABEL = re.compile(r'(?i)(?:"[^"]*"|[^,;\t:|]{1,60}):(?: |$)|(?:tier \S+|\S+ tier)(?: [-–—=] |$)')
_CELL_COMMA = re.compile(r"\t|\||[,;](?![ \d]|$)")


def are_cells(tables: list[DelimitedTable], lines: list[str]) -> bool:
    """`tables` are the ways to split the text, and `lines` its first that are not blank."""
    lines = [line for line in lines if not line.startswith("#")]
    looks_so = _looks_like_cells(tables[0]) and not _is_typed_list(lines)
    return looks_so or _has_pairs_header(tables) or _has_survey_header(tables[0])


def _has_pairs_header(tables: list[DelimitedTable]) -> bool:
    """Whether a row such as `parent, child` is a header, and not two items among typed lines."""
    header = row_that(tables, known_pair)
    if header is None or _compares(header.names):
        return False
    if header.table.separator == " " and (header.names[-1].endswith(":") or header.names[3:]):
        return False
    others = [(line, cells) for line, cells in header.table.sample if line != header.line]
    is_comment = header.names[0].startswith("#")
    apart = (cells for line, cells in others if is_comment or line < header.line or not cells[1:])
    typed = sum(map(_compares, apart))
    return not typed or 2 * typed < len(others) - 1


def _looks_like_cells(table: DelimitedTable) -> bool:
    rows = [cells for _, cells in table.sample if not cells[0].startswith("#")]
    if compared := sum(map(_compares, rows)):
        return table.separator != "," and table.regularity >= len(rows) > 2 * compared
    is_one_list = len(rows) == 1 and len(rows[0]) > 2
    return 2 * sum(len(cells) > 1 for cells in rows) > len(rows) and not is_one_list


def _has_survey_header(table: DelimitedTable) -> bool:
    """Whether rows such as `Ann,piano > sofa` stand under a header, and so are not typed."""
    first = table.sample[0][1] if table.sample else []
    is_regular = 1 < table.regularity == len(table.sample)
    return is_regular and not re.search("[<>→]", "".join(first)) and any(map(is_heading, first))


def _is_typed_list(lines: list[str]) -> bool:
    has_arrows = 2 * sum(map(LENIENT.compares, lines)) > len(lines)
    is_arrowed = has_arrows and not any(map(LITERAL.comparison.search, lines))
    return is_arrowed or _are_marked(lines) or _is_prose(lines)


def _is_prose(lines: list[str]) -> bool:
    """Whether commas with spaces part words that never recur, in lines that are no pairs."""
    rows = [re.split(",(?: |$)", line) for line in lines]
    names = [name.lower() for row in rows for name in row if name]
    is_odd = any(re.search("[,;\t|]", name) or is_number(name) for name in names)
    is_headed = sum(map(is_heading, rows[0])) > 1 if rows else True
    return not (is_odd or is_headed or {*map(len, rows)} == {2}) and len({*names}) == len(names)


def _compares(cells: list[str]) -> bool:
    return LITERAL.comparison.search(" ".join(cells)) is not None


def _are_marked(lines: list[str]) -> bool:
    """Whether lines that would split into cells are labelled, numbered or priced instead."""
    marks = 0
    for line in (line.replace("\u00a0", " ") for line in lines):
        bullet, numbered = BULLET.match(line), marker("number", line)
        rest = line[bullet.end() :] if bullet else line
        if numbered and not line.partition("\t")[0].isdecimal():
            rest = numbered.rest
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
    is_long = len(_CELL_COMMA.findall(line)) > 1 and ":" not in line[label.end() :]
    return is_long or "tier" in label[0].lower()
