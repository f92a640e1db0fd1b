"""From the page's form to the arguments of `solve`."""

import json
from collections.abc import Hashable, Mapping
from typing import Any

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import Figure, as_figure
from fairposet.page import limits
from fairposet.page.amounts import item_values, item_weights
from fairposet.page.form import INCOMPLETE, Form, blaming
from fairposet.page.people import chosen_people
from fairposet.page.rule_rows import rule_arguments
from fairposet.question.orders.graph import Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.result import DEFAULT_TIME_LIMIT
from fairposet.saved import earlier_division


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
    people = chosen_people(form, preferences)
    return {
        "agents": people,
        "objective": form.text("objective") or "max",
        "method": form.text("method") or "auto",
        "minimal": bool(form.text("minimal")),
        "time_limit": time_limit(form),
        "seed": form.whole_number("seed") or 0,
        "at_most": _figure(form, "at_most"),
        "within": _figure(form, "within", "%"),
        "weights": item_weights(form, preferences),
        "values": item_values(form, preferences),
        "keep": _earlier(form, preferences),
        "title": form.text("title"),
        "note": note_text(form),
        **rule_arguments(form, preferences, people or reading_of(preferences).rankings or ()),
    }


def note_text(form: Form) -> str:
    """A browser sends each line break as two characters."""
    return form.text("note").replace("\r\n", "\n")


def _figure(form: Form, field: str, unit: str = "") -> Figure | None:
    with blaming(field):
        return as_figure(typed, "This") if (typed := form.text(field).removesuffix(unit)) else None


def _earlier(form: Form, preferences: Preferences) -> Mapping[Hashable, list[Hashable]] | None:
    """The division on the page if that was sent, and otherwise the one in a file."""
    with blaming("keep"):
        if shown := form.text("kept"):
            try:
                return {
                    person: list(fields.names(items, "kept")) for person, items in json.loads(shown)
                }
            except (ValueError, TypeError, RecursionError):
                raise InputError(INCOMPLETE) from None
        upload = form.upload("keep")
        return upload and earlier_division(upload.file, preferences)
