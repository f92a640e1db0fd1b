"""The things to divide: a plain list with one on each line, an inventory, or names in Python."""

import os
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Origin, Parts, Preferences, SourceFile, just_things
from fairposet.reading.foreign import refuse_foreign
from fairposet.reading.options import checked_options
from fairposet.reading.source import Source, open_source
from fairposet.reading.spelling import made_distinct, tidy, trim
from fairposet.reading.tables.criteria import read_items
from fairposet.reading.tables.deciding import settle
from fairposet.reading.tables.headers import find_header, open_tables
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.table import Header
from fairposet.reading.typed.lines import require_few_enough
from fairposet.reading.typed.prices import typed_prices
from fairposet.reading.vocabulary import is_heading

# Beside a list of things, these are about that list and not about the preferences.
OPTIONS_OF_THINGS = ("quantity", "values", "places")
_NO_BREAK = re.compile("[\u00a0\u2007\u202f]")
_LIST_MARK = re.compile(r"^(?:[-*•·▪◦–]|\d{1,4}[.)])\s+")


def things_and_rest(items: Any, options: Mapping[str, Any]) -> tuple[Parts, dict[str, Any]]:
    """The things that `items` names, and the options that are left for the preferences."""
    own = {name: options[name] for name in OPTIONS_OF_THINGS if options.get(name) is not None}
    rest = {name: value for name, value in options.items() if name not in own}
    if isinstance(items, Parts):
        return items, rest
    if isinstance(items, str | os.PathLike | SourceFile) or hasattr(items, "read"):
        shared = {name: options.get(name) for name in ("decimal", "exact_names")}
        return _things_in(open_source(items, checked_options(own | shared)), own), rest
    if isinstance(items, bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{option('items')} is {quoted(items)}; give a path, or a list of names")
    # A set's own order changes from run to run.
    names = sorted(items, key=repr) if isinstance(items, set | frozenset) else items
    return just_things(PreferenceGraph(items=names).items), dict(options)


def _things_in(source: Source, options: dict[str, Any]) -> Parts:
    """The list gives each thing its spelling, so a no-break space would pass into the question."""

    def spelled(name: Hashable) -> Hashable:
        is_kept = source.options.exact_names or str(name).isascii()
        return name if is_kept else _NO_BREAK.sub(" ", str(name))

    things = Preferences(None, {}, list(map(spelled, read(source).items)))
    origin = Origin(options, "", tuple(source.notices), (source.file,) if source.file else ())
    places = {spelled(name): count for name, count in source.found.places.items()}
    return Parts(things, (source.found.values or Amounts()).under(spelled), origin, places)


def read(source: Source) -> PreferenceGraph:
    """The things on the lines of a list, or in the rows of an inventory."""
    refuse_foreign(source)
    source.is_list_of_things = True
    is_sheet = source.is_workbook or source.extension in (".csv", ".tsv")
    if not source.is_workbook:
        require_few_enough(source, "")
    if not is_sheet and (prices := typed_prices(source)):
        return read_items(settle(source, prices))
    tables = open_tables(source)
    header = find_header(tables)
    rows = [cells for _, cells in header.table.sample]
    is_wide = any(sum(map(bool, cells)) > 1 for cells in rows)
    has_numbers = 2 * sum(any(map(is_number, cells[1:])) for cells in rows) > len(rows)
    is_typed = header.table.separator == "," and not re.search(r",\S", source.text[:9999])
    is_marked = has_numbers or sum(map(is_heading, header.names)) + is_sheet > 2 * is_typed
    if source.options.columns_chosen or (is_wide and is_marked and source.options.format != "list"):
        return read_items(settle(source, tables))
    if is_sheet and (source.is_workbook or not is_wide):
        column = Header(header.table, 0, [""] * max(map(len, rows)))
        column.require_sound(range(len(column.names)))
        return _listed(source, [", ".join(filter(trim, cells)) for _, cells in column.body()])
    lines = [line for line in source.text.split("\n") if not re.match(r"\s*#(?!\d)", line)]
    return _listed(source, [re.sub(r'^"([^"]*)"$', r"\1", trim(line)) for line in lines])


def _listed(source: Source, lines: list[str]) -> PreferenceGraph:
    """A line is one thing, whatever commas it has."""
    names = [name for line in lines if (name := _LIST_MARK.sub("", tidy(line)))]
    headings = [name for name in names if name.endswith(":")]
    if names[1:] and re.fullmatch(r"(?:item|thing|object|name)s?|item name", fold(names[0])):
        headings.insert(0, names[0])
    if headings:
        source.notice(f"headings are not items: {listing(headings, 3)}")
    names = [name for name in names[names[:1] == headings[:1] :] if not name.endswith(":")]
    if several := [name for name in names[:1000] if name.count(", ") > 1 or name.endswith(",")]:
        source.notice(f"{listing(several, 3)} counts as one item; give each item a line of its own")
    if not names:
        raise source.no_items()
    return PreferenceGraph(items=made_distinct(source, names, exact=source.options.exact_names))
