"""The page's words for each option, in its form and in messages."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, Option
from fairposet.page import limits
from fairposet.question.aims import DEFAULT_WITHIN
from fairposet.question.record import DEFAULT_TIME_LIMIT
from fairposet.question.rules.table import KINDS
from fairposet.reading.options import CHOICES
from fairposet.solver.run import METHODS

# The file name of typed text, which messages leave out.
TYPED = "<typed>"


class Control(NamedTuple):
    """`choices` maps each value to its words; the first is the default."""

    label: str
    choices: Mapping[str, str] = {}
    help: str = ""

    def described(self) -> dict[str, Any]:
        return self._asdict() | {"choices": list(self.choices.items())}


def _guessed(label: str, /, **choices: str) -> Control:
    return Control(label, {"": "Work it out"} | choices)


HOLDS = _guessed(
    "This holds",
    things="Things",
    people="People’s names",
    lists="People’s lists",
    order="Which is better than which",
    weights="Weights of things",
    earlier="An earlier division to stay close to",
)
READING = {
    "layout": _guessed(
        "Layout",
        choices="Things in the cells, best first",
        grid="Ranks or scores in the cells",
        long="A row for each person and thing",
        items="A row for each thing",
        pairs="A row for each comparison",
    ),
    "header_row": Control("Row of the headings"),
    "header": _guessed("Headings", yes="There are some", no="There are none"),
    "best": _guessed("Best numbers", low="Low, as in ranks", high="High, as in scores"),
    "rankers": _guessed("People in a grid", rows="A row each", columns="A column each"),
    "blank": Control("Means no answer", help="Words, with commas between them."),
    "cannot": Control("Means must not get", help="Words, with commas between them."),
    "format": _guessed("Format", **{name: name for name in CHOICES["format"]}),
    "cycles": Control("Cycles", {"error": "Point them out", "tie": "Treat as ties"}),
    "missing": Control(
        "Blank cells",
        {"error": "Point them out", "drop": "Leave the thing out", "worst": "Count as worst"},
    ),
    "unranked": Control("Unranked things", {"bottom": "Rank last", "ignore": "No opinion"}),
    "exact_names": Control(
        "Spellings", {"": "Tidy: Piano and piano are one", "yes": "Exactly as typed"}
    ),
    "decimal": _guessed("Decimal mark", point="Point", comma="Comma"),
    "date_order": _guessed("Dates", dmy="Day first", mdy="Month first", ymd="Year first"),
    "sheet": Control("Sheet"),
    "separator": Control("Separator"),
    "encoding": Control("Encoding"),
}
# Each role of a column is the option of `read` that names it.
ROLES = {
    "": "Not used",
    "person": "Person",
    "columns": "Choices or ranks",
    "name": "Thing",
    "rank": "Rank or score",
    "values": "Value",
    "places": "Places",
    "quantity": "Quantity",
    "maximize": "More is better",
    "minimize": "Less is better",
    "better": "Better of a pair",
    "worse": "Worse of a pair",
}
# Several columns can have one of these.
SHARED_ROLES = ("", "person", "columns", "maximize", "minimize")
ROLES_IN_LAYOUT = {
    "items": ("name", "values", "places", "quantity", "maximize", "minimize"),
    "choices": ("person", "columns"),
    "grid": ("person", "columns", "name"),
    "long": ("person", "name", "rank"),
    "pairs": ("better", "worse", "person"),
}
JUDGED = Control(
    "Judge people by",
    {
        "order": "The comparisons of things, if any",
        "value": "Value: a dearer thing is better",
        "own": "Each person’s own list",
        "agreed": "The order that all lists agree on",
    },
)
TERMS = {
    "What counts as fair": {
        "objective": Control(
            "Who misses as little as possible",
            {
                "max": "The worst-off person",
                "leximin": "The worst-off, then the next, and so on",
                "sum": "Everyone together",
            },
            "To miss a thing is to get neither it nor a better one.",
        ),
        "ties": Control("Of two tied things", {"both": "Both count", "either": "Either will do"}),
        "unwanted": Control(
            "Things that nobody listed", {"share": "Share them out", "leave": "Leave them out"}
        ),
        "minimal": Control("Hand out", {"": "Everything", "yes": "Only the things that count"}),
        "within": Control(
            "Totals may differ by",
            help=f"Percent of an even share, where lists count too. {DEFAULT_WITHIN} if empty.",
        ),
    },
    "Time and method": {
        "time_limit": Control(
            "Time limit",
            help=f"Seconds, up to {limits.SOLVE_SECONDS}. {DEFAULT_TIME_LIMIT:g} if empty.",
        ),
        "seed": Control("Seed for the draw", help="Another number, another draw."),
        "at_most": Control("Can it be at most…", help="A dissatisfaction. You get a yes or no."),
        "method": Control("Method", {method: method for method in METHODS} | {"auto": "Automatic"}),
    },
}
_CONTROLS = {
    **{role: Control(words) for role, words in ROLES.items()},
    **{key: Control(kind.label.rstrip(":")) for key, kind in KINDS.items()},
    **{name: control for group in TERMS.values() for name, control in group.items()},
    **READING,
    **dict.fromkeys(("items", "add", "remove"), Control("Things")),
    "own": Control(JUDGED.label, {"yes": JUDGED.choices["own"]}),
    "agents": Control("People"),
    "entitlement": Control("Share"),
    "advance": Control("Advance"),
    "weights": Control("Weight"),
    "grades": Control("Put these in order"),
    "keep": Control("When dividing again"),
    "show_lists": Control("Show everyone’s whole list"),
}


class PlacedError(InputError):
    """Bad input, with the id of its control on the page, such as `things-7-value`."""

    def __init__(self, at: str, message: object) -> None:
        super().__init__(message)
        self.at = at


@contextmanager
def blaming(at: str) -> Iterator[None]:
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(at, error.notice) from None


def _way_out(option: Option) -> dict[str, Any]:
    label, choices, _ = _CONTROLS.get(option.name, Control(option.name))
    value = option.value
    if isinstance(value, bool):
        value = "yes" if value else "no"
    words = label if value is None else f"{label}: {choices.get(value, value)}"
    if option.name in KINDS and value and value.isdecimal():
        words = f"Everyone {label} {value}"
    return {"option": option.name, "value": value, "label": words}


def in_page_words(notice: Notice) -> dict[str, Any]:
    """The message with controls named for its options, and those as its ways out."""
    message = notice.worded(lambda option: f"“{_way_out(option)['label']}”")
    first, space, rest = (
        message.removeprefix(f"{TYPED}: ").removeprefix(f"{TYPED}, ").partition(" ")
    )
    first = first.capitalize() if first.isalpha() and first.islower() else first
    ways = list(map(_way_out, dict.fromkeys(notice.ways_out)))
    return {"message": first + space + rest, "ways": ways}


def describe_notices(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    return list(map(in_page_words, dict.fromkeys(notices)))


def describe(error: InputError) -> dict[str, Any]:
    """An error as the page shows it: its words, its place, and what may settle it."""
    notice = error.notice
    described = in_page_words(notice) | {"line": notice.line}
    if notice.readings:
        message = "It is not clear how to read this. Choose a reading, or set the roles."
        readings = [{"options": one.options, "sample": one.sample} for one in notice.readings]
        described |= {"message": message, "ways": [], "readings": readings}
    if not isinstance(error, PlacedError):
        return described
    card = "people" if error.at == "term-own" else error.at.partition("-")[0]
    return described | {"at": error.at, "card": "terms" if card == "term" else card}
