"""From a saved question back to the page's tables, and to a round if its division holds."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any, cast

from fairposet.checking.checker import verify
from fairposet.common.errors import InputError
from fairposet.common.notices import printable
from fairposet.common.words import counted, people, stopped
from fairposet.page import limits
from fairposet.page.draft import Draft, Row, add_row, blank_draft, common_order, typed_amount
from fairposet.page.graphs import compares, listed_in, packed
from fairposet.page.rounds import HEADING, pairs_of, round_of
from fairposet.question.fingerprint import digest_of
from fairposet.question.matching import Matcher
from fairposet.question.parts import SourceFile
from fairposet.question.question import Question
from fairposet.question.record import Record
from fairposet.report.remarks import fingerprint_line
from fairposet.solver.challenge import challenge
from fairposet.stored.saved_question import from_bytes


def reopened(file: SourceFile) -> dict[str, Any]:
    record = from_bytes(cast(bytes, file.content), printable(file.name))
    limits.require_few_things(record.item_count)
    size = f"{counted(record.item_count, 'thing')} and {people(len(record.allocation))}"
    changes, shown, earlier = [f"Opens a question with {size}, in place of this one."], None, None
    if record.status == "unknown":
        earlier = record.kept and pairs_of(record.kept)
    elif (report := verify(record.parts, record, challenge)).valid:
        warnings = (f"Warning: {warning}." for warning in report.warnings)
        said = [report.headline, *report.reasons, *warnings, fingerprint_line(record)]
        verdict = " ".join(["Checked.", *map(stopped, said)])
        shown = round_of(record) | {"verdict": verdict, "is_agreed": record.adjusted}
        changes.append(verdict)
    else:
        changes.append(
            f"The division in this file does not pass the check, and is not shown: "
            f"{report.reasons[0]}. Choose Divide to work it out again."
        )
    heading = {name: getattr(record, name) for name in HEADING}
    return {
        "question": draft_of(record),
        "opened": {"heading": heading, "round": shown},
        "earlier": earlier,
        "changes": changes,
        "summary": f"Opened {printable(file.name)}",
        "sources": [{"is_question": True}],
        "is_ready": True,
    }


def draft_of(record: Record) -> Draft:
    question, draft = record._asked, blank_draft()
    names, currency = question.preferences.names, question.currency
    things = {one: add_row(draft, "things", name=str(one)) for one in question.preferences.things}
    persons = {one: add_row(draft, "people", name=str(one)) for one in question.people}
    ids = {thing: row["id"] for thing, row in things.items()}
    weights = {names.match(thing, ""): weight for thing, weight in question.rules.weights.items()}
    _fill(things, "value", question.values, currency)
    _fill(things, "weight", weights)
    _fill(things, "places", question.places)
    _fill(persons, "advance", question.advance, currency)
    _fill(persons, "entitlement", question.entitlement)
    for person in persons.keys() & question.lists.keys():
        if (tiers := listed_in(graph := question.lists[person])) is None:
            persons[person]["graph"] = packed(graph, ids)
        else:
            persons[person]["list"] = [[ids[thing] for thing in tier] for tier in tiers]
    _add_rules(draft, question, ids)
    method, seconds = record._effort
    seconds = min(seconds or limits.SOLVE_SECONDS, limits.SOLVE_SECONDS)
    stated = ("objective", "unwanted", "seed", "within", "at_most")
    terms = {name: getattr(question, name) for name in stated} | {
        "ties": question.ties if question.ties == "either" else None,
        "minimal": "yes" if question.minimal else None,
        "method": method,
        "time_limit": f"{float(seconds):g}",
    }
    draft["terms"] = {name: str(value) for name, value in terms.items() if value is not None}
    return draft | _judging(draft, question, ids)


def _fill(
    rows: Mapping[Hashable, Row], field: str, column: Mapping[Any, Any], currency: str = ""
) -> None:
    for name in rows.keys() & column.keys():
        cell = column[name]
        rows[name][field] = cell if isinstance(cell, str) else typed_amount(cell, currency)


def _judging(draft: Draft, question: Question, ids: Mapping[Hashable, int]) -> Draft:
    """An order that follows from the lists or the values goes on following them."""
    common = question.preferences.common
    if common is None:
        return {"judged": "own"}
    if not compares(common):
        return {}
    for judged in ("agreed", "value"):
        with suppress(InputError):
            derived = common_order(draft | {"judged": judged}, question.values)
            if derived is not None and digest_of(derived) == digest_of(common):
                return {"judged": judged}
    return {"order": packed(common, ids)}


def _add_rules(draft: Draft, question: Question, things: Mapping[Hashable, int]) -> None:
    persons = [row["id"] for row in draft["people"]]
    roster, names = Matcher(question.people), question.preferences.names
    conditions = question.rules.conditions()
    for rule in conditions:
        whom: list[Any] = [persons[roster.require(one, "a rule")] for one in rule.people] or [""]
        if rule.others and rule.people:
            own = [other for other in conditions if other.key == rule.key and other is not rule]
            # A row cannot exempt someone, so the limit then goes to each of the others by name.
            whom = [""] if len(own) == len(whom) else [one for one in persons if one not in whom]
        items = [things[names.match(item, "a rule")] for item in rule.items]
        number = str(rule.count) if "count" in rule.parts else ""
        for person in whom:
            add_row(draft, "rules", kind=rule.key, person=person, items=items, count=number)
