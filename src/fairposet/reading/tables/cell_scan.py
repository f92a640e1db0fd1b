"""Numbering the cells of a large, plain CSV in one compiled pass over its bytes."""

from collections.abc import Sequence

import numpy as np

from fairposet.native.arrays import Bytes, IntGrid, Ints, Longs, ReadOnlyBytes
from fairposet.native.compiled import compiled, helper
from fairposet.reading.tables.table import MOST_SPELLINGS, NumberedCells

_NEWLINE, _QUOTE, _SPACE = b'\n" '
# UTF-8 never has these bytes, so they can stand for a quote and a line break within a cell.
_INNER_QUOTE, _INNER_NEWLINE = 0xFE, 0xFF
_LONGEST_CELL = 131_072
_BATCH = 128
_LOW_HALF = 0xFFFFFFFF
_FNV_OFFSET, _FNV_PRIME = 2166136261, 16777619


def scan_cells(
    body: bytes, first_line: int, separator: str, width: int, columns: Sequence[int]
) -> NumberedCells | None:
    """What `Table.numbered` gives, or None if the text needs the general reader.

    Blank rows are kept. The scan stops early once it has more than `MOST_SPELLINGS`.
    """
    if not body.endswith(b"\n"):
        body += b"\n"
    content = np.frombuffer(body, np.uint8)
    row_count = body.count(b"\n")
    slot_of_column = np.full(width + 1, -1, np.int32)
    slot_of_column[list(columns)] = range(len(columns))
    starts, ends = np.zeros((2, row_count, len(columns)), np.int32)
    is_plain = _find_cells(content, ord(separator), slot_of_column, starts, ends)
    if not is_plain:
        plain = np.empty(len(body) + row_count, np.uint8)
        content = plain[: _hide_inner_marks(content, ord(separator), plain)]
        content.flags.writeable = False
        starts[:], ends[:] = 0, 0
        if not len(content) or not _find_cells(
            content, ord(separator), slot_of_column, starts, ends
        ):
            return None
    table = np.zeros(1 << (min(starts.size, MOST_SPELLINGS) * 3 // 2).bit_length(), np.int64)
    text = np.empty(len(body) + 2, np.uint8)
    length = _number_cells(content, starts.reshape(-1), ends.reshape(-1), table, text)
    joined = text[1 : length - 1]
    spellings = joined.tobytes().decode().split("\n") if is_plain else _restored(joined.tobytes())
    return NumberedCells(spellings, starts, np.arange(row_count, dtype=np.int32) + first_line)


def _restored(joined: bytes) -> list[str]:
    """Text has no NUL, so that can part the spellings once line breaks are back in them."""
    table = bytes.maketrans(bytes([_NEWLINE, _INNER_QUOTE, _INNER_NEWLINE]), b'\0"\n')
    return joined.translate(table).decode().split("\0")


@compiled
def _hide_inner_marks(content: ReadOnlyBytes, separator: int, plain: Bytes) -> int:
    """Copy the text so that `_find_cells` can read it, and return its length, or 0 if it cannot.

    A row is followed by an empty one for each line break in its cells, so lines keep their numbers.
    """
    at = length = breaks = opened = 0
    is_quoted, at_start = False, True
    while at < len(content):
        byte = int(content[at])
        at += 1
        if byte == _QUOTE and is_quoted and content[at] != _QUOTE:
            is_quoted = False
            if at - opened > _LONGEST_CELL:
                return 0
        elif byte == _QUOTE and at_start:
            is_quoted, opened = True, at
        elif byte == _QUOTE:
            at += int(is_quoted)
            byte = _INNER_QUOTE
        elif byte == _NEWLINE and is_quoted:
            byte = _INNER_NEWLINE
        at_start = not is_quoted and (
            byte in (separator, _NEWLINE) or (at_start and byte == _SPACE)
        )
        breaks += int(byte == _INNER_NEWLINE)
        plain[length] = byte
        length += 1
        while byte == _NEWLINE and breaks:
            plain[length] = _NEWLINE
            length += 1
            breaks -= 1
    return 0 if is_quoted else length


@compiled
def _find_cells(
    content: ReadOnlyBytes, separator: int, slot_of_column: Ints, starts: IntGrid, ends: IntGrid
) -> bool:
    """Mark out the chosen cells. Fail on a quote that is not just around a one-line cell."""
    width = len(slot_of_column) - 1
    at = row = column = 0
    while at < len(content):
        while content[at] == _SPACE:
            at += 1
        is_quoted = content[at] == _QUOTE
        closer = _QUOTE if is_quoted else separator
        start = at = at + int(is_quoted)
        while content[at] != closer and content[at] != _NEWLINE:
            at += 1
        slot = slot_of_column[min(column, width)]
        if slot >= 0:
            starts[row, slot], ends[row, slot] = start, at
        if (column >= width and at > start) or (is_quoted and content[at] != _QUOTE):
            return False
        at += int(is_quoted)
        if content[at] == _NEWLINE:
            row, column = row + 1, 0
        elif content[at] == separator:
            column += 1
        else:
            return False
        at += 1
    return True


@helper
def _hash(content: ReadOnlyBytes, start: int, end: int) -> int:
    code = _FNV_OFFSET
    for at in range(start, end):
        code = ((code ^ int(content[at])) * _FNV_PRIME) & _LOW_HALF
    return code ^ (code >> 15)


@helper
def _is_spelled(content: ReadOnlyBytes, start: int, end: int, text: Bytes, offset: int) -> bool:
    while start < end and content[start] == text[offset]:
        start += 1
        offset += 1
    return bool(start == end and text[offset] == _NEWLINE)


@compiled
def _number_cells(
    content: ReadOnlyBytes, starts: Ints, ends: Ints, table: Longs, text: Bytes
) -> int:
    """Replace each start with its spelling's number, and return the length of `text`.

    From offset 1, `text` gets each new spelling and a newline. An entry of the hash table holds a
    spelling's number in its high half and its offset in the low half.
    """
    count, length, mask = 0, 1, len(table) - 1
    slots = np.zeros(_BATCH, np.int64)
    for cell in range(len(starts)):
        if cell % _BATCH == 0:
            for ahead in range(min(_BATCH, len(starts) - cell)):
                slots[ahead] = _hash(content, starts[cell + ahead], ends[cell + ahead]) & mask
            # Reading a batch's entries into the spare byte lets their cache misses overlap.
            for ahead in range(_BATCH):
                text[0] ^= text[table[slots[ahead]] & _LOW_HALF]
        start, end, slot = int(starts[cell]), int(ends[cell]), slots[cell % _BATCH]
        while table[slot] and not _is_spelled(content, start, end, text, table[slot] & _LOW_HALF):
            slot = (slot + 1) & mask
        if not table[slot]:
            if count > MOST_SPELLINGS:
                break
            table[slot] = (count << 32) | length
            count += 1
            for at in range(start, end):
                text[length + at - start] = content[at]
            length += end - start + 1
            text[length - 1] = _NEWLINE
        starts[cell] = table[slot] >> 32
    return length
