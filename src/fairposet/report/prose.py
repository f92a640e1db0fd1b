"""The parts of an explanation, and plain text measured in the cells of a terminal."""

import shutil
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

GUTTER = "  "
_NARROWEST, _USUAL = 40, 100


def line_width(width: int | None = None) -> int:
    return max(_NARROWEST, width or shutil.get_terminal_size((_USUAL, 0)).columns)


def cell_len(text: str) -> int:
    if text.isascii():
        return len(text)
    # Imported here, since most runs need no table of widths.
    from rich import cells

    return cells.cell_len(text)


def clipped(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    from rich import cells

    return cells.set_cell_size(text, width - 1).rstrip() + "…"


def filled(pieces: Iterable[str], width: int) -> list[list[str]]:
    """The pieces dealt into lines, with a space between neighbours. No piece is split."""
    lines: list[list[str]] = []
    room = -1
    for piece in pieces:
        if cell_len(piece) > room:
            lines.append([])
            room = width
        lines[-1].append(piece)
        room -= cell_len(piece) + 1
    return lines


def wrapped(text: str, width: int) -> list[str]:
    if 2 * len(text) <= width:
        return [text]
    return [" ".join(line) for line in filled(text.split(" "), width)]


def aligned(rows: Sequence[Sequence[str]], figures: Container[int]) -> list[str]:
    """The rows as a table. The columns numbered in `figures` are aligned to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return padding + cell if column in figures else cell + padding

    return [GUTTER.join(map(padded, range(len(row)), row)).rstrip() for row in rows]


class Table(NamedTuple):
    """The first `text_columns` columns hold words, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    footer: Sequence[str] = ()


class Bullets(NamedTuple):
    """Without lines it is just its lead, and without either it is nothing."""

    lead: str = ""
    lines: Sequence[str] = ()

    def __bool__(self) -> bool:
        return bool(self.lead or self.lines)


# A string is a paragraph.
Block = str | Table | Bullets


class Section:
    """A title over those of the blocks that say anything."""

    def __init__(self, title: str, *blocks: Block) -> None:
        self.title, self.blocks = title, [block for block in blocks if block]


def section_text(section: Section, width: int) -> str:
    body = "\n\n".join(block_text(block, width) for block in section.blocks)
    return f"{section.title}\n{'-' * min(width, cell_len(section.title))}\n{body}"


def block_text(block: Block, width: int) -> str:
    if isinstance(block, str):
        return "\n".join(wrapped(block, width))
    if isinstance(block, Bullets):
        bullets = ("- " + "\n  ".join(wrapped(line, width - 2)) for line in block.lines)
        return "\n".join([*filter(None, wrapped(block.lead, width)), *bullets])
    words = block.text_columns
    rows = [
        [*(clipped(cell, width // 2) for cell in row[:words]), *row[words:]]
        for row in (block.headings, *block.rows, block.footer)
        if row
    ]
    return "\n".join(GUTTER + line for line in aligned(rows, range(words, len(block.headings))))
