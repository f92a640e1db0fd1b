"""Preferences from Python objects: frames and rows, rankings, and NetworkX graphs."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.matching import Matcher, likely_slip
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Parts, as_graphs
from fairposet.reading import spreadsheet
from fairposet.reading.comparisons import Collector
from fairposet.reading.graphs.nodes import undirected
from fairposet.reading.misreadings import judge
from fairposet.reading.options import as_list, checked_options
from fairposet.reading.rankings.consensus import Ranking, consensus
from fairposet.reading.reader import parts_from, require_applied
from fairposet.reading.source import Readable, Source
from fairposet.reading.spelling import numbering, trim
from fairposet.reading.tables.table import Row, StoredNumber, Table, cell_text
from fairposet.reading.things import things_and_rest


def from_table(
    table: Any,
    *,
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    name: str | None = None,
    missing: str = "error",
    better: str | None = None,
    worse: str | None = None,
    cycles: str = "error",
    decimal: str | None = None,
    date_order: str | None = None,
    exact_names: bool = False,
    own: bool = False,
    grades: Mapping[str, Sequence[str]] | str | None = None,
    quantity: str | None = None,
    values: str | None = None,
    unranked: str = "bottom",
    best: str | None = None,
    rankers: str | None = None,
    header: bool | None = None,
    layout: str | None = None,
    header_row: int | None = None,
    person: str | None = None,
    columns: str | Sequence[str] = (),
    rank: str | None = None,
    blank: str | Sequence[str] = (),
    cannot: str | Sequence[str] = (),
    places: str | None = None,
    ties: str | None = None,
) -> PreferenceGraph | Any:
    """Read criteria or pairs from a table in memory, as `read` does from a file.

    `table` is a pandas or polars frame, a dict of columns, a list of dicts or named tuples, or a
    list of rows that starts with the header.

    >>> rows = [{"name": "Aster", "price": 900}, {"name": "Birch", "price": 1200}]
    >>> list(from_table(rows, minimize=["price"]).pairs())
    [('Aster', 'Birch')]
    """
    given = {key: value for key, value in locals().items() if key != "table"}
    source = Source("table", checked_options(given), unit="row")
    preferences = spreadsheet.read(source, [_ListedTable(source, table)])
    require_applied(source, preferences, "csv", [source])
    judge(source, preferences)
    return as_graphs(parts_from(source, preferences, "a table"))


def from_rankings(
    rankings: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]],
    *,
    items: Readable | Iterable[Hashable] = (),
    remove: Iterable[Hashable] = (),
    unranked: str = "bottom",
    cycles: str = "error",
    own: bool = False,
    ties: str | None = None,
) -> PreferenceGraph | Any:
    """The order on which the rankings agree: nobody ranks an item lower, and somebody higher.

    `rankings` holds a list for each person, best first, in a list or a dict by name. A set or list
    within a ranking is a tie. `items` are the things to divide, or just those that nobody ranks.
    With `own`, the result is a dict from each person to their own ranking over all the items.

    >>> list(from_rankings([["piano", "sofa", "lamp"], ["sofa", "piano"]]).pairs())
    [('piano', 'lamp'), ('sofa', 'lamp')]
    """
    options = checked_options({"unranked": unranked, "cycles": cycles, "own": own, "ties": ties})
    source = Source("rankings", options)
    numbers, orders = numbering(), []
    try:
        for number, (person, entries) in enumerate(_people(rankings), 1):
            orders.append(Ranking(person))
            who = f"ranking {number}" if person is None else quoted(person)
            for entry in _ordered(entries, who):
                # A set's own order changes from run to run, and so would the result.
                tied = sorted(entry, key=repr) if isinstance(entry, set | frozenset) else entry
                orders[-1].add(map(numbers.__getitem__, tied if isinstance(tied, list) else [tied]))
        things = None if isinstance(items, tuple) and not items else things_and_rest(items, {})[0]
        if things is not None and not _is_whole(things, list(numbers)):
            for item in things.preferences.things:
                numbers.setdefault(item, len(numbers))
            things = None
    except TypeError as error:
        raise InputError(f"items must be hashable, as text and tuples are: {error}") from None
    parts = parts_from(source, consensus(source, list(numbers), orders), "rankings")
    return as_graphs(parts.edited(things, remove=as_list(remove)))


def _is_whole(things: Parts, ranked: list[Hashable]) -> bool:
    """Whether these are meant to be all the things, and not only some that nobody ranks."""
    named = things.preferences.things
    known = Matcher(named).paired(ranked)
    unknown = [item for item in ranked if item not in known]
    is_slip = likely_slip(unknown, set(named).difference(known.values()))
    return bool(things.origin.files or len(known) > len(unknown) or (known and is_slip))


def from_networkx(graph: Any, *, cycles: str = "error") -> PreferenceGraph:
    """The preferences in a directed NetworkX graph: its nodes, with each edge's tail the better."""
    source = Source("graph", checked_options({"cycles": cycles}))
    if not all(hasattr(graph, name) for name in ("is_directed", "nodes", "edges")):
        raise InputError(f"expected a NetworkX DiGraph, not {quoted(type(graph).__name__)}")
    if not graph.is_directed():
        raise undirected(source, "use a DiGraph, with edges from better to worse")
    collector = Collector(source)
    for node in graph.nodes:
        collector.item(node)
    for better, worse in graph.edges():
        collector.pair(better, worse)
    preferences = collector.graph() if len(graph.nodes) else PreferenceGraph()
    return cast(PreferenceGraph, as_graphs(parts_from(source, preferences, "a NetworkX graph")))


