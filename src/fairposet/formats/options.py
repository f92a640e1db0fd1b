"""The options of `read`, checked once, and their form in a stored result."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from fairposet.errors import InputError, nearest_hint, quoted
from fairposet.formats.decoding import is_encoding

CHOICES = {
    "format": (
        *("text", "csv", "tsv", "xlsx", "json"),
        *("dot", "graphml", "gml", "preflib", "rankings"),
    ),
    "missing": ("error", "drop", "worst"),
    "cycles": ("error", "tie"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "unranked": ("bottom", "ignore"),
}
_SEPARATOR_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "pipe": "|",
    "space": " ",
}
_DECIMAL_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Options:
    """Each field mirrors a flag. None leaves the choice to the reader."""

    format: str | None = None
    better: str | None = None
    worse: str | None = None
    maximize: tuple[str, ...] = ()
    minimize: tuple[str, ...] = ()
    name: str | None = None
    missing: str = "error"
    cycles: str = "error"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header: bool | None = None
    decimal: str | None = None
    date_order: str | None = None
    unranked: str = "bottom"
    exact_names: bool = False

    @property
    def has_criteria(self) -> bool:
        return bool(self.maximize or self.minimize)

    @property
    def names_columns(self) -> bool:
        return self.has_criteria or self.better is not None

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, as JSON values."""
        return {
            field.name: list(value) if isinstance(value, tuple) else value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        }


OPTION_NAMES = tuple(field.name for field in fields(Options))


def checked_options(given: Mapping[str, object]) -> Options:
    options = Options(
        **{name: _checked(name, value) for name, value in given.items() if value is not None}
    )
    if (options.better is None) != (options.worse is None):
        raise InputError("--better and --worse go together; give both")
    if options.better is not None and options.has_criteria:
        raise InputError(
            "--better and --worse read pairs, --maximize and --minimize read criteria; "
            "give only one kind"
        )
    if options.header is False and options.names_columns:
        raise InputError("columns are chosen by their header; leave out --no-header")
    return options


def options_from_input(record_input: object) -> dict[str, Any]:
    """The arguments of `read` that a result's `input` records. Other keys are passed over."""
    if record_input is None:
        return {}
    if not isinstance(record_input, Mapping):
        raise InputError(f"the result's 'input' must be an object, not {quoted(record_input)}")
    try:
        known = {name: record_input[name] for name in OPTION_NAMES if name in record_input}
        return checked_options(known).given()
    except InputError as error:
        raise InputError(f"the result's 'input' cannot be used: {error}") from None


def _checked(name: str, value: object) -> Any:
    flag = "--" + name.replace("_", "-")
    if name not in OPTION_NAMES:
        raise InputError(f"there is no option {quoted(name)}{nearest_hint(name, OPTION_NAMES)}")
    if name in ("maximize", "minimize"):
        return _column_list(flag, value)
    if name in ("header", "exact_names"):
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {quoted(value)}")
        return value
    text = _text(flag, value)
    if name == "separator":
        return _separator(text)
    if name == "encoding" and not is_encoding(text):
        raise InputError(f"--encoding {quoted(text)} is unknown; try utf-8, cp1252, cp1251 or gbk")
    if name in CHOICES:
        text = _DECIMAL_NAMES.get(text, text.lower())
        if text not in CHOICES[name]:
            raise InputError(f"{flag} is {quoted(value)}; choose from {', '.join(CHOICES[name])}")
    return text


def _text(flag: str, value: object) -> str:
    # Frames may have numbers as column names, and a sheet may be given by its number.
    if not isinstance(value, str | int) or isinstance(value, bool) or value == "":
        raise InputError(f"{flag} needs a name, not {quoted(value)}")
    return str(value)


def _column_list(flag: str, value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        try:
            (names,) = csv.reader([value.replace("\n", " ")], skipinitialspace=True)
        except csv.Error:
            raise InputError(f"{flag} is {quoted(value)}; write it as A,B") from None
        value = [name.strip() for name in names if name.strip()] or [""]
    if not isinstance(value, Iterable) or isinstance(value, Mapping | bytes):
        value = [value]
    return tuple(_text(flag, name) for name in value)


def _separator(text: str) -> str:
    separator = _SEPARATOR_NAMES.get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n\0':
        raise InputError(f"--separator is {quoted(text)}; give one character, or tab or space")
    return separator
