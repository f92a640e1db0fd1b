"""Reading files again as a stored result says that they were read.

A result of version 1 or 2 states no layout, so the readings of its file are tried until one gives
its items and figures.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, product
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.fields import field
from fairposet.common.notices import Notice, quoted
from fairposet.question.asking import question_of
from fairposet.question.parts import STAND_IN, Origin, Parts, just_things
from fairposet.question.record import Record
from fairposet.question.scoring import evaluation, owner_array
from fairposet.reading import options as known
from fairposet.reading.detection import detect_format
from fairposet.reading.reader import read_files, stated_flags
from fairposet.reading.source import Readable, open_source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.deciding import candidates, stated_header
from fairposet.reading.tables.headers import open_tables
from fairposet.reading.tables.table import Header
from fairposet.reading.tables.totals import mentions_total

_MOST_TRIED = 150
_FIRST_STATED = 3
_READ_OTHERWISE = (
    "the result holds for no reading of this file; if neither was changed, the earlier version "
    "that wrote it may have read the file differently, so solve it again"
)
# With another value for one of these, a recorded layout no longer applies.
_OF_THE_LAYOUT = {*known.OF_TABLES, "format", "sheet", "separator", "header", "rankers", "best"}

Arguments = dict[str, Any]


def options_from_input(recorded: Any, format_version: int = known.FORMAT_VERSION) -> Arguments:
    """The arguments of `read` that a result's `input` records. Other keys are passed over."""
    recorded = {} if recorded is None else recorded
    if not (isinstance(recorded, Mapping) and isinstance(recorded.get("stated", {}), Mapping)):
        raise InputError(f"the result's 'input' must be an object, not {quoted(recorded)}")
    options = {**recorded, **recorded.get("stated", {})}
    # Rows with no names are people 1, 2 and so on only if the user said so.
    if options.get("person") == known.NO_COLUMN and options.get("layout") != "pairs":
        options["person"] = recorded.get("person", known.ANONYMOUS)
    if format_version == 1:
        options |= {**dict.fromkeys(known.SINCE_VERSION_2), "format_version": 1}
    names = (*known.OPTION_NAMES, "format_version")
    try:
        return known.checked_options({name: options.get(name) for name in names}).given()
    except InputError as error:
        raise InputError(f"the result's 'input' cannot be used: {error.notice.message}") from None


def read_as_recorded(files: Sequence[Readable], record: Record, **given: Any) -> Parts:
    """The parts that the record was solved from, unless the options `given` say otherwise.

    A record does not hold its file of items, so without one its own things stand in.
    """
    recorded = record.input or {}
    unstated = options_from_input({**recorded, "stated": {}}, record.format_version)
    now = known.checked_options({name: given[name] for name in _OF_THE_LAYOUT & {*given}}).given()
    is_changed = any(unstated.get(name) != value for name, value in now.items())
    options = unstated if is_changed else options_from_input(recorded, record.format_version)
    if isinstance(of_items := recorded.get("items"), Mapping):
        held = chain(*record.allocation.values(), record.unallocated, options.get("remove", ()))
        things = just_things(dict.fromkeys(t for t in held if t not in options.get("add", ())))
        options |= options_from_input(of_items)
        options["items"] = replace(things, origin=Origin(STAND_IN))
    excused, options = options.keys() - given.keys(), options | given
    if record.format_version >= _FIRST_STATED or is_changed or len(files) != 1:
        layouts = {} if is_changed else field(recorded, "layouts", Mapping, {})
        layouts = {name: options_from_input({"stated": layouts[name]}) for name in layouts}
        return read_files(files, excused=excused, layouts=layouts, **options)
    file = open_source(files[0]).file or files[0]
    if parts := _fitting(file, record, options):
        return parts
    try:
        parts = read_files([file], excused=excused, **options)
    except InputError as error:
        raise InputError(f"{error.notice.message}; {_READ_OTHERWISE}") from None
    return replace(parts, origin=parts.origin.noting("", Notice(_READ_OTHERWISE)))


