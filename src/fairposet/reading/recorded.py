"""Reading a file again as a stored result says that it was read."""

from collections.abc import Mapping
from typing import Any

from fairposet.common.errors import InputError, quoted
from fairposet.question.orders.graph import Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.reading.detection import detect_format
from fairposet.reading.options import FORMAT_VERSION, OPTION_NAMES, SINCE_VERSION_2, checked_options
from fairposet.reading.reader import read_files
from fairposet.reading.source import open_source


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
        raise InputError(f"the result's 'input' cannot be used: {error}") from None


def as_recorded(preferences: Preferences, record_input: object, format_version: int) -> Preferences:
    """The preferences as the writer of a result saw them.

    For version 1, their file is read again by that version's rules. The options stay those that
    the caller read it with, so a result cannot choose the order that it is checked against.
    """
    files = reading_of(preferences).files
    if format_version != 1 or record_input is None or len(files) != 1:
        return preferences
    options = options_from_input(getattr(preferences, "input", None))
    if options.keys() & {*SINCE_VERSION_2, "format_version"}:
        return preferences
    try:
        unstated = checked_options({**options, "format": None})
        if options.get("format") == detect_format(open_source(files[0], unstated)):
            del options["format"]
        return read_files(files, **options, format_version=1)
    except InputError:
        return preferences
