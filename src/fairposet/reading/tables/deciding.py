"""Reading a table in four steps: profile it, propose layouts, decide on one, and execute that."""

from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from fairposet.common.errors import CycleError, InputError
from fairposet.common.notices import Notice, Reading, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.errors import ReadError
from fairposet.reading.options import CHOICES, LISTS, NO_COLUMN, Options, checked_options
from fairposet.reading.source import Source
from fairposet.reading.tables.headers import find_header, other_header, side_by_side
from fairposet.reading.tables.pairs import named_pairs, read_pairs
from fairposet.reading.tables.proposal import (
    BY_HEADINGS,
    BY_MONEY,
    FALLBACK,
    LIKELY,
    POSSIBLE,
    REMOTE,
    Proposal,
)
from fairposet.reading.tables.table import Header, Table
from fairposet.reading.vocabulary import MONEY, THING, is_heading, words_of

_MOST_OFFERED, _MOST_TRIED, _TRIED_ROWS, _SHOWN = 3, 8, 60, 5
_MOST_PROFILED = 1_000_000
# For each option, the layouts that have a use for it.
_LAYOUTS_OF: dict[str, Set[str]] = {
    **{name: {"choices", "grid"} for name in ("columns", "rankers")},
    **dict.fromkeys(["blank", "cannot"], LISTS),
    **dict.fromkeys(["name", "scale", "quantity", "places"], LISTS | {"items"}),
    "better": {"pairs"},
    "person": LISTS | {"pairs"},
    "rank": {"long", "items"},
}


def read_table(source: Source, tables: list[Table]) -> PreferenceGraph | OwnGraphs:
    try:
        return _execute(settle(source, tables))
    except CycleError:
        if source.found.stated.get("header") is not False or source.given.layout:
            raise
    # Two long lists show only as a whole that they hold the same items.
    source.options, source.notices[:] = source.given, []
    return _execute(settle(source, tables, _MOST_PROFILED))


def _execute(header: Header) -> PreferenceGraph | OwnGraphs:
    """Pairs need none of the other readers, and a command that has them starts sooner without."""
    source = header.table.source
    if source.options.layout == "pairs":
        return read_pairs(header)
    from fairposet.reading.tables import criteria, lists

    return lists.read(header) if source.options.layout in LISTS else criteria.read_items(header)


def _layouts(source: Source) -> Set[str]:
    """The layouts that the options leave open."""
    options = source.options
    layouts: Set[str] = set(CHOICES["layout"])
    if options.layout or options.format == "rankings":
        layouts = {options.layout} if options.layout else LISTS
    elif source.is_list_of_things or options.has_criteria or any(options.grades or ()):
        layouts = {"grid" if options.own or options.rankers else "items"}
    elif options.literal_names:
        layouts = {"pairs"}
    elif options.values not in (None, NO_COLUMN):
        layouts -= {"pairs"}
    for name, fitting in _LAYOUTS_OF.items():
        if getattr(options, name) and not (layouts := layouts & fitting):
            raise source.error(
                f"{option('grades' if name == 'scale' else name)} is for the layout "
                f"{' or '.join(sorted(fitting))}, which the other options rule out; leave it out"
            )
    return layouts


def _proposed(
    header: Header, most_rows: int | None = None, part: range | None = None
) -> list[Proposal]:
    """The layouts that the table, or a part, may have below this header, the likeliest first."""
    from fairposet.reading.tables import profile, proposals

    options, layouts = header.table.source.options, _layouts(header.table.source)
    if not (part or options.columns_chosen) and (parts := side_by_side(header)):
        firsts = (p for each in parts[:_MOST_TRIED] for p in _proposed(header, 100, each)[:1])
        doubt = "the headings come again, as if several tables stood side by side"
        return [proposal._replace(evidence=REMOTE, doubt=doubt) for proposal in firsts]
    table = profile.Profile(header, 100 if layouts == {"items"} else most_rows, part)
    found = [*proposals.of_items(table)] if "items" in layouts and not options.own else []
    # An inventory's other columns often share their words, as rooms or owners do.
    has_values = any(p.evidence == BY_MONEY and p.options["values"] != NO_COLUMN for p in found)
    is_inventory = has_values and any(column.words & THING for column in table.columns)
    is_told = options.own or options.best or options.layout
    may_be_inventory = bool(table.money) and "items" in layouts and not is_told
    are_pairs = options.header is False and len(table.columns) == 2 and "pairs" in layouts
    for each in proposals.of_lists(table) if layouts & LISTS else ():
        is_weak = are_pairs or (is_inventory and each.options["layout"] == "choices")
        is_weak |= may_be_inventory and each.evidence <= LIKELY
        found.append(each._replace(evidence=REMOTE) if is_weak else each)
    found = [p._replace(options={"layout": "", **header.stated(), **p.options}) for p in found]
    found += proposals.of_pairs(table) if "pairs" in layouts and not options.own else ()
    found.sort(key=lambda proposal: -proposal.evidence)
    return [proposal for proposal in found if proposal.options["layout"] in layouts]


