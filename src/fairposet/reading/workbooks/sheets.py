"""The sheets of a workbook, as tables."""

import io
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any
from zipfile import BadZipFile, ZipFile

from fairposet.common.errors import missing_extra
from fairposet.common.notices import listing, option, printable, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.matching import fold
from fairposet.reading.errors import MAX_CELLS, MAX_UNPACKED_BYTES, ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.table import Details, Row, StoredNumber, Table, cell_text
from fairposet.reading.workbooks import ods, xls, xlsx

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)
# Calamine is optional, and the panic that a date far out of range causes has no class to import.
_CALAMINE_FAULTS = {"CalamineError", "PanicException"}
_OTHER_ARCHIVES = {
    "word/document.xml": "a Word document; save it as plain text, or paste its table into a sheet",
    "index/document.iwa": "a Numbers or Pages file; export it as xlsx or CSV",
    "content.xml": "an OpenDocument file but no spreadsheet; save it as plain text",
    "xl/workbook.bin": "a binary xlsb workbook; save it as xlsx",
}

# The details of a sheet, by its position and its name.
_Lookup = Callable[[int, str], Details | None]


class Sheet(Table):
    def __init__(
        self, source: Source, book: "CalamineWorkbook", name: str, lookup: _Lookup
    ) -> None:
        super().__init__(source)
        self._book, self._name, self._lookup = book, name, lookup
        self.sheet_names = book.sheet_names

    def announce(self) -> None:
        self.source.detected["sheet"] = self._name
        if self.sheet_names[1:] and self.source.given.sheet is None:
            which = f"{quoted(self._name)} of {listing(self.sheet_names)}"
            self.source.notice(f"read sheet {which}; {option('sheet')} chooses another")

    def stated(self) -> dict[str, Any]:
        return {"sheet": self._name} if self.sheet_names[1:] else {}

    def rows(self) -> Iterator[Row]:
        with _damage_refused(self.source):
            if self._cells.start is None:
                return
            padding, details = [""] * (self._cells.start[1] - self.left), self.details
            bottoms = {first: last[0] for first, last in details.merged if last[0] > first[0]}
            is_plain = not (bottoms or details.faults or details.forms)
            # For each column, the text of a merged cell above and the last row that it holds for.
            held: dict[int, tuple[str, int]] = {}
            for row, values in enumerate(self._cells.iter_rows()):
                check_abandoned()
                cells = padding + [_shown(value) for value in values]
                for at, cell in enumerate(() if is_plain else cells):
                    place = row, at + self.left
                    if place in details.faults:
                        cells[at] = ""
                    elif isinstance(cell, StoredNumber) and place in details.forms:
                        cells[at] = _in_form(cell, details.forms[place])
                    if place in bottoms:
                        held[at] = cells[at], bottoms[place]
                if trim("".join(cells)):
                    for at, (text, bottom) in held.items():
                        cells[at] = text if row <= bottom else cells[at]
                    yield row + 1, cells

    @cached_property
    def _cells(self) -> "CalamineSheet":
        return self._book.get_sheet_by_name(self._name)

    @cached_property
    def details(self) -> Details:
        if self.source.options.literal_names:
            return Details()
        with _damage_refused(self.source):
            details = self._lookup(self.sheet_names.index(self._name), self._name) or Details()
            details.merged += self._cells.merged_cell_ranges or []
        return details

    @cached_property
    def left(self) -> int:  # type: ignore[override]
        """The first column that holds anything, from which the cells of a row are counted."""
        first = (self._cells.start or (0, 0))[1]
        return max(0, min([first, *(column for _, column in self.details.faults)]))


def sheets(source: Source) -> list[Table]:
    """The sheet that was asked for, or else every visible one from the first that is not empty."""
    with _damage_refused(source):
        # Sizes come first, since calamine ends the whole process when it runs out of memory.
        lookup = (_checked_archive if source.content.startswith(b"PK") else _checked_xls)(source)
    try:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum
    except ImportError:
        raise missing_extra("reading a workbook", "excel") from None
    with _damage_refused(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    source.unit = "row"
    names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
    if (wanted := source.options.sheet) is not None:
        every = book.sheet_names
        by_key = {str(n): name for n, name in enumerate(every, 1)} | {fold(n): n for n in every}
        if fold(wanted) not in by_key:
            raise source.error(f"there is no sheet {quoted(wanted)}; choose from {listing(every)}")
        names = [by_key[fold(wanted)]]
    if not names:
        raise source.error(f"no sheet is visible; choose one with {option('sheet')}")
    found: list[Table] = [Sheet(source, book, name, lookup) for name in names]
    while found[1:] and next(found[0].rows(), None) is None:
        del found[0]
    return found


def _shown(value: object) -> str:
    """A cell as the spreadsheet shows it: 7 is stored as 7.0, and 15 digits count."""
    if isinstance(value, float):
        return cell_text(value if value.is_integer() else float(f"{value:.15g}"))
    return str(value).upper() if isinstance(value, bool) else cell_text(value)


def _in_form(number: StoredNumber, form: str) -> StoredNumber:
    if "{}" not in form:
        return StoredNumber(number.zfill(len(form))) if number.isdecimal() else number
    number.currency = form
    return number


@contextmanager
def _damage_refused(source: Source) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        is_calamines = _CALAMINE_FAULTS & {kind.__name__ for kind in type(error).__mro__}
        if isinstance(error, ReadError) or not (is_calamines or isinstance(error, _DAMAGE)):
            raise
        problem = f"the workbook is damaged ({printable(error)}); save it again as xlsx"
        raise source.error(problem) from None


def _checked_archive(source: Source) -> _Lookup:
    archive = ZipFile(io.BytesIO(source.content))
    parts = xlsx.archive_parts(archive)
    unpacked = sum(member.file_size for member in archive.infolist())
    source.require_within(unpacked, MAX_UNPACKED_BYTES, "unpacked bytes")
    for member in archive.infolist() if "xl/workbook.xml" in parts else ():
        with archive.open(member) as part:
            source.require_within(xlsx.extent(part), MAX_CELLS, "cells up to a sheet's last value")
    kind = archive.read(parts["mimetype"]) if "mimetype" in parts else b""
    if "content.xml" in parts and b"spreadsheet" in kind:
        with archive.open(parts["content.xml"]) as content:
            found = ods.details(source, content)
        return lambda _, name: found.get(name)
    if "xl/workbook.xml" not in parts:
        known = (what for part, what in _OTHER_ARCHIVES.items() if part in parts)
        what = next(known, "an archive, and not an xlsx or ods workbook; save it as xlsx or CSV")
        raise source.error(f"this is {what}")
    return lambda _, name: xlsx.details(archive, name)


def _checked_xls(source: Source) -> _Lookup:
    try:
        found = dict(enumerate(xls.details(source.content)))
    except (ValueError, IndexError, struct.error) as error:
        cause = error if type(error) is ValueError else "it is damaged"
        raise source.error(
            f"this is an old .xls file or the like, and {cause}; save it as xlsx or CSV, with no "
            "password"
        ) from None
    return lambda position, _: found.get(position)
