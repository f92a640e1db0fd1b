"""Reading a table in four steps: profile it, propose layouts, decide on one, and execute that."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from fairposet.common.errors import CycleError, InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import Notice, Reading, option, printable, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.options import CHOICES, NO_COLUMN, Options, checked_options
from fairposet.reading.rankings.consensus import Poll, list_text, listed_tiers
from fairposet.reading.source import Source
from fairposet.reading.tables import lists
from fairposet.reading.tables.criteria import read_items
from fairposet.reading.tables.headers import find_header, other_header
from fairposet.reading.tables.pair_columns import named_pairs
from fairposet.reading.tables.pairs import read_pairs
from fairposet.reading.tables.profile import Profile
from fairposet.reading.tables.proposals import Evidence, Proposal, of_items, of_lists, of_pairs
from fairposet.reading.tables.table import Header, RowsTable, Table
from fairposet.reading.vocabulary import MONEY, THING, is_heading, words_of

_MOST_OFFERED, _MOST_TRIED, _TRIED_ROWS, _SHOWN = 3, 8, 60, 5
_LISTS = ("choices", "grid", "long")
# For each option, the layouts that have a use for it.
_LAYOUTS_OF = {
    **dict.fromkeys(["columns", "rankers"], ("choices", "grid")),
    **dict.fromkeys(["blank", "cannot"], _LISTS),
    "better": ("pairs",),
    "person": (*_LISTS, "pairs"),
    "rank": ("long", "items"),
    "name": (*_LISTS, "items"),
}


def read_table(source: Source, tables: list[Table]) -> PreferenceGraph | OwnGraphs:
    try:
        return _execute(settle(source, tables))
    except CycleError:
        # Two long lists show only as a whole that they hold the same items.
        source.options, source.notices[:] = source.given, []
        if source.found.stated.get("header") is not False or source.given.layout:
            raise
        return _execute(settle(source, tables, MAX_ITEMS))


def _execute(header: Header) -> PreferenceGraph | OwnGraphs:
    source = header.table.source
    if source.options.layout == "pairs":
        return read_pairs(header)
    if source.options.layout == "items":
        return read_items(header)
    poll = Poll()
    lists.collect(header, poll)
    return poll.preferences(source)


def _layouts(source: Source) -> set[str]:
    """The layouts that the options leave open."""
    options = source.options
    layouts = {options.layout} if options.layout else set(CHOICES["layout"])
    if options.format == "rankings" and not options.layout:
        layouts = set(_LISTS)
    elif source.is_list_of_things or (options.has_criteria or {*(options.grades or ())} - {""}):
        layouts &= {
            "grid" if options.own or options.rankers or options.layout == "grid" else "items"
        }
    elif options.literal_names and not options.layout:
        layouts = {"pairs"}
    if options.quantity or options.places or options.values not in (None, NO_COLUMN):
        layouts.discard("pairs")
    uses = {name: each for name, each in _LAYOUTS_OF.items() if getattr(options, name)}
    uses |= {"grades": _LISTS} if options.scale else {}
    for name, fitting in uses.items():
        if not (layouts := layouts.intersection(fitting)):
            raise source.error(
                f"{option(name)} is for the layout {' or '.join(fitting)}, and does not go with "
                "the other options; leave it out"
            )
    if not layouts:
        raise source.error(f"the options do not go together; state one {option('layout')}")
    return layouts


def proposals(header: Header, most_rows: int | None = None) -> list[Proposal]:
    """The layouts that the table may have below this header, the likeliest first."""
    source, options = header.table.source, header.table.source.options
    layouts = _layouts(source)
    profile = Profile(header, 100 if layouts == {"items"} else most_rows)
    found: list[Proposal] = []
    if "items" in layouts and not options.own:
        found += of_items(profile)
    if layouts & {*_LISTS}:
        is_inventory = any(
            p.evidence == Evidence.MONEY and p.options["values"] != NO_COLUMN for p in found
        )
        is_inventory = is_inventory and any(c.words & THING for c in profile.columns)
        for proposal in of_lists(profile):
            # An inventory's other columns often share their words, as rooms or owners do.
            is_weak = is_inventory and proposal.options["layout"] == "choices"
            is_weak |= options.header is False and len(profile.columns) == 2 and "pairs" in layouts
            found.append(proposal._replace(evidence=Evidence.REMOTE) if is_weak else proposal)
    if "pairs" in layouts and not options.own:
        found += of_pairs(profile)
    distinct: dict[str, Proposal] = {}
    for each in sorted(found, key=lambda proposal: -proposal.evidence):
        where = {} if each.options["layout"] == "pairs" else header.stated()
        stated = {"layout": each.options["layout"], **where, **each.options}
        if stated["layout"] in layouts:
            distinct.setdefault(repr(stated), each._replace(options=stated))
    return list(distinct.values())


def _named_pairs(source: Source, tables: list[Table]) -> list[Proposal]:
    """Pairs, if a header names them. Beside items and their values, From and To may be places."""
    found = named_pairs(source, tables) if "pairs" in _layouts(source) else None
    if found is None:
        return []
    header, options, notices = found
    pairs = Proposal(Evidence.HEADINGS, {"layout": "pairs", **header.stated(), **options}, notices)
    rest = [
        words_of(name)
        for name in header.names
        if not header.find(options["better"]) or name not in options.values()
    ]
    is_inventory = any(w & MONEY for w in rest) and any(w & (THING | {"name"}) for w in rest)
    if (
        not is_inventory
        or source.options.layout
        or source.options.better
        or source.options.literal_names
        or "better" in fold(options["better"])
    ):
        return [pairs]
    items = [p for p in proposals(header) if p.options["layout"] == "items"][:1]
    return [*(p._replace(evidence=Evidence.HEADINGS) for p in items), pairs]


def candidates(
    source: Source, tables: list[Table], most_rows: int | None = None
) -> Iterator[list[Proposal]]:
    """The proposals to decide among, and then those that the first row's other meaning gives."""
    found, header = _named_pairs(source, tables), find_header(tables)
    found = found or proposals(header, most_rows)
    others = tables if source.is_workbook and not source.options.columns_chosen else []
    for table in (table for table in others if table is not header.table and table.sample):
        if not any(proposal.evidence >= Evidence.MONEY for proposal in found):
            found = [
                p for p in proposals(find_header([table])) if p.evidence >= Evidence.MONEY
            ] or found
    yield found
    if source.options.header is None and source.options.header_row is None:
        with suppress(ReadError):
            yield proposals(other_header(header))


