"""The things to divide: a plain list with one on each line, an inventory, or names in Python."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Origin, Parts, Preferences, SourceFile, just_things
from fairposet.reading.errors import ReadError
from fairposet.reading.foreign import refuse_foreign
from fairposet.reading.options import checked_options
from fairposet.reading.source import Source, open_source
from fairposet.reading.spelling import made_distinct, tidy
from fairposet.reading.tables.appraisals import read_inventory
from fairposet.reading.tables.opening import open_tables
from fairposet.reading.tables.table import Header, first_wide
from fairposet.reading.typed.prices import price_list, priced_rows
from fairposet.reading.typed.tidying import tidied

# Beside a list of things, these are about that list and not about the preferences.
OPTIONS_OF_THINGS = ("quantity", "values")
_LIST_MARK = re.compile(r"^(?:[-*•·▪◦–]|\d{1,4}[.)])\s+")


def things_and_rest(items: Any, options: Mapping[str, Any]) -> tuple[Parts, dict[str, Any]]:
    """The things that `items` names, and the options that are left for the preferences."""
    own = {name: options[name] for name in OPTIONS_OF_THINGS if options.get(name) is not None}
    rest = {name: value for name, value in options.items() if name not in own}
    if isinstance(items, Parts):
        return items, rest
    if isinstance(items, str | os.PathLike | SourceFile) or hasattr(items, "read"):
        shared = {name: options.get(name) for name in ("decimal", "exact_names")}
        source = open_source(items, checked_options(own | shared))
        graph = _read(source)
        origin = Origin(own, "", tuple(source.notices), (source.file,) if source.file else ())
        return Parts(
            Preferences(None, {}, graph.items), source.found.values or Amounts(), origin
        ), rest
    if isinstance(items, bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{option('items')} is {quoted(items)}; give a path, or a list of names")
    # A set's own order changes from run to run.
    names = sorted(items, key=repr) if isinstance(items, set | frozenset) else items
    return just_things(PreferenceGraph(items=names).items), dict(options)


def _read(source: Source) -> PreferenceGraph:
    refuse_foreign(source)
    if not source.is_workbook and source.extension not in (".csv", ".tsv"):
        lines = []
        # Tidying is for comparisons, so a text that it refuses may still be a plain list.
        with suppress(ReadError):
            lines = tidied(replace(source, notices=[]))
        if lines and (rows := priced_rows(lines)):
            return read_inventory(source, [price_list(source, lines, rows)]) or PreferenceGraph()
    tables = open_tables(source)
    is_wide = any(sum(map(bool, cells)) > 1 for _, cells in first_wide(tables).sample)
    if (is_wide or source.options.columns_chosen) and (graph := read_inventory(source, tables)):
        return graph
    if source.is_workbook or source.extension in (".csv", ".tsv"):
        column = Header(
            tables[0], 0, [""] * max((len(row) for _, row in tables[0].sample), default=0)
        )
        column.require_sound(range(len(column.names)))
        return _listed(source, ["".join(cells) for _, cells in column.body()])
    return _listed(
        source, [line for line in source.text.split("\n") if not re.match(r"\s*#(?!\d)", line)]
    )


def _listed(source: Source, lines: list[str]) -> PreferenceGraph:
    """A line is one thing, whatever commas it has."""
    names = [name for line in lines if (name := _LIST_MARK.sub("", tidy(line)))]
    headings = [name for name in names if name.endswith(":")]
    if names[1:] and re.fullmatch(r"(?:item|thing|object|name)s?|item name", fold(names[0])):
        headings.insert(0, names[0])
    if headings:
        source.notice(f"headings are not items: {listing(headings, 3)}")
    names = [name for name in names if name not in headings]
    if not names:
        raise source.no_items()
    return PreferenceGraph(items=made_distinct(source, names, exact=source.options.exact_names))
