"""The options of `read`, checked once, and their form in a stored result."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, quoted
from fairposet.reading.decoding import is_encoding
from fairposet.reading.registry import FORMATS

# Readers keep a version of their own, which is that of the first results to record it.
FORMAT_VERSION = 2
SINCE_VERSION_2 = ("own", "grades", "quantity", "values", "best", "rankers", "add", "remove")
# These change what was read, and so apply to a saved question as well.
EDITS = ("add", "remove")
# In place of a column: no values, or people or items that are numbered from 1.
NO_VALUES = NO_COLUMN = "none"
# In place of the person, for rows that were found to have none: they are not numbered.
ANONYMOUS = "#0"
OF_TABLES = (
    *("better", "maximize", "minimize", "name", "grades", "quantity", "values", "layout"),
    *("header_row", "person", "columns", "rank", "blank", "cannot", "places"),
)
LISTS = frozenset({"choices", "grid", "long"})
CHOICES = {
    "format": tuple(FORMATS),
    "missing": ("error", "drop", "worst"),
    "cycles": ("error", "tie"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy", "ymd"),
    "unranked": ("bottom", "ignore"),
    "best": ("low", "high"),
    "rankers": ("rows", "columns"),
    "layout": ("choices", "grid", "long", "items", "pairs"),
    "ties": ("both", "either"),
}
SEPARATOR_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "space"}
_SEPARATORS = {"\\t": "\t"} | {name: mark for mark, name in SEPARATOR_NAMES.items()}
_PAIR = f"{option('better')} and {option('worse')}"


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
    own: bool = False
    grades: dict[str, list[str]] | None = None
    quantity: str | None = None
    values: str | None = None
    best: str | None = None
    rankers: str | None = None
    layout: str | None = None
    header_row: int | None = None
    person: str | None = None
    columns: tuple[str, ...] = ()
    rank: str | None = None
    blank: tuple[str, ...] = ()
    cannot: tuple[str, ...] = ()
    places: str | None = None
    ties: str | None = None
    add: dict[str, str | None] | None = None
    remove: tuple[str, ...] = ()
    # This one has no flag.
    format_version: int = FORMAT_VERSION

    @property
    def has_criteria(self) -> bool:
        return bool(self.maximize or self.minimize)

    @property
    def scale(self) -> list[str]:
        """The words of a grid, lowest first."""
        return (self.grades or {}).get("", [])

    @property
    def literal_names(self) -> bool:
        """Whether nothing is tidied, left out or doubted, as in the first version."""
        return self.format_version == 1

    @property
    def prefers_letters(self) -> bool:
        """Whether `A` is the first column even beside the heading `a`, as it is for lists."""
        are_lists = self.layout in LISTS or self.person or self.columns
        return bool(are_lists and not (self.has_criteria or self.better))

    @property
    def columns_chosen(self) -> set[str]:
        """The options given that only a table can have a use for."""
        chosen = {name for name in OF_TABLES if getattr(self, name)}
        return chosen - {"values"} if self.values == NO_VALUES else chosen

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, as JSON values."""
        return {
            field.name: list(value) if isinstance(value, tuple) else value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        }


NO_OPTIONS = Options()
OPTION_NAMES = tuple(field.name for field in fields(Options) if field.name != "format_version")


def checked_options(given: Mapping[str, object]) -> Options:
    options = Options(**{n: _checked(n, value) for n, value in given.items() if value is not None})
    if (options.better is None) != (options.worse is None):
        raise InputError(f"{_PAIR} go together; give both")
    if options.better is not None and options.has_criteria:
        criteria = f"{option('maximize')} and {option('minimize')}"
        raise InputError(f"{_PAIR} read pairs, {criteria} read criteria; give only one kind")
    return options


def _checked(name: str, value: object) -> Any:
    flag = option(name)
    if name == "format_version":
        if type(value) is not int or not 1 <= value <= FORMAT_VERSION:
            raise InputError(f"format_version is {quoted(value)}; give 1 or {FORMAT_VERSION}")
        return value
    if name not in OPTION_NAMES:
        raise InputError(f"there is no option {quoted(name)}{nearest_hint(name, OPTION_NAMES)}")
    if name in ("maximize", "minimize", "columns"):
        return _column_list(flag, value)
    if name == "header_row":
        is_typed = isinstance(value, str) and re.fullmatch(r"\d{1,9}", value)
        return whole_number(int(str(value)) if is_typed else value, flag, 1)
    if name in ("add", "grades"):
        return (_additions if name == "add" else _grades)(flag, value) or None
    if name in ("remove", "blank", "cannot"):
        return tuple(_text(flag, item) for item in as_list(value))
    if name == "values" and isinstance(value, Mapping):
        raise InputError("values here names a column; give a dict of values to solve")
    if name in ("header", "exact_names", "own"):
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {quoted(value)}")
        return value
    text = _text(flag, value)
    if name == "separator":
        text = _SEPARATORS.get(text.lower(), text)
        if len(text) != 1 or text in '"\r\n\0':
            raise InputError(f"{flag} is {quoted(value)}; give one character, or tab or space")
    if name == "encoding" and not is_encoding(text):
        raise InputError(f"{flag} {quoted(text)} is unknown; try utf-8, cp1252, cp1251 or gbk")
    if name in CHOICES:
        text = {".": "point", ",": "comma"}.get(text, text.lower())
        if text not in CHOICES[name]:
            raise InputError(f"{flag} is {quoted(value)}; choose from {', '.join(CHOICES[name])}")
    return text


def as_list(value: Any) -> list[Any]:
    """Several things, or a single one that stands for a list of it."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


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


def _additions(flag: str, value: object) -> dict[str, str | None]:
    """Each new item, and the known one that it is as good as, if any."""
    pairs = value.items() if isinstance(value, Mapping) else ((n, None) for n in as_list(value))
    return {
        _text(flag, _text(flag, name).strip()): None if like is None else _text(flag, like)
        for name, like in pairs
    }


def _grades(flag: str, value: object) -> dict[str, list[str]]:
    """Each column's words, lowest first, from a mapping or from texts such as `A=poor<good`."""
    stated = dict(value) if isinstance(value, Mapping) else {}
    for text in () if isinstance(value, Mapping) else (_text(flag, t) for t in as_list(value)):
        column, _, scale = text.partition("=") if "=" in text else ("", "", text)
        if column and not re.search("[<>]", scale):
            forms = "Condition=poor<fair<good, or for a grid as no<maybe<yes"
            raise InputError(f"{flag} is {quoted(text)}; write it as {forms}")
        stated[column.strip()] = scale
    grades = {}
    for column, words in stated.items():
        if isinstance(words, str):
            rising = words.split("<") if "<" in words else reversed(words.split(">"))
            words = [word.strip() for word in rising]
        if not isinstance(words, Iterable) or isinstance(words, set | frozenset | Mapping | bytes):
            raise InputError(f"the grades of {quoted(column)} must be a list, lowest first")
        grades[column and _text(flag, column)] = listed = [_text(flag, word) for word in words]
        if not listed or len({word.casefold() for word in listed}) < len(listed):
            raise InputError(f"the grades of {quoted(column)} must each be listed once")
    return grades
