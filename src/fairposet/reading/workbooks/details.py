"""What calamine does not tell about a sheet."""

from dataclasses import dataclass, field

# A row and a column, each counted from 0.
Cell = tuple[int, int]

UNCALCULATED = ""


@dataclass
class Details:
    # The first and the last cell of each merged range.
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    # The error that each faulty cell shows, or `UNCALCULATED`.
    faults: dict[Cell, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    # For each column that is formatted as money, a form such as `${}`.
    currencies: dict[int, str] = field(default_factory=dict)


def address(cell: Cell) -> str:
    row, rest = cell[0], cell[1] + 1
    letters = ""
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def column_number(letters: bytes) -> int:
    """1 for A."""
    return sum((letter & 31) * 26**place for place, letter in enumerate(letters[::-1][:8]))
