"""Reading the parts of a question from files, streams or bytes, in any format."""

import importlib
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import Notice, Reading, option
from fairposet.common.words import counted
from fairposet.question.orders.editing import arrays_of
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph, graph_from_ranks
from fairposet.question.parts import Origin, Parts, Preferences, SourceFile, as_graphs
from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.foreign import refuse_foreign
from fairposet.reading.misreadings import judge
from fairposet.reading.options import EDITS, FORMAT_VERSION, NO_VALUES, OF_TABLES, checked_options
from fairposet.reading.rankings.consensus import levels_of
from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Readable, Source, open_source


def read(
    source: Readable | Sequence[Readable],
    *,
    format: str | None = None,
    better: str | None = None,
    worse: str | None = None,
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    name: str | None = None,
    missing: str = "error",
    cycles: str = "error",
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    unranked: str = "bottom",
    exact_names: bool = False,
    own: bool = False,
    grades: Mapping[str, Sequence[str]] | str | None = None,
    quantity: str | None = None,
    values: str | None = None,
    best: str | None = None,
    rankers: str | None = None,
    layout: str | None = None,
    header_row: int | None = None,
    person: str | None = None,
    columns: str | Sequence[str] = (),
    rank: str | None = None,
    blank: str | Sequence[str] = (),
    cannot: str | Sequence[str] = (),
    places: str | None = None,
    ties: str | None = None,
    add: Mapping[str, str | None] | Sequence[str] | None = None,
    items: Readable | Iterable[Hashable] | None = None,
    remove: Iterable[str] | str = (),
    format_version: int = FORMAT_VERSION,
) -> PreferenceGraph | Any:
    """Read preferences from a path, from "-" for standard input, or from an open stream.

    A list of them is read as one poll, with somebody's ranking in each. Each argument mirrors the
    flag of the same name; `format_version=1` reads as the writer of version 1 results did.

    The graph's `notices` say what the reader had to assume, and its `input` how to read the file
    the same way again. Preferences that differ by person give a dict from person to graph, which
    is what `Any` stands for.

    >>> import io
    >>> read(io.StringIO("piano > sofa, lamp")).items
    ('piano', 'sofa', 'lamp')
    """
    given = {key: value for key, value in locals().items() if key != "source"}
    is_several = isinstance(source, list | tuple) and not isinstance(source, SourceFile)
    origins: Any = source if is_several else [source]
    return as_graphs(read_files(origins, **given))


def read_files(
    files: Sequence[Readable],
    items: Any = None,
    excused: Container[str] = (),
    layouts: Mapping[str, Mapping[str, Any]] | None = None,
    **options: Any,
) -> Parts:
    """The parts in one file or several. A `SourceFile` that holds bytes opens nothing.

    An option that cannot apply to them is an error, unless it is `excused`. `layouts` has further
    options for some of several files, by their names.
    """
    things = None
    if items is not None:
        from fairposet.reading.things import things_and_rest

        things, options = things_and_rest(items, options)
    checked = checked_options(options)
    if not files:
        raise InputError("there is no file to read; give one")
    sources = [open_source(file, checked) for file in files]
    if len(sources) == 1:
        source = sources[0]
        chosen, graphs = _read_one(source)
    else:
        from fairposet.reading.rankings.files import read_several

        source, chosen = Source(f"the {len(sources)} files", checked), "rankings"
        _require_fitting_options(source, chosen)
        for each in sources:
            if layouts and each.file and (layout := layouts.get(each.file.name)):
                each.options = each.given = checked_options({**each.given.given(), **layout})
        graphs = read_several(source, sources)
    require_applied(source, graphs, chosen, sources, excused)
    if not (checked.literal_names or FORMATS[chosen].is_formal):
        judge(source, graphs)
    given = {key: value for key, value in source.given.given().items() if key not in EDITS}
    recorded = {**given, "format": chosen, "detected": source.detected}
    if source.found.stated and (FORMATS[chosen].is_table or chosen == "rankings"):
        # Beside a file of items, the option `values` is that file's.
        stated = source.found.stated.items()
        recorded["stated"] = {name: each for name, each in stated if name != "values" or not things}
    tables = [(s.file.name, s.found.stated) for s in sources if s.file and s.found.stated]
    # Two files of one name cannot be told apart later.
    if sources[1:] and 0 < len(tables) == len(dict(tables)):
        recorded["layouts"] = dict(tables)
    parts = parts_from(source, graphs, FORMATS[chosen].description)
    kept = tuple(each.file for each in sources if each.file)
    parts = replace(parts, origin=replace(parts.origin, input=recorded, files=kept))
    return parts.edited(things, checked.add, checked.remove)