def _named_pairs(source: Source, tables: list[Table]) -> list[Proposal]:
    """Pairs, if a header names them. Beside items and their values, From and To may be places."""
    if "pairs" not in _layouts(source) or (found := named_pairs(source, tables)) is None:
        return []
    header, columns, notice = found
    pairs = Proposal(BY_HEADINGS, {"layout": "pairs", **header.stated(), **columns}, (notice,))
    rest = words_of(" ".join(name for name in header.names if name not in columns.values()))
    is_sure = _layouts(source) == {"pairs"} or "better" in fold(columns["better"])
    is_inventory = not is_sure and rest & MONEY and rest & {*THING, "name"}
    items = [p for p in _proposed(header) if p.options["layout"] == "items"] if is_inventory else []
    return [*(proposal._replace(evidence=BY_HEADINGS) for proposal in items[:1]), pairs]


def candidates(
    source: Source, tables: list[Table], most_rows: int | None = None
) -> Iterator[list[Proposal]]:
    """The proposals to decide among, and then those that the first row's other meaning gives."""
    found = _named_pairs(source, tables) or _proposed(find_header(tables), most_rows)
    for table in tables if source.is_workbook and not source.options.columns_chosen else ():
        if table.sample and all(p.evidence < BY_MONEY for p in found):
            found = [p for p in _proposed(find_header([table])) if p.evidence >= BY_MONEY] or found
    yield found
    if source.options.header is None and source.options.header_row is None:
        with suppress(ReadError):
            yield _proposed(other_header(find_header(tables)))


def settle(source: Source, tables: list[Table], most_rows: int | None = None) -> Header:
    """Add a layout to the source's options and give its header, or refuse and offer some."""
    options, rounds = source.options, candidates(source, tables, most_rows)
    is_told = options.own or options.scale or options.rank or "items" not in _layouts(source)
    needed = POSSIBLE if is_told else LIKELY if options.best else FALLBACK
    found = next(rounds)
    best = [p for p in found if p.evidence == found[0].evidence >= needed * (not options.layout)]
    best = ([p for p, _ in _tried(source, tables, best)] or best[:1]) if best[1:] else best
    if len(best) != 1:
        rest = [proposal for proposal in found if proposal not in best]
        if not any(map(is_heading, find_header(tables).names[:50])):
            rest[2:2] = next(rounds, [])[:1]
        raise _unclear(source, tables, best, rest)
    source.found.stated, source.options = best[0].options, _with(options, best[0].options)
    for notice in filter(None, best[0].notices):
        source.notice(notice)
    return stated_header(tables, source.options)


def _with(options: Options, stated: Mapping[str, Any]) -> Options:
    return checked_options({**options.given(), "header": None, "header_row": None, **stated})


def stated_header(tables: list[Table], options: Options) -> Header:
    wanted = options.sheet, options.separator or ","
    ways = [(table, checked_options(table.stated())) for table in tables]
    fitting = (table for table, way in ways if (way.sheet, way.separator or ",") == wanted)
    return find_header([next(fitting, tables[0])], options)


def _tried(source: Source, tables: list[Table], some: list[Proposal]) -> list[tuple[Proposal, str]]:
    """Those that work on the first rows and differ in what they give, each with a sample."""
    from fairposet.reading.rankings.consensus import levels_of, list_text

    outcomes: dict[str, tuple[Proposal, str]] = {}
    for proposal in some[:_MOST_TRIED]:
        with suppress(InputError):
            options = _with(source.options, proposal.options)
            header, is_lists = stated_header(tables, options), options.layout in LISTS
            trial = Source("", replace(options, own=is_lists, unranked="bottom", cycles="tie"))
            table = Table(trial, list(islice(header.rows(), _TRIED_ROWS)))
            table.left, table.separator = header.table.left, header.table.separator
            graphs = _execute(header._replace(table=table))
            people: Any = graphs if isinstance(graphs, OwnGraphs) else {"": graphs}
            whole = {who: levels_of(people[who]) for who in islice(people, _TRIED_ROWS)}
            who = max(whole, key=lambda who: bool(whole[who]))
            worth = {item: f"{item} ({n})" for item, n in (trial.found.values or {}).items()}
            sample = list_text([[worth.get(one, one) for one in t] for t in whole[who]], _SHOWN)
            outcomes.setdefault(repr((whole, worth)), (proposal, f"{who}: " * bool(who) + sample))
    return list(outcomes.values())


def _unclear(
    source: Source, tables: list[Table], tied: list[Proposal], rest: list[Proposal]
) -> ReadError:
    header = find_header(tables)
    header.require_sound(range(len(header.names)))
    if next(header.rows(), None) is None:
        return source.no_items()
    offered = tied + [proposal for proposal in rest if proposal.evidence or not tied]
    readings = [
        Reading({"values": p.options["values"]} if source.is_list_of_things else p.options, sample)
        for p, sample in _tried(source, tables, offered)[:_MOST_OFFERED]
    ]
    doubt = next((p.doubt for p in offered if p.doubt), "it is not clear how to read this table")
    if len(header.names) == 1:
        doubt = f"there is only one column; give {option('separator')} if it has more, or "
        doubt += f"{option('format', 'list')} if it lists the items"
    elif source.options.layout and not readings:
        doubt = f"no columns fit that layout; name them, as with {option('columns')}"
    elif tied and all("grades" in proposal.options for proposal in tied):
        doubt = f"the order of the words is not clear; {option('grades')} gives it, lowest first"
    ways = "".join(f"; for {quoted(each.sample, 120)} give {each.flags}" for each in readings)
    others = f"; for a table of criteria give {option('maximize')} or {option('minimize')}"
    notice = Notice(f"{source.label}: {doubt}{ways}{others * (not tied)}", "unclear layout")
    notice.readings = tuple(readings)
    return ReadError(notice, source.line_of(header.row))
