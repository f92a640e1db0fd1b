"""Reading files again as a stored result says that they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.parts import STAND_IN, Origin, Parts, just_things
from fairposet.question.record import Record
from fairposet.reading.detection import detect_format
from fairposet.reading.options import FORMAT_VERSION, OPTION_NAMES, SINCE_VERSION_2, checked_options
from fairposet.reading.reader import read_files
from fairposet.reading.source import Readable, open_source


def options_from_input(
    record_input: object, format_version: int = FORMAT_VERSION
) -> dict[str, Any]:
    """The arguments of `read` that a result's `input` records. Other keys are passed over."""
    record_input = {} if record_input is None else record_input
    if not isinstance(record_input, Mapping):
        raise InputError(f"the result's 'input' must be an object, not {quoted(record_input)}")
    names = [name for name in (*OPTION_NAMES, "format_version") if name in record_input]
    known = {name: record_input[name] for name in names}
    if format_version == 1:
        known = {name: known[name] for name in names if name not in SINCE_VERSION_2}
        known["format_version"] = 1
    try:
        return checked_options(known).given()
    except InputError as error:
        raise InputError(f"the result's 'input' cannot be used: {error.notice.message}") from None


def read_as_recorded(files: Sequence[Readable], record: Record, **given: Any) -> Parts:
    """The parts that the record was solved from, unless the options `given` say otherwise.

    A record does not hold its file of items, so without one its own things stand in.
    """
    options = options_from_input(record.input, record.format_version)
    if isinstance(of_items := (record.input or {}).get("items"), Mapping):
        options |= options_from_input(of_items)
        held = chain(*record.allocation.values(), record.unallocated, options.get("remove", ()))
        things = just_things(thing for thing in held if thing not in options.get("add", ()))
        options["items"] = replace(things, origin=Origin(STAND_IN))
    return read_files(files, excused=options.keys() - given.keys(), **options | given)


def as_version_1(parts: Parts) -> Parts:
    """The parts as the writer of a version 1 result saw their file.

    The options stay those that the caller read it with, so a result cannot choose the order that
    it is checked against.
    """
    files, options = parts.origin.files, options_from_input(parts.origin.input)
    if len(files) != 1 or (parts.origin.input or {}).keys() & {
        *SINCE_VERSION_2,
        "format_version",
        "items",
    }:
        return parts
    try:
        unstated = checked_options({**options, "format": None})
        if options.get("format") == detect_format(open_source(files[0], unstated)):
            del options["format"]
        return read_files(files, excused=options, **options, format_version=1)
    except InputError:
        return parts
