"""Plain text in columns, measured in the cells that a terminal gives each character."""

import shutil
from collections.abc import Container, Iterable, Sequence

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
    return [" ".join(line) for line in filled(text.split(" "), width)]


def aligned(rows: Sequence[Sequence[str]], figures: Container[int]) -> list[str]:
    """The rows as a table. The columns numbered in `figures` are aligned to the right."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return padding + cell if column in figures else cell + padding

    return [GUTTER.join(map(padded, range(len(row)), row)).rstrip() for row in rows]
