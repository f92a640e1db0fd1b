"""A round: its division as solved, as moved by hand or as proposed, and its downloads.

The browser holds each round as the text of a saved question, and sends that with every call.
"""

import base64
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from threading import Event
from typing import Any

from fairposet.api import answered
from fairposet.common.errors import InputError
from fairposet.common.fields import texts
from fairposet.common.notices import printable
from fairposet.common.words import counted, item_name, number, person_name, with_rest
from fairposet.native import waiting
from fairposet.page.controls import TYPED, describe_notices
from fairposet.page.draft import answer_of, asked_in, parameters_of
from fairposet.page.finding import Finder
from fairposet.question.asking import Asked
from fairposet.question.parts import Preferences, SourceFile
from fairposet.question.record import RECORDED_TERMS, Record
from fairposet.reading.source import open_source
from fairposet.reading.spelling import tidy
from fairposet.reading.tables.per_item import item_columns, read_division
from fairposet.report import ledger
from fairposet.report.comparison import Comparison
from fairposet.report.guarantees import points_to_own
from fairposet.report.markup import colour_of
from fairposet.report.outputs import render
from fairposet.report.page import comparison_html, report_fragment
from fairposet.report.verdict import missed, rivals
from fairposet.solver.adjusting import scored
from fairposet.solver.recording import no_allocation_fields
from fairposet.solver.state import Progress
from fairposet.stored.saved_question import from_bytes, to_json

# What can change without a new division.
HEADING = {"title": "", "note": "", "show_lists": False}
_MOST_SENTENCES = 12

Request = Mapping[str, Any]


def pairs_of(division: Mapping[Hashable, Iterable[Hashable]]) -> list[tuple[str, list[str]]]:
    return [(str(person), texts(things)) for person, things in division.items()]


def round_of(record: Record) -> dict[str, Any]:
    return {
        "saved": to_json(record),
        "division": None if record.value is None else pairs_of(record.allocation),
        "notes": describe_notices(record._origin.notices),
    }


def _asked(request: Request) -> Asked:
    earlier: dict[str, list[str]] = {}
    for person, things in request.get("earlier") or ():
        earlier.setdefault(person, []).extend(things)
    more = HEADING | request.get("heading", {})
    return asked_in(request["question"], request.get("gone", ()), keep=earlier or None, **more)


def divide(request: Request, tell: Callable[..., None], stop: Event) -> dict[str, Any]:
    parameters = parameters_of(request["question"])
    with waiting.abandoned_on(stop):
        asked = _asked(request)

    def note(progress: Progress) -> None:
        text = (
            f"The best division so far has dissatisfaction {number(progress.value)}. "
            f"None can go below {number(progress.lower_bound)}. Still searching…"
        )
        tell(text, seconds=progress.seconds, limit=parameters.time_limit)

    tell("Looking for a first division…")
    return round_of(answered(asked, parameters, note, stop))


def download(content: bytes) -> dict[str, Any]:
    return {"file": base64.b64encode(content).decode()}


def save_undivided(request: Request) -> dict[str, Any]:
    """A saved question whose result says that no division is known."""
    draft = request["question"]
    # Lists that are still to come are empty while the rest is checked, and are then left out.
    silent = {one["name"] for one in draft["people"] if answer_of(one) is None}
    filled = [one | {"list": []} if one["name"] in silent else one for one in draft["people"]]
    is_awaiting = draft["judged"] == "own"
    question, origin = _asked(
        {**request, "question": draft | {"people": filled}} if is_awaiting else request
    )
    own = {who: graph for who, graph in question.lists.items() if who not in silent}
    parameters = parameters_of(draft)
    record = Record(
        **{name: getattr(question, name) for name in RECORDED_TERMS},
        **no_allocation_fields(question, parameters.method, None),
        kept=question.kept,
        rules=question.problem.rules,
        item_count=question.problem.size,
        input=origin.input,
        _effort=(parameters.method, parameters.time_limit),
        _fingerprint=question.fingerprint,
        _question=replace(question, preferences=replace(question.preferences, own=own), lists=own),
    )
    return download(to_json(record).encode())


def _moved(request: Request) -> Comparison:
    """The round as it was solved, beside itself after any moves."""
    saved = from_bytes(request["saved"].encode(), "the round")
    solved, moved = replace(saved, **HEADING | request["heading"]), request["division"]
    record, broken = scored(solved, dict(moved)) if moved else (solved, [])
    return Comparison(solved, record, broken)


