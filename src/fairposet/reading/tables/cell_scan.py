"""Numbering the cells of a large, plain CSV in one compiled pass over its bytes."""

from collections.abc import Sequence

import numpy as np

from fairposet.native.arrays import Bytes, IntGrid, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.reading.tables.table import MOST_SPELLINGS, NumberedCells

_NEWLINE, _QUOTE, _SPACE = b'\n" '
_LONGEST_CELL = 131_072
_BATCH = 128
_LOW_HALF = 0xFFFFFFFF
_FNV_OFFSET, _FNV_PRIME = 2166136261, 16777619


def scan_cells(
    body: bytearray, first_line: int, separator: str, width: int, columns: Sequence[int]
) -> NumberedCells | None:
    """What `Table.numbered` gives, or None if the text needs the general reader.

    The body ends in a line break, and is overwritten. Blank rows are kept. The scan stops early
    once it has more than `MOST_SPELLINGS`.
    """
    content = np.frombuffer(body, np.uint8)
    slot_of_column = np.full(width + 1, -1, np.int32)
    slot_of_column[list(columns)] = range(len(columns))
    lines = np.full(body.count(b"\n"), first_line, np.int32)
    starts, ends = np.zeros((2, len(lines), len(columns)), np.int32)
    if not (rows := _find_cells(content, ord(separator), slot_of_column, starts, ends, lines)):
        return None
    table = np.zeros(1 << (min(starts.size, MOST_SPELLINGS) * 3 // 2).bit_length(), np.int64)
    text = np.empty(len(body) + 2, np.uint8)
    length = _number_cells(content, starts[:rows].reshape(-1), ends.reshape(-1), table, text)
    spellings = text[1 : length - 1].tobytes().decode().split("\0")
    return NumberedCells(spellings, starts[:rows], lines[:rows])


@compiled
def _find_cells(
    content: Bytes, separator: int, slots: Ints, starts: IntGrid, ends: IntGrid, lines: Ints
) -> int:
    """Mark out the chosen cells, and count the rows. A stray quote or a wide row gives 0."""
    width = len(slots) - 1
    at = row = column = breaks = 0
    while at < len(content):
        if column == 0:
            lines[row] += row + breaks
        while content[at] == _SPACE:
            at += 1
        start = end = at
        if content[at] == _QUOTE:
            # The cell is copied over itself without its quotes, and with one for each doubled one.
            at += 1
            while at + 1 < len(content) and (content[at] != _QUOTE or content[at + 1] == _QUOTE):
                at += int(content[at] == _QUOTE)
                breaks += int(content[at] == _NEWLINE)
                content[end] = content[at]
                at, end = at + 1, end + 1
            at += 1
        else:
            while content[at] != separator and content[at] != _NEWLINE:
                at = end = at + 1
        if at >= len(content) or end - start > (_LONGEST_CELL if column < width else 0):
            return 0
        slot = slots[min(column, width)]
        if slot >= 0:
            starts[row, slot], ends[row, slot] = start, end
        if content[at] == _NEWLINE:
            row, column = row + 1, 0
        elif content[at] == separator:
            column += 1
        else:
            return 0
        at += 1
    return row


@helper
def _hash(content: Bytes, start: int, end: int) -> int:
    code = _FNV_OFFSET
    for at in range(start, end):
        code = ((code ^ int(content[at])) * _FNV_PRIME) & _LOW_HALF
    return code ^ (code >> 15)


@helper
def _is_spelled(content: Bytes, start: int, end: int, text: Bytes, offset: int) -> bool:
    while start < end and content[start] == text[offset]:
        start += 1
        offset += 1
    return bool(start == end and text[offset] == 0)


@compiled
def _number_cells(content: Bytes, starts: Ints, ends: Ints, table: Longs, text: Bytes) -> int:
    """Replace each start with its spelling's number, and return the length of `text`.

    From offset 1, `text` gets each new spelling and a NUL, which no text holds. An entry of the
    hash table holds a spelling's number in its high half and its offset in the low half.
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
            text[length - 1] = 0
        starts[cell] = table[slot] >> 32
    return length
