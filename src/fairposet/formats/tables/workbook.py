"""The sheets of an xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import IO, TYPE_CHECKING

from fairposet.errors import missing_extra, printable, quoted
from fairposet.formats.errors import ReadError
from fairposet.formats.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from fairposet.formats.source import Source
from fairposet.formats.spelling import fold, listing, trim
from fairposet.formats.tables.table import Row, Table, cell_text

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,20})["'][^<>/]*+>""")
_CHUNK = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class Sheet(Table):
    def __init__(self, source: Source, book: "CalamineWorkbook", name: str) -> None:
        super().__init__(source)
        self._book = book
        self._name = name

    def announce(self) -> None:
        self.source.detected["sheet"] = self._name
        if len(self._book.sheet_names) > 1 and self.source.options.sheet is None:
            self.source.notice(
                f"read sheet {quoted(self._name)} of {listing(self._book.sheet_names)}; "
                "--sheet chooses another"
            )

    def rows(self) -> Iterator[Row]:
        with _calamine_faults(self.source):
            stored = () if self._cells.start is None else self._cells.iter_rows()
            for line, values in enumerate(stored, 1):
                cells = [_shown(value) for value in values]
                if trim("".join(cells)):
                    yield line, cells

    @cached_property
    def _cells(self) -> "CalamineSheet":
        return self._book.get_sheet_by_name(self._name)


def sheets(source: Source) -> list[Sheet]:
    """The sheet that was asked for, or else every visible one that is not empty."""
    _require_sound(source)
    try:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum
    except ImportError:
        raise missing_extra("reading a workbook", "excel") from None
    with _calamine_faults(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    source.unit = "row"
    if source.options.sheet is not None:
        return [Sheet(source, book, _sheet_name(source, book.sheet_names, source.options.sheet))]
    visible = [
        Sheet(source, book, sheet.name)
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    ]
    while len(visible) > 1 and next(visible[0].rows(), None) is None:
        del visible[0]
    if not visible:
        raise source.error("no sheet is visible; choose one with --sheet")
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


@contextmanager
def _calamine_faults(source: Source) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (CalamineError, OSError, OverflowError, ValueError) as error:
        raise _damaged(source, error) from None
    except BaseException as error:
        # A date far out of range makes it panic, with a class that cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise _damaged(source, error) from None


def _damaged(source: Source, cause: BaseException) -> ReadError:
    return source.error(f"the workbook is damaged ({printable(cause)}); save it again as xlsx")


def _require_sound(source: Source) -> None:
    """Check sizes first, since calamine ends the whole process when it runs out of memory."""
    if not source.content.startswith(b"PK"):
        raise source.error(
            "this is an old .xls file or has a password; save it as xlsx or CSV, with no password"
        )
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if "xl/workbook.xml" not in map(str.lower, archive.namelist()):
                raise source.error("this archive is not an xlsx workbook; save it as xlsx or CSV")
            unpacked = sum(member.file_size for member in archive.infolist())
            source.require_within(unpacked, MAX_UNPACKED_BYTES, "unpacked bytes")
            for member in archive.infolist():
                with archive.open(member) as part:
                    cell_count = _extent(part)
                source.require_within(cell_count, MAX_CELLS, "cells up to a sheet's last value")
    except ReadError:
        raise
    except _DAMAGE as error:
        raise _damaged(source, error) from None


def _extent(part: IO[bytes]) -> int:
    """Rows times columns, from the first cell to the furthest that holds something."""
    letters: set[bytes] = set()
    height, unfinished = 0, b""
    while chunk := part.read(_CHUNK):
        chunk = unfinished + chunk
        if cells := _FILLED_CELL.findall(chunk):
            columns, rows = zip(*cells, strict=True)
            letters.update(columns)
            height = max(height, *map(int, rows))
        unfinished = chunk[chunk.rfind(b"<") :][:_CHUNK]
    return height * max(map(_column_number, letters), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter & 31) * 26**place for place, letter in enumerate(letters[::-1][:8]))
