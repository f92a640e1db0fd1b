"""Reading files again as a stored result says that they were read.

A result of version 1 or 2 states no layout, so the readings of its file are tried until one gives
its items and figures.
"""

from collections import deque
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, quoted
from fairposet.question.asking import question_of
from fairposet.question.parts import STAND_IN, Origin, Parts, just_things
from fairposet.question.record import Record
from fairposet.question.scoring import evaluation, owner_array
from fairposet.reading.detection import detect_format
from fairposet.reading.options import (
    EDITS,
    FORMAT_VERSION,
    NO_COLUMN,
    OF_TABLES,
    OPTION_NAMES,
    SINCE_VERSION_2,
    checked_options,
)
from fairposet.reading.reader import read_files, stated_flags
from fairposet.reading.source import Readable, Source, open_source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.deciding import candidates, stated_header
from fairposet.reading.tables.headers import open_tables
from fairposet.reading.tables.table import Table
from fairposet.reading.tables.totals import mentions_total

_MOST_TRIED = 80
_FIRST_STATED = 3
# Changing one of these leaves a recorded layout as it is.
_BESIDE_THE_LAYOUT = {
    *EDITS,
    "items",
    "own",
    "ties",
    "cycles",
    "missing",
    "unranked",
    "exact_names",
    "decimal",
    "date_order",
    "quantity",
    "encoding",
}


def options_from_input(
    record_input: object, format_version: int = FORMAT_VERSION
) -> dict[str, Any]:
    """The arguments of `read` that a result's `input` records. Other keys are passed over."""
    record_input = {} if record_input is None else record_input
    if not isinstance(record_input, Mapping) or not isinstance(
        stated := record_input.get("stated", {}), Mapping
    ):
        raise InputError(f"the result's 'input' must be an object, not {quoted(record_input)}")
    # Rows with no names are people 1, 2 and so on only if the user said so.
    is_unnamed = stated.get("person") == NO_COLUMN and stated.get("layout") != "pairs"
    recorded = {**record_input, **stated} | (
        {"person": record_input.get("person")} if is_unnamed else {}
    )
    known = {name: recorded[name] for name in (*OPTION_NAMES, "format_version") if name in recorded}
    if format_version == 1:
        known = {name: known[name] for name in known if name not in SINCE_VERSION_2} | {
            "format_version": 1
        }
    try:
        return checked_options(known).given()
    except InputError as error:
        raise InputError(f"the result's 'input' cannot be used: {error.notice.message}") from None


def _as_given(
    recorded: Mapping[str, Any] | None, format_version: int = FORMAT_VERSION
) -> dict[str, Any]:
    return options_from_input({**(recorded or {}), "stated": {}}, format_version)


def read_as_recorded(files: Sequence[Readable], record: Record, **given: Any) -> Parts:
    """The parts that the record was solved from, unless the options `given` say otherwise.

    A record does not hold its file of items, so without one its own things stand in.
    """
    options = options_from_input(record.input, record.format_version)
    earlier, now = (
        _as_given(record.input),
        checked_options({n: given[n] for n in given.keys() - _BESIDE_THE_LAYOUT}).given(),
    )
    is_changed = any(earlier.get(name) != value for name, value in now.items())
    options = (
        _as_given(record.input, record.format_version)
        if is_changed and "items" not in given
        else options
    )
    things = {}
    if isinstance(of_items := (record.input or {}).get("items"), Mapping):
        held = chain(*record.allocation.values(), record.unallocated, options.get("remove", ()))
        listed = just_things(
            dict.fromkeys(thing for thing in held if thing not in options.get("add", ()))
        )
        things = options_from_input(of_items) | {"items": replace(listed, origin=Origin(STAND_IN))}
    options = options | things | given
    if record.format_version >= _FIRST_STATED or is_changed or len(files) > 1:
        return read_files(files, excused=options.keys() - given.keys(), **options)
    file = open_source(files[0]).file or files[0]
    return _fitting(file, record, options, options.keys() - given.keys())


def as_it_was(parts: Parts, record: Record) -> Parts:
    """The parts as the writer of an old result saw their file.

    The options stay those that the caller read it with, so a result cannot choose the order that
    it is checked against.
    """
    files, recorded = parts.origin.files, parts.origin.input or {}
    if (
        record.format_version >= _FIRST_STATED
        or record.input is None
        or len(files) != 1
        or "items" in recorded
        or _holds(parts, record)
    ):
        return parts
    options = _as_given(recorded) | ({"format_version": 1} if record.format_version == 1 else {})
    with suppress(InputError):
        unstated = checked_options(_as_given(recorded) | {"format": None})
        if options["format"] == detect_format(open_source(files[0], unstated)):
            options["format"] = record.input.get("format")
        if _holds(earlier := _fitting(files[0], record, options, options), record):
            return earlier
    return parts