def parts_from(source: Source, graphs: PreferenceGraph | OwnGraphs, description: str) -> Parts:
    """What a reader found, with one line that says so."""
    found = source.found
    common, own = (None, graphs) if isinstance(graphs, OwnGraphs) else (graphs, found.rankings)
    preferences = Preferences(common, own)
    counts, kind = counted(len(preferences.things), "item"), found.description or description
    if found.comparisons is not None:
        comparisons = counted(found.comparisons, "comparison")
        if found.ranking_count > 1 and common is not None:
            kind += f", which agree on {comparisons}"
        else:
            counts += f" and {comparisons}"
    origin = Origin(summary=f"Read {counts} as {kind}.", notices=tuple(source.notices))
    if ties := source.options.ties:
        origin = origin.noting(ties=ties)
    values = found.values or Amounts()
    return Parts(preferences, values, origin, found.places, ties or "both", found.forbidden)


def lists_in(parts: Parts, most: int | None = None) -> dict[Hashable, list[list[Hashable]]]:
    """Each person's tiers, best first, of what they listed. People with no name are numbered."""
    own, common = parts.preferences.own, parts.preferences.common
    ranks = arrays_of(common) if common and common._is_poll and not own else None
    if common and isinstance(ranks, np.ndarray):
        columns = enumerate(ranks.T[:most], 1)
        own = {str(at): graph_from_ranks(common._labels, c[:, None], True) for at, c in columns}
    return {person: levels_of(graph) for person, graph in islice(own.items(), most)}


def stated_flags(parts: Parts) -> Notice:
    """The options that read the table as it was read, with no guess. Empty for other files."""
    recorded = parts.origin.input or {}
    stated = {name: recorded[name] for name in (*OF_TABLES, "best", "own") if name in recorded}
    stated = {"layout": None, **stated, **recorded.get("stated", {})}
    if isinstance(grades := stated.get("grades"), Mapping):
        stated["grades"] = [f"{name}=" * bool(name) + "<".join(grades[name]) for name in grades]
    for name in {"maximize", "minimize", "columns"} & stated.keys():
        stated[name] = stated[name] if isinstance(stated[name], str) else ",".join(stated[name])
    return Notice(Reading(stated).flags if "stated" in recorded else "")


def _read_one(source: Source) -> tuple[str, PreferenceGraph | OwnGraphs]:
    stated = source.options.format
    try:
        chosen = stated or detect_format(source)
        row = FORMATS[chosen]
        _require_fitting_options(source, chosen)
        preferences = importlib.import_module(f"fairposet.reading.{row.module}").read(source)
    except ReadError:
        if not stated:
            refuse_foreign(source)
        raise
    # Nearly anything can be read as typed text, or as a table.
    if not (stated or row.is_formal or source.extension in row.extensions):
        refuse_foreign(source)
    return chosen, preferences


def require_applied(
    whole: Source,
    graphs: PreferenceGraph | OwnGraphs,
    chosen: str,
    sources: Sequence[Source],
    excused: Container[str] = (),
) -> None:
    """Refuse an option that the reading had no use for, as whoever gave it meant something."""
    options, is_own = whole.given, isinstance(graphs, OwnGraphs)
    if options.own and not is_own:
        problem = "needs a ranking for each person, and this holds one order for all"
        raise whole.error(f"{option('own', True)} {problem}; leave it out")
    has_rows = any(source.found.has_item_rows for source in sources)
    is_table = has_rows or FORMATS[chosen].is_table or chosen == "rankings"
    workbooks = sum(source.is_workbook for source in sources)
    is_ranked, rows = whole.found.ranking_count > 0, "a table with a row for each item"
    inventory = f"{rows}, such as an inventory that you give with {option('items')}"
    has_separator = workbooks < len(sources) and (is_table or chosen == "edgelist")
    needs = {
        **dict.fromkeys(["quantity", "places"], (has_rows, inventory)),
        "values": (has_rows or options.values == NO_VALUES, inventory),
        **dict.fromkeys(["maximize", "minimize", "missing"], (has_rows, rows)),
        "unranked": (is_ranked or is_own, "people's rankings"),
        "rankers": (is_ranked and is_table, "a grid of rankings"),
        "best": (is_table or (is_ranked and chosen == "json"), "a table"),
        "header": (is_table, "a table"),
        "separator": (has_separator, "a table in a text file"),
        "sheet": (workbooks > 0, "a workbook"),
    }
    for name in options.given():
        if name in needs and name not in excused and not needs[name][0]:
            problem = f"{option(name)} does not apply here, as it is for {needs[name][1]}"
            message = f"{whole.label}: {problem}; leave it out"
            raise ReadError(Notice(message, "unused option", [name]))


def _require_fitting_options(source: Source, chosen: str) -> None:
    row = FORMATS[chosen]
    unfit = source.options.columns_chosen - ({"name"} if row.has_attributes else set())
    if row.is_table or (chosen == "rankings" and "better" not in unfit):
        return
    if unfit == {"name"}:
        advice = f"add {option('maximize')} or {option('minimize')}"
        raise source.error(f"{option('name')} is for a table of criteria or a graph file; {advice}")
    if flags := " and ".join(map(option, sorted(unfit))):
        advice = f"leave that out, or give {option('format', 'csv')}"
        raise source.error(f"the {chosen} format has no columns to choose with {flags}; {advice}")
