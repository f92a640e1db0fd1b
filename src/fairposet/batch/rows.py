"""One case's outcome, and its spelling as a line of CSV or of JSON."""

import csv
import io
import json
import re
from collections.abc import Callable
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

    def without_content(self) -> "Key":
        return self._replace(digest="")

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
_NUMBER_COLUMNS: dict[str, Callable[[str], object]] = {
    "agents": int,
    "value": Decimal,
    "lower_bound": Decimal,
    "item_count": int,
    "seconds": float,
}


class Layout(NamedTuple):
    """`decode` raises ValueError for a line that is not a whole row."""

    header: str
    encode: Callable[[Row], str]
    decode: Callable[[str], Row]


def _csv_cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(_GUARDED_STARTS):
        return f"'{value}"
    return format(value, "f") if isinstance(value, Decimal) else value


def _encode_csv(row: Row) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_csv_cell, astuple(row)))
    return line.getvalue()


def _decode_csv(line: str) -> Row:
    try:
        [cells] = csv.reader([line], strict=True)
    except csv.Error as error:
        raise ValueError(line) from error
    texts = (cell.removeprefix("'") for cell in cells)
    return _from_texts(dict(zip(_COLUMNS, texts, strict=True)))


def _encode_json(row: Row) -> str:
    return exact_json.encode(asdict(row)) + "\n"


def _decode_json(line: str) -> Row:
    try:
        data = json.loads(line, parse_float=str)
        return _from_texts({key: "" if data[key] is None else str(data[key]) for key in _COLUMNS})
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError(line) from error


def _from_texts(texts: dict[str, str]) -> Row:
    try:
        values: dict[str, Any] = {
            column: _NUMBER_COLUMNS.get(column, str)(text) for column, text in texts.items() if text
        }
        return Row(**{"options": "", **values})
    except (ArithmeticError, TypeError) as error:
        raise ValueError(texts) from error


CSV = Layout(",".join(_COLUMNS) + "\n", _encode_csv, _decode_csv)
JSON_LINES = Layout("", _encode_json, _decode_json)