def _fitting(
    file: Readable, record: Record, options: dict[str, Any], excused: Container[str]
) -> Parts:
    """The first reading under which the record holds, or else the first of all."""
    first: Parts | InputError | None = None
    for other in islice(_readings(file, record, options), _MOST_TRIED):
        try:
            parts = read_files(
                [file], excused={*OPTION_NAMES} if other else excused, **options | other
            )
        except InputError as error:
            first = first or error
            continue
        first = first or parts
        if _holds(parts, record):
            how = stated_flags(parts).message or "its names as they are typed"
            notice = Notice(f"the result states no layout, and holds for the file read with {how}")
            return replace(parts, origin=parts.origin.noting("", *[notice] * bool(other)))
    if not isinstance(first, Parts):
        raise first or InputError()
    return first


def _readings(file: Readable, record: Record, options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The options to add: none, then each proposed layout, then what earlier releases mistook."""
    yield {}
    found, detected = [], (record.input or {}).get("detected")
    hints = {
        name: str(detected[name])
        for name in ("sheet", "separator")
        if isinstance(detected, Mapping) and name in detected
    }
    with suppress(InputError):
        source = open_source(
            file, checked_options(hints | {n: options[n] for n in options if n != "items"})
        )
        if source.options.format in ("csv", "tsv", "xlsx", "rankings"):
            tables = open_tables(source)
            found = [each.options for some in candidates(source, tables) for each in some]
            found = [other for each in found for other in _mistaken(source, tables, each, record)]
    fixed = {name: options[name] for name in OF_TABLES if name in options} | (
        {"best": options["best"]} if "best" in options else {}
    )
    yield {"format_version": 1}
    for other in found:
        yield other | fixed
    if options.get("format") in ("csv", "tsv", "xlsx"):
        yield {"format_version": 1, "layout": "pairs", "header": False}
    if options.get("format") == "rankings":
        yield from (
            {"layout": "choices", "rankers": "columns", "header": each} for each in (True, False)
        )


def _mistaken(
    source: Source, tables: list[Table], stated: dict[str, Any], record: Record
) -> Iterator[dict[str, Any]]:
    """A layout, and the same with row numbers, other names, or a column more or less."""
    yield stated
    layout, detected = stated["layout"], (record.input or {}).get("detected") or {}
    header = stated_header(tables, checked_options(stated))
    people = [{}, {"person": NO_COLUMN}] if "person" in stated else [{}]
    others: list[dict[str, Any]] = [{}, {"blank": None}] if "blank" in stated else [{}]
    if layout == "items":
        name = detected.get("name") if isinstance(detected, Mapping) else None
        others = [{"name": str(name or NO_COLUMN)}]
        last = deque(header.rows(), 1)[0][1]
        others += [{"remove": [trim(cell)]} for cell in last if mentions_total(cell)]
    elif "columns" in stated:
        columns = header.several(stated["columns"].split(","))
        spans = [
            columns[1:],
            *(range(max(0, min(columns) - more), max(columns) + 1) for more in (1, 2)),
        ]
        others += [{"columns": header.span(span)} for span in spans if span]
    others += [{"best": "high" if stated["best"] == "low" else "low"}] if "best" in stated else []
    yield from (stated | person | other for other in others for person in people if person or other)


def _holds(parts: Parts, record: Record) -> bool:
    """Whether the record has the items of these parts, and the figures that they give."""
    with suppress(InputError):
        problem = question_of(record, parts.preferences).problem
        if (
            problem.size != record.item_count
            or min(map(problem.names.find, record.unallocated), default=0) < 0
        ):
            return False
        figures = evaluation(problem, owner_array(problem, record.allocation, record.bundles))
        return record.value is None or figures.dissatisfaction == record.dissatisfaction
    return False


def as_version_1(parts: Parts) -> Parts:
    with suppress(InputError):
        if len(parts.origin.files) == 1 and not (parts.origin.input or {}).keys() & {
            *SINCE_VERSION_2,
            "items",
        }:
            options = _as_given(parts.origin.input)
            return read_files(
                parts.origin.files, excused=options, **options | {"format_version": 1}
            )
    return parts
