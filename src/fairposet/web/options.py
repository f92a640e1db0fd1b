"""From the form's fields to the arguments of `read` and `solve`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from fairposet.api import DEFAULT_TIME_LIMIT
from fairposet.errors import InputError, quoted
from fairposet.figures import Figure, as_figure
from fairposet.formats import NameMatcher, read_bytes, read_weights
from fairposet.model.graph import AgentGraphs, PreferenceGraph, Preferences
from fairposet.model.people import name_agents, parse_agents
from fairposet.web import limits
from fairposet.web.controls import COLUMN_ROLES, READING
from fairposet.web.form import Form, Upload, blaming

_SWITCHES = ("header", "exact_names")
_CRITERIA = ("maximize", "minimize")


def preferences_upload(form: Form) -> Upload:
    upload = form.upload("preferences")
    if upload is None:
        raise InputError("Type a comparison such as piano > sofa, upload a file or try an example.")
    return upload


def reading_options(form: Form) -> dict[str, Any]:
    """Every option but the choice of columns."""
    given = {field: text for field in READING if (text := form.text(field))}
    return {field: text == "yes" if field in _SWITCHES else text for field, text in given.items()}


def read_preferences(form: Form) -> PreferenceGraph | AgentGraphs:
    with blaming("preferences"):
        options = reading_options(form) | _column_options(form)
        return read_bytes(*preferences_upload(form), **options)


def _column_options(form: Form) -> dict[str, Any]:
    chosen = form.rows("column", "role")
    options: dict[str, Any] = {}
    for role, words in COLUMN_ROLES.items():
        columns = [column for column, its_role in chosen if its_role == role]
        if len(columns) > 1 and role not in _CRITERIA:
            raise InputError(f"Only one column can be “{words}”.")
        if columns:
            options[role] = columns if role in _CRITERIA else columns[0]
    return options


def time_limit(form: Form) -> float:
    with blaming("time_limit"):
        seconds = float(as_figure(form.text("time_limit") or DEFAULT_TIME_LIMIT, "The time limit"))
        if not 0 < seconds <= limits.SOLVE_SECONDS:
            raise InputError(
                f"Allow more than 0 and up to {limits.SOLVE_SECONDS} seconds. For longer, use "
                "'fairposet solve' in a terminal."
            )
    return seconds


def solving_options(form: Form, preferences: Preferences) -> dict[str, Any]:
    people = _people(form, preferences)
    return {
        "agents": people,
        "objective": form.text("objective") or "max",
        "method": form.text("method") or "auto",
        "minimal": bool(form.text("minimal")),
        "time_limit": time_limit(form),
        "seed": form.whole_number("seed") or 0,
        "min_items": form.whole_number("min_items"),
        "max_items": form.whole_number("max_items"),
        "at_most": _at_most(form),
        "weights": _weights(form, preferences),
        **_rules(form, preferences, people),
    }


def _people(form: Form, preferences: Preferences) -> Iterable[Hashable]:
    typed = form.text("agents")
    with blaming("agents"):
        if not typed and not isinstance(preferences, Mapping):
            raise InputError("Name the people, as in Ann, Bo, Cy, or say how many they are.")
        agents = parse_agents(typed) if typed else None
        if not isinstance(preferences, Mapping):
            return name_agents(agents)
        if isinstance(agents, list):
            known = NameMatcher(preferences, "person")
            return name_agents(known.match(name, "In the preferences") for name in agents)
        if agents not in (None, len(preferences)):
            raise InputError(
                f"The preferences are those of {len(preferences)} people. Leave this empty, or "
                "name those who take part."
            )
        return tuple(preferences)


def _at_most(form: Form) -> Figure | None:
    with blaming("at_most"):
        return as_figure(typed, "This") if (typed := form.text("at_most")) else None


def _weights(form: Form, preferences: Preferences) -> dict[Hashable, Figure] | None:
    upload = form.upload("weights")
    with blaming("weights"):
        return upload and read_weights(
            upload.stream(), preferences, decimal=form.text("decimal") or None
        )


def _rules(form: Form, preferences: Preferences, people: Iterable[Hashable]) -> dict[str, Any]:
    rules: dict[str, list[tuple[Hashable, Hashable]]] = {"give": [], "forbid": []}
    with blaming("rules"):
        rows = form.rows("rule_agent", "rule_kind", "rule_item")
        if not rows:
            return rules
        persons, items = NameMatcher(people, "person"), NameMatcher.of_items(preferences)
        for number, (person, kind, item) in enumerate(rows, 1):
            place = f"Rule {number}"
            if kind not in rules:
                raise InputError(f"{place}: there is no kind {quoted(kind)}; reload the page")
            if person.strip() and item.strip():
                rules[kind].append((persons.match(person, place), items.match(item, place)))
            elif person.strip() or item.strip():
                raise InputError(f"{place} needs both a person and an item.")
    return rules