def as_it_was(parts: Parts, record: Record) -> Parts:
    """The parts as the writer of an old result saw their file.

    The options stay those that the caller read it with, so a result cannot choose the order that
    it is checked against.
    """
    files, recorded = parts.origin.files, parts.origin.input or {}
    is_old = record.format_version < _FIRST_STATED and record.input is not None
    if not is_old or len(files) != 1 or "items" in recorded or _holds(parts, record):
        return parts
    options = options_from_input({**recorded, "stated": {}})
    unstated = known.checked_options(options | {"format": None})
    if options["format"] == detect_format(open_source(files[0], unstated)):
        options["format"] = (record.input or {}).get("format")
    options |= {"format_version": 1} if record.format_version == 1 else {}
    return _fitting(files[0], record, options) or parts


def _fitting(file: Readable, record: Record, options: Arguments) -> Parts | None:
    """The first reading under which the record holds."""
    fixed = {name: options[name] for name in _OF_THE_LAYOUT & {*options}}
    for other in islice(_readings(file, record, options), _MOST_TRIED):
        with suppress(InputError):
            parts = read_files([file], excused=known.OPTION_NAMES, **options | other | fixed)
            if _holds(parts, record):
                how = stated_flags(parts).message or "its names as they are typed"
                notice = f"the result states no layout, and holds for the file read with {how}"
                origin = parts.origin.noting("", Notice(notice)) if other else parts.origin
                return replace(parts, origin=origin)
    return None


def _readings(file: Readable, record: Record, options: Arguments) -> Iterator[Arguments]:
    """The options to add: none, literal names, and then each layout that can be proposed."""
    yield from ({}, {"format_version": 1}, {"decimal": "point"})
    detected = (record.input or {}).get("detected")
    detected = detected if isinstance(detected, Mapping) else {}
    hints = {name: detected.get(name) for name in ("sheet", "separator")}
    if options.get("format") not in ("csv", "tsv", "xlsx", "rankings"):
        return
    plain: Arguments = {"layout": "pairs", "format_version": 1}
    if options["format"] == "rankings":
        plain = {"layout": "choices", "rankers": "columns"}
    is_open = not options.keys() & {"maximize", "minimize", "better", "grades", "layout"}
    yield from ({**hints, **plain, "header": each} for each in (None, True, False) if is_open)
    with suppress(InputError):
        given = {name: value for name, value in options.items() if name != "items"}
        tables = open_tables(source := open_source(file, known.checked_options(hints | given)))
        for proposal in chain.from_iterable(candidates(source, tables)):
            header = stated_header(tables, known.checked_options(stated := proposal.options))
            people = [{}, {"person": known.NO_COLUMN}][: 1 + ("person" in stated)]
            changes = product(_changes(header, stated, detected.get("name")), people)
            yield from (stated | change | person for change, person in changes)
    for column, header_row, best in product("BCD" * is_open, (True, False), ("low", "high")):
        lists = {"layout": "grid", "rankers": "columns", "name": "A", "columns": column}
        yield {**hints, **lists, "header": header_row, "best": best}


def _changes(header: Header, stated: Arguments, name: object) -> Iterator[Arguments]:
    """What earlier releases could mistake: names, the direction, or a row or column."""
    yield from ({}, {"format_version": 1})
    yield from [{"blank": known.NO_COLUMN}] * ("blank" in stated)
    if stated["layout"] == "items":
        yield {"name": name or known.NO_COLUMN}
        last = (cell for _, cells in deque(header.rows(), 1) for cell in cells)
        yield from ({"remove": [trim(cell)]} for cell in last if mentions_total(cell))
    elif "columns" in stated:
        columns = header.several(stated["columns"].split(","))
        naming = range(min(*columns, 5) if "person" in stated else 0)
        yield from ({"person": header.letter(column)} for column in naming)
        wider = (range(max(0, min(columns) - more), max(columns) + 1) for more in (1, 2))
        yield from ({"columns": header.span(span)} for span in (columns[1:], *wider) if span)
    if "best" in stated:
        yield {"best": "high" if stated["best"] == "low" else "low"}


def _holds(parts: Parts, record: Record) -> bool:
    """Whether the record has the items of these parts, and the figures that they give."""
    with suppress(InputError):
        problem = question_of(record, parts.preferences).problem
        figures = evaluation(problem, owner_array(problem, record.allocation, record.bundles))
        has_items = all(problem.names.find(item) >= 0 for item in record.unallocated)
        is_true = record.value is None or figures.dissatisfaction == record.dissatisfaction
        return is_true and has_items and problem.size == record.item_count
    return False
