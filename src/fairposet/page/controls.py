"""The page's words for each option, in its form and in messages."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, Option
from fairposet.page.form import TYPED, FieldError
from fairposet.question.rules.table import KINDS
from fairposet.reading.options import CHOICES
from fairposet.solver.run import METHODS


class Control(NamedTuple):
    """`choices` maps each value to its words; the first is the default."""

    label: str
    choices: Mapping[str, str] = {}


_DETECT = {"": "Work it out"}
READING = {
    "format": Control(
        "Format",
        _DETECT
        | {name: name for name in CHOICES["format"]}
        | {
            "text": "Typed comparisons",
            "csv": "CSV table",
            "tsv": "Table with tabs",
            "xlsx": "Workbook",
            "rankings": "Rankings",
            "preflib": "PrefLib",
            "dot": "DOT",
            "graphml": "GraphML",
            "gml": "GML",
            "json": "JSON",
        },
    ),
    "cycles": Control("Cycles", {"error": "Point them out", "tie": "Treat as ties"}),
    "missing": Control(
        "Blank cells",
        {"error": "Point them out", "drop": "Leave the item out", "worst": "Count as worst"},
    ),
    "unranked": Control("Unranked items", {"bottom": "Rank last", "ignore": "No opinion"}),
    "best": Control(
        "Best numbers", _DETECT | {"low": "Low, as in ranks", "high": "High, as in scores"}
    ),
    "rankers": Control(
        "People in a grid", _DETECT | {"rows": "A row each", "columns": "A column each"}
    ),
    "exact_names": Control(
        "Spellings", {"": "Tidy: Piano and piano are one", "yes": "Exactly as typed"}
    ),
    "header": Control("First row", _DETECT | {"yes": "Is a header", "no": "Is data"}),
    "decimal": Control("Decimal mark", _DETECT | {"point": "Point", "comma": "Comma"}),
    "date_order": Control(
        "Dates", _DETECT | {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
    ),
    "name": Control("Name items by"),
    "sheet": Control("Sheet"),
    "separator": Control("Separator"),
    "encoding": Control("Encoding"),
}
COLUMN_ROLES = {
    "maximize": "More is better",
    "minimize": "Less is better",
    "name": "The item’s name",
    "better": "Better of a pair",
    "worse": "Worse of a pair",
}
# Reading options that have a place of their own on the page.
PLACED = {
    "own": Control("Judge each person by their own ranking"),
    "add": Control("Add an item"),
    "remove": Control("Items that are gone"),
    "items": Control("Divide everything that this lists"),
    "grades": Control("Order of the words"),
    "quantity": Control("Column that counts copies"),
    "values": Control("What items are worth"),
}
SOLVING = {
    "agents": Control("People"),
    "within": Control("Totals may differ by"),
    "keep": Control("Stay close to an earlier division"),
    "weights": Control("Weights"),
    "at_most": Control("Can it be at most…"),
    "time_limit": Control("Time limit"),
    "seed": Control("Seed for the draw"),
    "method": Control("Method", {method: method for method in METHODS} | {"auto": "Automatic"}),
}
# The controls whose field is the id of something else on the page.
IDS = {"best": "best-numbers"}
_CONTROLS = {role: Control(words) for role, words in COLUMN_ROLES.items()}
_CONTROLS |= {key: Control(kind.label.rstrip(":")) for key, kind in KINDS.items()}
_CONTROLS |= READING | PLACED | SOLVING
_FIELD_OF = {role: "columns" for role in COLUMN_ROLES if role not in READING}
_FIELD_OF |= dict.fromkeys(KINDS, "rules") | {
    "grades": "columns",
    "values": "worth",
    "items": "worth",
}
_FIELD_OF |= IDS
_GROUPS = {"columns": "Columns", "rules": "Promises and limits"}


def in_page_words(notice: Notice) -> tuple[str, dict[str, str]]:
    """The message with controls named for its options, and the label of each such field."""
    named: dict[str, str] = {}

    def control(option: Option) -> str:
        label, choices = _CONTROLS.get(option.name, Control(option.name))
        field = _FIELD_OF.get(option.name, option.name)
        named[field] = _GROUPS.get(field, label)
        value = (
            {True: "yes", False: "no"}.get(option.value)
            if isinstance(option.value, bool)
            else option.value
        )
        if value is not None and value in choices:
            return f"“{label}: {choices[value]}”"
        return f"“{label}: {value}”" if isinstance(option.value, str) else f"“{label}”"

    message = notice.worded(control).removeprefix(f"{TYPED}: ").removeprefix(f"{TYPED}, ")
    first, space, rest = message.partition(" ")
    return (
        first.capitalize() if first.isalpha() and first.islower() else first
    ) + space + rest, named


def describe(error: InputError) -> dict[str, Any]:
    """An error as the page shows it: its words, its place, and the controls that may settle it."""
    message, named = in_page_words(error.notice)
    field = error.field if isinstance(error, FieldError) else None
    return {
        "message": message,
        "field": field or next(iter(named), None),
        "line": error.notice.line,
        "remedies": _remedies(named),
    }


def describe_notices(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    reworded = map(in_page_words, notices)
    return [{"message": message, "remedies": _remedies(named)} for message, named in reworded]


def _remedies(named: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"field": field, "label": label} for field, label in named.items()]
