"""Merged cells, errors, hidden rows and currencies in an OpenDocument spreadsheet."""

import re
from itertools import product
from typing import IO, NoReturn
from xml.parsers import expat

from fairposet.reading.errors import MAX_CELLS, MAX_UNPACKED_BYTES, SPREADSHEET_ERRORS
from fairposet.reading.source import Source
from fairposet.reading.tables.table import UNCALCULATED, Details

_CURRENCIES = {"USD": "${}", "EUR": "{} €", "GBP": "£{}", "BRL": "R${}"}
_CELLS = ("table:table-cell", "table:covered-table-cell")


def details(source: Source, content: IO[bytes]) -> dict[str, Details]:
    """Those of each sheet. One cell can be repeated without end, so sizes are checked here too."""
    scan = _Scan(source)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.characters
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.ParseFile(content)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(error) from None
    return scan.sheets


def _refuse_entity(*_: object) -> NoReturn:
    raise ValueError("it declares an XML entity")


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, "1")))


class _Scan:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.sheets: dict[str, Details] = {}
        self._sheet = Details()
        self._row = self._column = self._width = self._height = self._earlier_cells = self._size = 0
        self._row_count, self._text = 1, ""
        self._cell: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self.sheets[attributes.get("table:name", "")] = Details()
            self._earlier_cells += self._width * self._height
            self._row = self._width = self._height = 0
        elif tag == "table:table-row":
            self._column, self._row_count = 0, _count(attributes, "table:number-rows-repeated")
            if attributes.get("table:visibility", "visible") != "visible":
                self._sheet.hidden_rows.append(range(self._row, self._row + self._row_count))
        elif tag in _CELLS:
            self._cell, self._text = attributes, ""
            self._grow(len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self._grow(_count(attributes, "text:c"))

    def characters(self, text: str) -> None:
        self._text = (self._text + text)[:20]
        self._grow(len(text))

    def _grow(self, length: int) -> None:
        self._size += length * self._row_count * _count(self._cell, "table:number-columns-repeated")
        self._source.require_within(self._size, MAX_UNPACKED_BYTES, "unpacked bytes")

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self._row, self._row_count = self._row + self._row_count, 1
        elif tag in _CELLS:
            self._finish_cell()
            self._cell = {}

    def _finish_cell(self) -> None:
        cell, at = self._cell, (self._row, self._column)
        self._column += _count(cell, "table:number-columns-repeated")
        formula, kind = cell.get("table:formula"), cell.get("calcext:value-type")
        has_value = (shown := self._text.strip()) or "office:value-type" in cell
        if not has_value and formula is None:
            return
        self._height, self._width = self._row + self._row_count, max(self._width, self._column)
        cells = self._earlier_cells + self._width * self._height
        self._source.require_within(cells, MAX_CELLS, "cells up to a sheet's last value")
        down, across = (_count(cell, f"table:number-{way}-spanned") for way in ("rows", "columns"))
        if down * across > 1:
            self._sheet.merged.append((at, (at[0] + down - 1, at[1] + across - 1)))
        if kind == "error" or (formula is not None and shown in SPREADSHEET_ERRORS):
            self._sheet.faults[at] = shown or "#N/A"
        elif not (has_value or kind or '""' in (formula or "")):
            self._sheet.faults[at] = UNCALCULATED
        form = "0" * len(shown) if re.fullmatch(r"0\d+", shown) else ""
        if (code := cell.get("office:currency", "")).isalpha():
            form = _CURRENCIES.get(code, f"{{}} {code[:4]}")
        rows, columns = range(at[0], self._height), range(at[1], self._column)
        self._sheet.forms.update(dict.fromkeys(product(rows, columns) if form else (), form))