def settle(source: Source, tables: list[Table], most_rows: int | None = None) -> Header:
    """Add a layout to the source's options, or refuse and offer some. Gives its header."""
    options, rounds = source.options, candidates(source, tables, most_rows)
    found = next(rounds)
    is_told = (
        options.own
        or options.format == "rankings"
        or options.rankers
        or options.columns
        or options.person
        or options.rank
        or options.scale
    )
    needed = Evidence.POSSIBLE if is_told else Evidence.LIKELY if options.best else Evidence.USUAL
    needed = Evidence.REMOTE if options.layout else needed
    best = [p for p in found if p.evidence == found[0].evidence >= needed]
    if len(best) > 1:
        working = _tried(source, tables, best)
        best = [p for p, _ in working] or best[:1]
    if len(best) != 1:
        rest = [p for p in found if p not in best]
        if not any(map(is_heading, find_header(tables).names[:50])):
            rest[2:2] = next(rounds, [])[:1]
        raise _unclear(source, tables, best + rest, len(best) > 1)
    source.found.stated = best[0].options
    source.options = _with(options, best[0].options)
    for notice in best[0].notices:
        source.notice(notice)
    return _stated_header(tables, source.options)


def _with(options: Options, stated: Mapping[str, Any]) -> Options:
    return checked_options({**options.given(), "header": None, "header_row": None, **stated})


