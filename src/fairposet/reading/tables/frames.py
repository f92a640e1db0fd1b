"""A table from Python objects: a data frame, a dict of columns, or a list of rows."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.table import Row, StoredNumber, Table, cell_text


class ListedTable(Table):
    """Rows count from 1 for the first of the caller's; a header that is kept apart is row 0."""

    def __init__(self, source: Source, table: Any) -> None:
        super().__init__(source)
        table = _with_index(table)
        self._first_line, self._rows = _rows(table)
        self._types = list(table.dtypes) if hasattr(table, "dtypes") else []

    def categories(self, column: int) -> list[str]:
        """Those of an ordered pandas category or a polars Enum, unless they are numbers."""
        kind = self._types[column] if self._types else None
        if not (getattr(kind, "ordered", False) or type(kind).__name__ == "Enum"):
            return []
        words = [cell_text(word) for word in getattr(kind, "categories", ())]
        return [] if all(isinstance(word, StoredNumber) for word in words) else words

    def rows(self) -> Iterator[Row]:
        for line, values in enumerate(self._rows, self._first_line):
            cells = [cell_text(value) for value in values]
            if trim("".join(cells)):
                yield line, cells


def frame_columns(frame: Any) -> list[list[Any]]:
    """The columns of a pandas or polars frame, with None for each of pandas' missing values."""
    if hasattr(frame, "get_columns"):
        return [column.to_list() for column in frame.get_columns()]
    if not hasattr(frame, "notna"):
        raise InputError(f"cannot read a {type(frame).__name__}; give a pandas or polars DataFrame")
    return [
        column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()
    ]


def _with_index(table: Any) -> Any:
    """A pandas index with a name or with text in it is a column, and often names the items."""
    index = getattr(table, "index", None) if hasattr(table, "columns") else None
    if index is not None and (any(index.names) or index.dtype.kind not in "iu"):
        return table.reset_index(allow_duplicates=True)
    return table


def _rows(table: Any) -> tuple[int, list[Iterable[Any]]]:
    """The number of the first row, and all rows with the header first."""
    if hasattr(table, "columns"):
        return 0, [list(table.columns), *zip(*frame_columns(table), strict=True)]
    if isinstance(table, Mapping):
        columns = [_listed(values, f"column {quoted(name)}") for name, values in table.items()]
        if len(set(map(len, columns))) > 1:
            raise InputError("the table's columns differ in length; fill them up with None")
        return 0, [list(table), *zip(*columns, strict=True)]
    rows = [
        row._asdict() if hasattr(row, "_asdict") else row for row in _listed(table, "the table")
    ]
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return 0, [names, *([row.get(name) for name in names] for row in rows)]
    return 1, [_listed(row, f"row {number}") for number, row in enumerate(rows, 1)]


def _listed(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} is {quoted(values)}; give a list, or use read for a file")
    return list(values)
