"""One case's outcome, and its spelling as a line of CSV or of JSON."""

import csv
import io
import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, fields
from decimal import Decimal
from typing import Any, NamedTuple

from fairposet.common.figures import Figure
from fairposet.common.notices import printable
from fairposet.stored import exact_json

ERROR = "error"
# With no --agents, each file names its own. The options then begin so, and the key has no count.
AGENTS_OF_THE_FILE = "agents=own"
UNCOUNTED = 0
# A leading apostrophe is guarded too, so that taking the guard off is unambiguous.
_GUARDED_STARTS = tuple("=+-@' ")


class Key(NamedTuple):
    """What tells one case from another. The digest covers the content of its files."""

    file: str
    agents: int
    options: str
    digest: str

    def describe(self) -> str:
        agents = f", --agents {self.agents}" if self.agents else ""
        seed = re.search(r"(?:^| )seed=(\d+)(?: |$)", self.options)
        return f"{self.file}{agents}" + (f", --seed {seed[1]}" if seed else "")


@dataclass(frozen=True, kw_only=True)
class Row:
    """Every text is printable, so a row never spans two lines."""

    file: str
    agents: int
    status: str
    value: Figure | None = None
    lower_bound: Figure | None = None
    answer: str | None = None
    proof: str | None = None
    method: str | None = None
    item_count: int | None = None
    seconds: float | None = None
    error: str | None = None
    options: str
    digest: str

    @classmethod
    def failed(cls, key: Key, message: str) -> "Row":
        return cls(**key._asdict(), status=ERROR, error=printable(message))

    @property
    def key(self) -> Key:
        asked = UNCOUNTED if self.options.startswith(AGENTS_OF_THE_FILE) else self.agents
        return Key(self.file, asked, self.options, self.digest)


_COLUMNS = [column.name for column in fields(Row)]
_NUMBERS: dict[str, Callable[[str], object]] = {
    "agents": int,
    "value": Decimal,
    "lower_bound": Decimal,
    "item_count": int,
    "seconds": float,
}


class Layout(NamedTuple):
    header: str
    encode: Callable[[Row], str]
    # The text of each column in a line.
    texts: Callable[[str], list[str]]

    def decode(self, line: str) -> Row | None:
        """The row, unless the line is not a whole one."""
        with suppress(
            ValueError, LookupError, TypeError, ArithmeticError, RecursionError, csv.Error
        ):
            texts = zip(_COLUMNS, self.texts(line), strict=True)
            cells: dict[str, Any] = {key: _NUMBERS.get(key, str)(one) for key, one in texts if one}
            return Row(**{"options": "", **cells})
        return None


def _csv_cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(_GUARDED_STARTS):
        return f"'{value}"
    return format(value, "f") if isinstance(value, Decimal) else value


def _encode_csv(row: Row) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_csv_cell, astuple(row)))
    return line.getvalue()


def _csv_texts(line: str) -> list[str]:
    [cells] = csv.reader([line], strict=True)
    return [cell.removeprefix("'") for cell in cells]


def _json_texts(line: str) -> list[str]:
    data = json.loads(line, parse_float=str)
    return ["" if data[key] is None else str(data[key]) for key in _COLUMNS]


CSV = Layout(",".join(_COLUMNS) + "\n", _encode_csv, _csv_texts)
JSON_LINES = Layout("", lambda row: exact_json.encode(asdict(row)) + "\n", _json_texts)