def show(request: Request) -> dict[str, Any]:
    solved, record, broken = comparison = _moved(request)
    return {
        "report": "" if broken else report_fragment(record),
        "comparison": record is not solved and comparison_html(comparison),
        "figures": None if record.value is None else _figures(solved, record, broken),
        "offers_own": points_to_own(record),
        "phases": [
            ["" if cell is None else printable(cell) for cell in phase.values()]
            for phase in solved.statistics.get("phases", ())
        ],
    }


def save(request: Request) -> dict[str, Any]:
    _, record, broken = _moved(request)
    if broken:
        raise InputError(
            f"This division cannot be saved while it breaks a rule: {broken[0]}. Move the "
            "thing back, or drop the rule and divide again."
        )
    return download(render(request["kind"], record))


def propose(request: Request) -> dict[str, Any]:
    """The division with the proposed changes, scored beside the one that stands."""
    record = _moved(request).proposal
    if not request["text"].strip():
        raise InputError("Type a thing, a comma and who is to get it, as in: piano, Ann")
    file = SourceFile(TYPED, request["text"].encode(errors="replace"))
    things = Finder(record._asked.preferences.things, "thing")
    persons = Finder(record._asked.people, "person")
    header, column, _ = item_columns(open_source(file), things, ("person",), holds_numbers=False)
    typed = {tidy(cells[column]): line for line, cells in header.body() if tidy(cells[column])}
    meant = {name: things.one(name, f"Line {line}") for name, line in typed.items()}
    as_typed = Preferences(None, {}, list(meant))
    proposed = read_division(file, as_typed, earlier=True, has_places=bool(record.places))
    given: dict[Hashable, list[Hashable]] = {}
    for name, had in proposed.items():
        person = persons.one(re.sub(r"(?i)^person (?=\d+$)", "", str(name)), "In the proposal")
        given.setdefault(person, []).extend(meant[str(one)] for one in had)
    named, division, moves = set(meant.values()), {}, []
    for person, had in record.allocation.items():
        # A place in a thing that several can have is lost only by those whom the proposal names.
        shared = {one for one in had if person not in given and record.places.get(one, 1) > 1}
        new = given.get(person, [])
        division[person] = [one for one in had if one not in named or one in shared] + new
        moves += [
            f"{item_name(one)} goes to {person_name(person)}" for one in new if one not in had
        ]
    proposal, broken = scored(record, division)
    return {
        "comparison": comparison_html(Comparison(record, proposal, broken)),
        "moves": with_rest(moves[:_MOST_SENTENCES], len(moves)),
        "notes": describe_notices(proposed.notices),
        "division": pairs_of(proposal.allocation),
    }


def _figures(solved: Record, record: Record, broken: Sequence[str]) -> dict[str, Any]:
    """What changes with each move."""
    lead, payments = ledger.payments(record, _MOST_SENTENCES)
    now, before = _standings(record), _standings(solved)
    return {
        "people": [
            {
                "colour": colour_of(seat).fill,
                "figures": [
                    {"now": one, "before": one != other and other}
                    for one, other in zip(now[person], before[person], strict=True)
                ],
            }
            for seat, person in enumerate(solved.allocation)
        ],
        "verdict": _verdict(solved, record),
        "is_optimal": record.status == "optimal",
        "broken": with_rest(broken[:_MOST_SENTENCES], len(broken)),
        "payments": {"lead": lead, "lines": payments},
    }


def _standings(record: Record) -> dict[Hashable, list[str]]:
    amount = ledger.in_currency(record)
    return {
        person: [
            *([amount(record.totals.get(person, 0))] if record.values else []),
            counted(len(things), "thing"),
            f"misses {missed(record, record.dissatisfaction[person])}",
        ]
        for person, things in record.allocation.items()
    }


def _verdict(solved: Record, record: Record) -> str:
    """Short, since it stays in sight on a phone. The letter has the proof."""
    who = "between them, people" if record.objective == "sum" else "the worst-off"
    if record.status == "optimal":
        return f"Optimal: {who} cannot miss fewer in any {rivals(record)}."
    if solved.status == "optimal":
        return "No longer optimal, but you can agree on it."
    return "Not proved optimal."
