"""CSV and its relatives: which separator a text uses, and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from fairposet.native.waiting import check_abandoned
from fairposet.reading.options import SEPARATOR_NAMES
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.table import Header, NumberedCells, Row, Table

# Where two fit equally well the earlier wins, as it is the less likely to be part of a value.
_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'\s*"?sep=([^"\n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_MARKDOWN_RULE = re.compile(r"[-: ]*---[-: ]*")
_WIDEST_PAIRS = len(("person", "better", "worse"))
_BLOCK = 1 << 16
# From this many characters on, building the graph needs machine code anyway.
_WORTH_SCANNING = 200_000


class DelimitedTable(Table):
    separator: str

    def __init__(self, source: Source, text: str, separator: str) -> None:
        super().__init__(source)
        self.text, self.separator = text, separator

    def announce(self) -> None:
        self.source.detected["separator"] = self.separator

    def stated(self) -> dict[str, Any]:
        is_open = self.separator != "," or self.source.options.separator
        return {"separator": SEPARATOR_NAMES.get(self.separator, self.separator)} if is_open else {}

    def rows(self) -> Iterator[Row]:
        read = partial(csv.reader, delimiter=self.separator, skipinitialspace=True)
        reader, line = read(_lines(self.text)), 1
        try:
            for cells in reader:
                if reader.line_num > line:
                    # The lenient reader lets a stray quote swallow rows, so a strict one checks.
                    record = "\n".join(self._all_lines[line - 1 : reader.line_num])
                    list(read([re.sub(r'" +', '"', record)], strict=True))
                joined = trim("".join(cells))
                if joined and not (self.separator == "|" and _MARKDOWN_RULE.fullmatch(joined)):
                    yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            problem = (
                f"a double quote is never closed, or a cell has over {csv.field_size_limit():,} "
                'characters; close the quote, and write a quote inside quotes as ""'
            )
            raise self.source.error(problem, line) from None

    @cached_property
    def _all_lines(self) -> list[str]:
        return self.text.split("\n")

    def numbered(self, header: Header, columns: Sequence[int]) -> NumberedCells:
        found, first = None, next((line for line, _ in self.sample if line > header.line), None)
        if first and len(self.text) > _WORTH_SCANNING and self.separator in "\t;,":
            from fairposet.reading.tables.cell_scan import scan_cells

            body = bytearray(self.text.split("\n", first - 1)[-1], "utf-8")
            body += b"" if body.endswith(b"\n") else b"\n"
            found = scan_cells(body, first, self.separator, len(header.names), columns)
        return found or super().numbered(header, columns)

    @cached_property
    def regularity(self) -> int:
        """How many of the first rows split into the same number of cells, two or more."""
        widths = Counter(len(cells) for _, cells in self.sample if len(cells) > 1)
        return max(widths.values(), default=0)

    @property
    def cuts_lists(self) -> bool:
        """Whether rows such as `Ann,piano;sofa;lamp` are cut within their lists."""
        cut = (cells[2:] and re.match(r"\D[^,]*,\S", cells[0]) for _, cells in self.sample)
        return self.separator != "\t" and all(cut)


def _lines(text: str) -> Iterator[str]:
    """The lines, split a block at a time. A last, empty one shows up a quote left open."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        check_abandoned()
        for line in text[start:end].split("\n"):
            yield line + "\n"
        start = end + 1
    yield "\n"


def delimited_tables(source: Source) -> list[DelimitedTable]:
    """The text under each separator that it may have, likeliest first."""
    text, stated = source.text, source.options.separator
    if declaration := _SEPARATOR_LINE.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
        stated = stated or declaration[1]
    if stated:
        return [DelimitedTable(source, text, stated)]
    tables = [DelimitedTable(source, text, separator) for separator in _SEPARATORS]
    says_tabs = source.options.format == "tsv" or source.extension == ".tsv"
    fitting = [table for table in tables if table.regularity]
    # A comma that a space always follows is likelier to be part of a name.
    fitting.sort(key=lambda t: not re.search(re.escape(t.separator) + "[^ ]", text[:_BLOCK]))
    fitting.sort(key=lambda table: table.cuts_lists)
    fitting.sort(key=lambda table: (says_tabs and table.separator != "\t", -table.regularity))
    if fitting:
        return fitting
    # Spaces part the words of a name too, so they count only if a short first line is a header.
    commas, spaces = (DelimitedTable(source, text, separator) for separator in ", ")
    starts_short = any(len(cells) <= _WIDEST_PAIRS for _, cells in spaces.sample[:1])
    return [commas, spaces] if starts_short or source.options.columns_chosen else [commas]
