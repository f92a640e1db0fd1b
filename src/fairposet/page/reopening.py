"""From a saved question back to the page's tables, and to a round if its division holds."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from itertools import count, islice
from typing import Any, cast

from fairposet.checking.checker import verify
from fairposet.common.errors import InputError
from fairposet.common.notices import printable
from fairposet.common.words import counted, people, stopped
from fairposet.page import limits
from fairposet.page.draft import (
    Draft,
    Row,
    blank_draft,
    common_order,
    listed_in,
    packed,
    typed_amount,
)
from fairposet.page.rounds import HEADING, pairs_of, round_of
from fairposet.question.fingerprint import digest_of
from fairposet.question.matching import Matcher
from fairposet.question.orders.editing import has_ties
from fairposet.question.parts import SourceFile
from fairposet.question.question import Question
from fairposet.question.rules.shapes import LimitRule
from fairposet.report.remarks import fingerprint_line
from fairposet.solver.challenge import challenge
from fairposet.stored.saved_question import Saved, from_bytes


def reopened(file: SourceFile) -> dict[str, Any]:
    saved = from_bytes(cast(bytes, file.content), printable(file.name))
    record, question = saved.record, saved.record._asked
    if record.item_count > limits.THINGS:
        raise limits.too_large(f"up to {limits.THINGS:,} things")
    size = f"{counted(record.item_count, 'thing')} and {people(len(question.people))}"
    changes, shown, earlier = [f"Opens a question with {size}, in place of this one."], None, None
    if record.status == "unknown":
        earlier = record.kept and pairs_of(record.kept)
    elif (report := verify(saved.parts, record, challenge)).valid:
        warnings = (f"Warning: {warning}." for warning in report.warnings)
        said = [report.headline, *report.reasons, *warnings, fingerprint_line(record)]
        verdict = " ".join(["Checked.", *map(stopped, said)])
        shown = round_of(saved) | {"verdict": verdict, "is_agreed": record.adjusted}
        changes.append(verdict)
    else:
        changes.append(
            f"The division in this file does not pass the check, and is not shown: "
            f"{report.reasons[0]}. Choose Divide to work it out again."
        )
    heading = {name: getattr(record, name) for name in HEADING}
    return {
        "question": draft_of(saved),
        "opened": {"heading": heading, "round": shown},
        "earlier": earlier,
        "changes": changes,
        "summary": f"Opened {printable(file.name)}",
        "sources": [{"is_question": True}],
        "is_ready": True,
    }


def draft_of(saved: Saved) -> Draft:
    question = saved.record._asked
    fresh = count(1)
    things = {thing: next(fresh) for thing in question.preferences.things}
    persons = {person: next(fresh) for person in question.people}

    def cells(name: Hashable, currency: str = "", **columns: Mapping[Any, Any]) -> Row:
        held = ((field, column[name]) for field, column in columns.items() if name in column)
        return {
            field: one if isinstance(one, str) else typed_amount(one, currency)
            for field, one in held
        }

    def answer(person: Hashable) -> Row:
        if (graph := question.lists.get(person)) is None:
            return {}
        if (tiers := listed_in(graph)) is None:
            return {"graph": packed(graph, things)}
        return {"list": [[things[thing] for thing in tier] for tier in tiers]}

    seconds = min(saved.time_limit or limits.SOLVE_SECONDS, limits.SOLVE_SECONDS)
    terms = {name: getattr(question, name) for name in ("objective", "unwanted", "seed")} | {
        "ties": question.ties if question.ties == "either" else None,
        "minimal": "yes" if question.minimal else None,
        "within": question.within,
        "at_most": question.at_most,
        "method": saved.method,
        "time_limit": f"{float(seconds):g}",
    }
    weights = {
        question.preferences.names.match(k, ""): v for k, v in question.rules.weights.items()
    }
    draft = blank_draft() | {
        "things": [
            {"id": number, "name": str(thing)}
            | cells(thing, question.currency, value=question.values)
            | cells(thing, weight=weights)
            | ({"places": str(question.places[thing])} if thing in question.places else {})
            for thing, number in things.items()
        ],
        "people": [
            {"id": number, "name": str(person)}
            | cells(person, question.currency, advance=question.advance)
            | cells(person, entitlement=question.entitlement)
            | answer(person)
            for person, number in persons.items()
        ],
        "rules": [row | {"id": next(fresh)} for row in _rule_rows(question, persons, things)],
        "terms": {name: str(value) for name, value in terms.items() if value is not None},
        "next": next(fresh),
    }
    return draft | _judging(draft, question, things)


def _judging(draft: Draft, question: Question, ids: Mapping[Hashable, int]) -> Draft:
    """An order that follows from the lists or the values goes on following them."""
    common = question.preferences.common
    if common is None:
        return {"judged": "own"}
    if not any(True for _ in islice(common.pairs(), 1)) and not has_ties(common):
        return {}
    for judged in ("agreed", "value"):
        with suppress(InputError):
            derived = common_order(draft | {"judged": judged}, question.values)
            if derived is not None and digest_of(derived) == digest_of(common):
                return {"judged": judged}
    return {"order": packed(common, ids)}


def _rule_rows(
    question: Question, persons: Mapping[Hashable, int], things: Mapping[Hashable, int]
) -> Iterator[Row]:
    roster, names = Matcher(question.people), question.preferences.names
    conditions = question.rules.conditions()
    for rule in conditions:
        whom: list[Any] = [persons[roster.match(one, "a rule")] for one in rule.people]
        if isinstance(rule, LimitRule) and rule.others:
            own = [other for other in conditions if other.key == rule.key and other is not rule]
            # A row cannot exempt someone, so the limit then goes to each of the others by name.
            others = [one for one in persons.values() if one not in whom]
            whom = [] if len(own) == len(whom) else others
            if not whom and len(own) != len(rule.people):
                continue
        items = [things[names.match(item, "a rule")] for item in rule.items]
        number = str(rule.count) if "count" in rule.parts else ""
        for person in whom or [""]:
            yield {"kind": rule.key, "person": person, "items": items, "count": number}
