"""Errors, hidden rows and currencies in an xls file, after Microsoft's [MS-CFB] and [MS-XLS].

Calamine trusts the sizes that such a file states, so they are checked here before it sees them.
Damage raises ValueError, IndexError or struct.error.
"""

import struct
from collections.abc import Iterator, Sequence

from fairposet.reading.tables.table import Details
from fairposet.reading.workbooks.xlsx import form_of

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM, _ENTRY = 64, 4096, 128
_FORMULA, _END, _PASSWORD, _SHEET, _STYLE, _FORMAT = 0x06, 0x0A, 0x2F, 0x85, 0xE0, 0x41E
_DIMENSIONS, _ERROR, _ROW, _STRINGS = 0x200, 0x205, 0x208, 0xFC
_ADJACENT = 0xBD
_NUMBERS = (0x203, 0x27E, _ADJACENT, _FORMULA)
_CELLS = (*_NUMBERS, _ERROR, 0xFD, 0x204, 0xD6)
_ROWS, _COLUMNS = 65536, 256
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def details(content: bytes) -> list[Details]:
    """Those of each sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    starts, styles, codes = [], [], {}
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise ValueError("it has a password")
        if kind == _STRINGS and _longs(data[4:8])[0] > len(stream):
            raise ValueError("it counts more texts than it holds")
        if kind == _SHEET:
            starts.append(_longs(data[:4])[0])
        elif kind == _STYLE:
            styles.append(data[2:4])
        elif kind == _FORMAT and len(data) > 5:
            codes[data[:2]] = data[5:].decode("utf-16-le" if data[4] & 1 else "latin-1", "replace")
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets start at one place")
    forms = [form_of(codes.get(style, "")) for style in styles]
    return [_sheet(stream, start, forms) for start in starts]


def _sheet(stream: bytes, start: int, forms: list[str]) -> Details:
    found = Details()
    for kind, data in _records(stream, start):
        if kind == _DIMENSIONS:
            form = "<IIHH" if len(data) > 10 else "<4H"
            top, bottom, left, right = struct.unpack_from(form, data)
            if not (top <= bottom <= _ROWS and left <= right <= _COLUMNS):
                raise ValueError("a sheet is larger than the format allows")
        elif kind == _ROW and data[12] & 0x20:
            (row,) = struct.unpack_from("<H", data)
            found.hidden_rows.append(range(row, row + 1))
        elif kind in _CELLS:
            row, column = struct.unpack_from("<2H", data)
            if column >= _COLUMNS:
                raise ValueError("a sheet is larger than the format allows")
            if kind == _ERROR and data[7]:
                found.faults[row, column] = _ERRORS.get(data[6], "#N/A")
            elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
                found.faults[row, column] = _ERRORS.get(data[8], "#N/A")
            elif kind in _NUMBERS:
                # Adjacent numbers share a record, in which each has six bytes, its style first.
                starts = range(4, len(data) - 2, 6) if kind == _ADJACENT else [4]
                for at, (style,) in enumerate(struct.unpack_from("<H", data, s) for s in starts):
                    if any(forms[style : style + 1]):
                        found.forms[row, column + at] = forms[style]
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _longs(data: bytes) -> Sequence[int]:
    return struct.unpack(f"<{len(data) // 4}I", data)


def _chain(area: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if len(pieces) * size > len(area) or sector * size >= len(area):
            raise ValueError("its sectors are out of order")
        pieces.append(area[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def _workbook_stream(content: bytes) -> bytes:
    shift = struct.unpack_from("<H", content, 30)[0]
    if shift not in (9, 12):
        raise ValueError("its header is not sound")
    size = 1 << shift
    area, count = content[size:], len(content) // size
    fields = _longs(content[40:76])
    listings, tables, directory, _, _, small_table, small_tables, extension, extensions = fields
    if max(listings, tables, small_tables, extensions) > count:
        raise ValueError("it counts more sectors than it holds")
    sectors = list(_longs(content[76:512]))
    while extension <= _LAST_SECTOR:
        *more, extension = struct.unpack_from(f"<{size // 4}I", area, extension * size)
        sectors += more
        if len(sectors) > count + size:
            raise ValueError("its sectors are out of order")
    used = [sector for sector in sectors if sector <= _LAST_SECTOR]
    if any(sector >= count for sector in used):
        raise ValueError("it is cut short")
    table = _longs(b"".join(area[sector * size : (sector + 1) * size] for sector in used))
    listing = _chain(area, size, table, directory)
    entries = [listing[at : at + _ENTRY] for at in range(0, len(listing), _ENTRY)]
    names = {e[:64].decode("utf-16-le", "replace").partition("\0")[0]: e for e in entries}
    if (entry := names.get("Workbook") or names.get("Book")) is None:
        raise ValueError("it has a password, or holds no workbook")
    (first, length), (root, root_length) = _longs(entry[116:124]), _longs(entries[0][116:124])
    if max(length, root_length) > len(content):
        raise ValueError("it is cut short")
    small = _chain(area, size, table, root)
    small_links = _longs(_chain(area, size, table, small_table))
    if length >= _SMALL_STREAM:
        return _chain(area, size, table, first)[:length]
    return _chain(small, _SMALL_SECTOR, small_links, first)[:length]
