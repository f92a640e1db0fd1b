"""From the page's form to a question, or to the ballot for it."""

import json
from collections.abc import Hashable, Mapping

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import Figure, as_figure
from fairposet.page import limits
from fairposet.page.amounts import item_values, item_weights
from fairposet.page.form import INCOMPLETE, FieldError, Form, blaming
from fairposet.page.people import chosen_people
from fairposet.page.reading import read_parts
from fairposet.page.rule_rows import rule_arguments
from fairposet.question.asking import Asked, ask
from fairposet.question.parts import Parts, Preferences
from fairposet.question.people import name_agents, parse_agents
from fairposet.report.ballot import ballot_html
from fairposet.solver.parameters import DEFAULT_TIME_LIMIT
from fairposet.stored.saved_question import earlier_division


def time_limit(form: Form) -> float:
    with blaming("time_limit"):
        seconds = float(as_figure(form.text("time_limit") or DEFAULT_TIME_LIMIT, "The time limit"))
        if not 0 < seconds <= limits.SOLVE_SECONDS:
            raise InputError(
                f"Allow more than 0 and up to {limits.SOLVE_SECONDS} seconds. For longer, use "
                "'fairposet solve' in a terminal."
            )
    return seconds


def asked_on(form: Form, parts: Parts) -> Asked:
    people = chosen_people(form, parts.preferences)
    terms = {
        "objective": form.text("objective") or "max",
        "minimal": bool(form.text("minimal")),
        "seed": form.whole_number("seed") or 0,
        "at_most": _figure(form, "at_most"),
        "within": _figure(form, "within", "%"),
        "weights": item_weights(form, parts),
        "values": item_values(form, parts),
        "keep": _earlier(form, parts.preferences),
        "title": form.text("title"),
        "note": note_text(form),
        **rule_arguments(form, parts.preferences, people or list(parts.preferences.own)),
    }
    try:
        return ask(parts, people, **terms)
    except InputError as error:
        raise FieldError("agents", error) if error.notice.kind == "no list" else error from None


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


def ballot_page(form: Form) -> bytes:
    things = read_parts(form).preferences.things
    with blaming("agents"):
        agents = parse_agents(typed) if (typed := form.text("agents")) else None
        people = name_agents(agents) if isinstance(agents, list) else ()
    page = ballot_html(things, people, form.text("title"), note_text(form))
    return page.encode(errors="replace")
