"""The sheets of a workbook, as tables."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fairposet.common.errors import missing_extra
from fairposet.common.notices import listing, option, printable, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.matching import fold
from fairposet.reading.errors import MAX_CELLS, MAX_UNPACKED_BYTES, ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.table import (
    Fault,
    Row,
    StoredMoney,
    StoredNumber,
    Table,
    cell_text,
    column_letter,
)
from fairposet.reading.workbooks import xlsx
from fairposet.reading.workbooks.details import UNCALCULATED, Details

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_OTHER_ARCHIVES = {
    "word/document.xml": "a Word document; save it as plain text, or paste its table into a sheet",
    "index/document.iwa": "a Numbers or Pages file; export it as xlsx or CSV",
    "xl/workbook.bin": "a binary xlsb workbook; save it as xlsx",
}

# The details of a sheet, by its position and its name.
_Lookup = Callable[[int, str], Details]


class Sheet(Table):
    def __init__(
        self, source: Source, book: "CalamineWorkbook", name: str, lookup: _Lookup
    ) -> None:
        super().__init__(source)
        self._book = book
        self._name = name
        self._lookup = lookup

    def announce(self) -> None:
        self.source.detected["sheet"] = self._name
        if len(self._book.sheet_names) > 1 and self.source.given.sheet is None:
            self.source.notice(
                f"read sheet {quoted(self._name)} of {listing(self._book.sheet_names)}; "
                f"{option('sheet')} chooses another"
            )
        self.note_hidden_rows()

    def note_hidden_rows(self) -> None:
        spans = self._details.hidden_rows
        end = (self._cells.end or (0, 0))[0] + 1
        rows = {row + 1 for span in spans for row in range(span.start, min(span.stop, end))}
        if lines := [line for line, _ in (self.rows() if rows else ()) if line in rows]:
            more = f" and {len(lines) - 8:,} more" * (len(lines) > 8)
            self.source.notice(
                f"hidden rows are read too: {', '.join(map(str, lines[:8]))}{more}; delete "
                "any that "
                "should not count"
            )

    def faults(self) -> list[Fault]:
        def problem(error: str) -> str:
            if error == UNCALCULATED:
                return (
                    "a formula that was never calculated; open the file in a spreadsheet "
                    "and save it"
                )
            return f"the error {printable(error)}; correct it, or clear it"

        return [
            Fault(
                cell[0] + 1,
                cell[1] - self.left,
                f"cell {column_letter(cell[1])}{cell[0] + 1} holds {problem(error)}",
            )
            for cell, error in self._details.faults.items()
        ]

    def spanning_lines(self) -> set[int]:
        return {first[0] + 1 for first, last in self._details.merged if first[1] < last[1]}

    def sheet_names(self) -> list[str]:
        return self._book.sheet_names

    def stated(self) -> dict[str, Any]:
        return {"sheet": self._name} if self.sheet_names()[1:] else {}

    def rows(self) -> Iterator[Row]:
        with _calamine_faults(self.source):
            if self._cells.start is None:
                return
            padding = [""] * (self._cells.start[1] - self.left)
            forms = self._details.forms
            # For each column, the text of a merged cell above and the last row that it holds for.
            held: dict[int, tuple[str, int]] = {}
            for row, values in enumerate(self._cells.iter_rows()):
                check_abandoned()
                cells = padding + [_shown(value) for value in values]
                for at, cell in enumerate(cells if forms else ()):
                    if isinstance(cell, StoredNumber) and (
                        form := forms.get((row, at + self.left))
                    ):
                        cells[at] = _in_form(cell, form)
                for column in self._faulty.get(row, ()):
                    cells[column : column + 1] = [""] * (column < len(cells))
                if not trim("".join(cells)):
                    continue
                held = {column: entry for column, entry in held.items() if entry[1] >= row}
                for column, (text, _) in held.items():
                    cells[column] = text
                for column, last in self._merged_down.get(row, ()):
                    if 0 <= column < len(cells):
                        held[column] = cells[column], last
                yield row + 1, cells

    @cached_property
    def _cells(self) -> "CalamineSheet":
        return self._book.get_sheet_by_name(self._name)

    @cached_property
    def _details(self) -> Details:
        if self.source.options.literal_names:
            return Details()
        with _calamine_faults(self.source):
            merged = getattr(self._cells, "merged_cell_ranges", None)
            details = self._lookup(self._book.sheet_names.index(self._name), self._name)
        details.merged += merged or []
        return details

    @cached_property
    def left(self) -> int:  # type: ignore[override]
        """The first column that holds anything, from which the cells of a row are counted."""
        first = (self._cells.start or (0, 0))[1]
        return max(0, min([first, *(column for _, column in self._details.faults)]))

    @cached_property
    def _faulty(self) -> dict[int, list[int]]:
        by_row: dict[int, list[int]] = {}
        for row, column in self._details.faults:
            by_row.setdefault(row, []).append(column - self.left)
        return by_row

    @cached_property
    def _merged_down(self) -> dict[int, list[tuple[int, int]]]:
        by_row: dict[int, list[tuple[int, int]]] = {}
        for (top, column), (bottom, _) in self._details.merged:
            if bottom > top:
                by_row.setdefault(top, []).append((column - self.left, bottom))
        return by_row


def sheets(source: Source) -> list[Sheet]:
    """The sheet that was asked for, or else every visible one that is not empty."""
    lookup = _checked(source)
    try:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum
    except ImportError:
        raise missing_extra("reading a workbook", "excel") from None
    with _calamine_faults(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    source.unit = "row"
    if source.options.sheet is not None:
        name = _sheet_name(source, book.sheet_names, source.options.sheet)
        return [Sheet(source, book, name, lookup)]
    visible = [
        Sheet(source, book, sheet.name, lookup)
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    ]
    while len(visible) > 1 and next(visible[0].rows(), None) is None:
        del visible[0]
    if not visible:
        raise source.error(f"no sheet is visible; choose one with {option('sheet')}")
    return visible


def _sheet_name(source: Source, names: list[str], wanted: str) -> str:
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key.update((fold(name), name) for name in names)
    if fold(wanted) not in by_key:
        raise source.error(f"there is no sheet {quoted(wanted)}; choose from {listing(names)}")
    return by_key[fold(wanted)]


def _shown(value: object) -> str:
    """A cell as the spreadsheet shows it: 7 is stored as 7.0, and 15 digits count."""
    if isinstance(value, float):
        return cell_text(value if value.is_integer() else float(f"{value:.15g}"))
    return str(value).upper() if isinstance(value, bool) else cell_text(value)


def _in_form(number: str, form: str) -> str:
    if "{}" not in form:
        return StoredNumber(number.zfill(len(form)) if number.isdecimal() else number)
    money = StoredMoney(number)
    money.currency = form
    return money


@contextmanager
def _calamine_faults(source: Source) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except ReadError:
        raise
    except (CalamineError, OSError, OverflowError, ValueError) as error:
        raise _damaged(source, error) from None
    except BaseException as error:
        # A date far out of range makes it panic, with a class that cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise _damaged(source, error) from None


def _damaged(source: Source, cause: BaseException) -> ReadError:
    return source.error(f"the workbook is damaged ({printable(cause)}); save it again as xlsx")


def _checked(source: Source) -> _Lookup:
    """Check sizes first, since calamine ends the whole process when it runs out of memory."""
    if not source.content.startswith(b"PK"):
        return _checked_xls(source)
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        parts = xlsx.archive_parts(archive)
        unpacked = sum(member.file_size for member in archive.infolist())
        source.require_within(unpacked, MAX_UNPACKED_BYTES, "unpacked bytes")
        if "xl/workbook.xml" in parts:
            for member in archive.infolist():
                with archive.open(member) as part:
                    cell_count = xlsx.extent(part)
                source.require_within(cell_count, MAX_CELLS, "cells up to a sheet's last value")
        if "content.xml" in parts and "mimetype" in parts:
            return _checked_ods(source, archive, parts)
    except ReadError:
        raise
    except _DAMAGE as error:
        raise _damaged(source, error) from None
    if "xl/workbook.xml" not in parts:
        known = (what for part, what in _OTHER_ARCHIVES.items() if part in parts)
        what = next(known, "an archive, and not an xlsx or ods workbook; save it as xlsx or CSV")
        raise source.error(f"this is {what}")
    return lambda _, name: xlsx.details(archive, name)


def _checked_ods(source: Source, archive: zipfile.ZipFile, parts: dict[str, str]) -> _Lookup:
    from fairposet.reading.workbooks import ods

    if b"spreadsheet" not in archive.read(parts["mimetype"]):
        raise source.error("this is an OpenDocument file but no spreadsheet; save it as plain text")
    with archive.open(parts["content.xml"]) as content:
        found = ods.details(source, content)
    return lambda _, name: found.get(name, Details())


def _checked_xls(source: Source) -> _Lookup:
    from fairposet.reading.workbooks import xls

    try:
        found = dict(enumerate(xls.details(source.content)))
    except (ValueError, IndexError, struct.error) as error:
        cause = (
            error if type(error) is ValueError and "it" in str(error).split() else "it is damaged"
        )
        raise source.error(
            f"this is an old .xls file or the like, and {cause}; save it as xlsx or CSV, with no "
            "password"
        ) from None
    return lambda position, _: found.get(position, Details())