def _people(rankings: Any) -> Iterable[tuple[Hashable | None, Any]]:
    if hasattr(rankings, "columns"):
        # A frame pads its shorter columns.
        padded = zip(rankings.columns, _frame_columns(rankings), strict=True)
        rankings = {who: [v for v in values if v is not None and v == v] for who, values in padded}
    if isinstance(rankings, Mapping):
        return rankings.items()
    return ((None, entries) for entries in _ordered(rankings, "rankings"))


def _ordered(entries: Any, what: str) -> Iterable[Any]:
    unordered_or_text = (str, bytes, set, frozenset, Mapping)
    if isinstance(entries, unordered_or_text) or not isinstance(entries, Iterable):
        raise InputError(f"{what} is {quoted(entries)}; give a list, best first")
    return entries


class _ListedTable(Table):
    """Rows count from 1 for the first of the caller's; a header that is kept apart is row 0."""

    def __init__(self, source: Source, table: Any) -> None:
        super().__init__(source)
        # A pandas index with a name or with text in it is a column, and often names the items.
        index = getattr(table, "index", None) if hasattr(table, "columns") else None
        if index is not None and (any(index.names) or index.dtype.kind not in "iu"):
            table = table.reset_index(allow_duplicates=True)
        self._first_line, self._rows = _rows(table)
        self._types = list(getattr(table, "dtypes", ()))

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


def _frame_columns(frame: Any) -> list[list[Any]]:
    """The columns of a pandas or polars frame, with None for each of pandas' missing values."""
    if hasattr(frame, "get_columns"):
        return [column.to_list() for column in frame.get_columns()]
    if not hasattr(frame, "notna"):
        raise InputError(f"cannot read a {type(frame).__name__}; give a pandas or polars DataFrame")
    return [each.astype(object).where(each.notna(), None).tolist() for _, each in frame.items()]


def _rows(table: Any) -> tuple[int, list[Iterable[Any]]]:
    """The number of the first row, and all rows with the header first."""
    if hasattr(table, "columns"):
        return 0, [list(table.columns), *zip(*_frame_columns(table), strict=True)]
    if isinstance(table, Mapping):
        columns = [_listed(values, f"column {quoted(name)}") for name, values in table.items()]
        if len(set(map(len, columns))) > 1:
            raise InputError("the table's columns differ in length; fill them up with None")
        return 0, [list(table), *zip(*columns, strict=True)]
    rows = _listed(table, "the table")
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return 0, [names, *([row.get(name) for name in names] for row in rows)]
    return 1, [_listed(row, f"row {number}") for number, row in enumerate(rows, 1)]


def _listed(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} is {quoted(values)}; give a list, or use read for a file")
    return list(values)
