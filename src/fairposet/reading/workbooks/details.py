"""What calamine does not tell about a sheet."""

import re
from dataclasses import dataclass, field

from fairposet.reading.vocabulary import CODES, CURRENCY, SIGNS

# A row and a column, each counted from 0.
Cell = tuple[int, int]

UNCALCULATED = ""
_SIGN = re.compile(
    rf'\[\$([^-\]{{}}]{{1,4}})[-\]]|" ?({CURRENCY}) ?"|([A-Z]{{0,2}}[{SIGNS}]|\b(?:{CODES})\b)',
    re.IGNORECASE,
)


@dataclass
class Details:
    # The first and the last cell of each merged range.
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    # The error that each faulty cell shows, or `UNCALCULATED`.
    faults: dict[Cell, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    # The number format of each cell that shows a currency or leading zeros, as `${}` or `000`.
    forms: dict[Cell, str] = field(default_factory=dict)


def form_of(code: str) -> str:
    """`${}` for the number format `"$"#,##0`, `{} €` for `#,##0 [$€-407]`, and `000` for itself."""
    code = re.sub(r"\[\$-[^\]]*+\]|[_*].|\\", "", code[:200].partition(";")[0])
    if re.fullmatch("0{2,20}", code):
        return code
    sign = _SIGN.search(code)
    if sign is None:
        return ""
    shown = (sign[1] or sign[2] or sign[3]).strip()
    is_after = re.search("[0#]", code[: sign.start()])
    return f"{{}} {shown}" if is_after else shown + " " * (shown[-1:] not in SIGNS) + "{}"