def _stated_header(tables: list[Table], options: Options) -> Header:
    def fits(table: Table) -> bool:
        stated = checked_options(table.stated())
        return stated.sheet in (None, options.sheet) and (stated.separator or ",") == (
            options.separator or ","
        )

    return find_header([next(filter(fits, tables), tables[0])], options)


def _tried(
    source: Source, tables: list[Table], found: list[Proposal]
) -> list[tuple[Proposal, str]]:
    """Those that work on the first rows and differ in what they give, each with a sample."""
    outcomes: dict[str, tuple[Proposal, str]] = {}
    for proposal in found[:_MOST_TRIED]:
        with suppress(InputError):
            options = _with(source.options, proposal.options)
            header = _stated_header(tables, options)
            trial = Source(
                "", replace(options, own=options.layout in _LISTS, unranked="bottom", cycles="tie")
            )
            rows = [
                (line, cells[: len(header.names)])
                for line, cells in islice(header.rows(), _TRIED_ROWS)
            ]
            table = RowsTable(trial, rows)
            table.left, table.separator = header.table.left, header.table.separator
            whole, sample = _described(trial, _execute(header._replace(table=table)))
            outcomes.setdefault(whole, (proposal, sample))
    return list(outcomes.values())


def _described(trial: Source, graphs: PreferenceGraph | OwnGraphs) -> tuple[str, str]:
    """All that was read, and the start of it."""
    if isinstance(graphs, OwnGraphs):
        people = {
            person: listed_tiers(graph) for person, graph in islice(graphs.items(), _TRIED_ROWS)
        }
        person = next((person for person, tiers in people.items() if tiers), next(iter(people)))
        return repr(people), f"{person}: {list_text(people[person], _SHOWN)}"
    values, tiers = trial.found.values or Amounts(), listed_tiers(graphs)
    if trial.options.layout == "pairs":
        return repr(tiers), ", ".join(f"{a} > {b}" for a, b in islice(graphs.pairs(), 2))
    worth = [
        [
            f"{item} ({(values.currency or '{}').format(values[item])})" if item in values else item
            for item in tier
        ]
        for tier in tiers
    ]
    return repr(worth), list_text(worth, _SHOWN) if tiers[1:] else ", ".join(
        map(str, worth[0][:_SHOWN])
    )


def _unclear(source: Source, tables: list[Table], found: list[Proposal], is_tie: bool) -> ReadError:
    header = find_header(tables)
    header.require_sound(range(len(header.names)))
    if next(header.rows(), None) is None:
        return source.no_items()
    tried = _tried(source, tables, found)[:_MOST_OFFERED]
    shown = ("values",) if source.is_list_of_things else ()
    readings = [
        Reading({k: v for k, v in p.options.items() if k in shown or not shown}, printable(sample))
        for p, sample in tried
    ]
    doubt = next((p.doubt for p in found if p.doubt), "it is not clear how to read this table")
    if len(header.names) == 1:
        doubt = (
            f"there is only one column; give {option('separator')} if it has more, or "
            f"{option('format', 'text')} for typed lines"
        )
    elif is_tie and len({p.options.get("grades") and 1 for p in found[:2]} - {1}) == 0:
        doubt = (
            f"the order of the words is not clear; give it with {option('grades')}, lowest first"
        )
    ways = "".join(f"; for {quoted(each.sample, 120)} give {each.flags}" for each in readings)
    others = (
        f"; for a table of criteria give {option('maximize')} or {option('minimize')}, and state "
        f"any other with {option('layout')}"
    )
    notice = Notice(f"{source.label}: {doubt}{ways}{others * (not is_tie)}", "unclear layout")
    notice.readings = tuple(readings)
    return ReadError(notice, source.line_of(header.row))
