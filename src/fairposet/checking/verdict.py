"""What `check` reports, and the question that its verdict holds for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fairposet.common.fields import texts, written_fields
from fairposet.common.figures import Amounts, Figure
from fairposet.common.notices import printable, quoted
from fairposet.common.words import counted, money, number, person_list, with_rest
from fairposet.question.asking import Bundles, respelled, values_by_item
from fairposet.question.matching import Matcher
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS
from fairposet.question.parts import Parts
from fairposet.question.question import Question
from fairposet.question.record import Record
from fairposet.question.rules.table import rules_to_json

_NAMED = 8


@dataclass(frozen=True)
class CheckReport:
    """A verdict, false if the result is refuted. `reasons` says why, or what is unconfirmed.

    `premises` is the question that the result answers: a true answer to a rigged question is valid.
    """

    valid: bool
    optimality_confirmed: bool
    reasons: tuple[str, ...]
    premises: Mapping[str, Any] = field(default_factory=dict, compare=False)
    headline: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.valid


def refuted(*reasons: str) -> CheckReport:
    return CheckReport(False, False, reasons, headline="Refuted:")


def unconfirmed(headline: str, *reasons: str) -> CheckReport:
    """A result that is valid, and not shown to be optimal."""
    return CheckReport(True, False, reasons, headline=headline)


def compare_premises(
    question: Question, parts: Parts, record: Record, values: Amounts | None, keep: Bundles | None
) -> CheckReport:
    """Values that differ from the input's own are no fault, since a solve may have had others."""
    faults, warnings = [], []
    is_given, names = values is not None, question.preferences.names
    source = "the values given" if is_given else "the input's values"
    known = values_by_item(parts.values, names) if values is None else values
    if record.currency and not re.fullmatch(r"[^{}\d]*\{\}[^{}\d]*", record.currency):
        faults.append(f"{quoted(record.currency)} is no currency, and would change every amount")
    differences = _differences(record, known) if is_given or known else []
    if differences and is_given:
        faults += [f"{difference} in {source}" for difference in differences]
    elif differences and record.values:
        listed = "; ".join(with_rest(differences[:_NAMED], len(differences)))
        warnings.append(f"the result does not use {source}: {listed}")
    elif differences:
        warnings.append("the input has values, and the result uses none")
    stated = {str(item): count for item, count in record.places.items()}
    for item, count in parts.places.items():
        if count != (used := stated.get(str(item), 1)):
            places = counted(used, "place")
            faults.append(f"{quoted(item)} has {places} in the result, but {count:,} in the input")
    if parts.ties == "either" != record.ties:
        said = "either of two tied things will do"
        faults.append(f"the input says that {said}, and the result does not")
    if keep is not None:
        earlier = respelled(keep, question.people, names)
        if _holdings(earlier) != _holdings(question.kept or {}):
            faults.append("the result's earlier division is not the one that was given")
    if record.format_version > 2 and record.fingerprint != question.fingerprint:
        mismatch = (
            f"the result bears the fingerprint {printable(record.fingerprint)}, but these "
            f"preferences with its people, values and rules have {question.fingerprint}: "
            "something was changed since"
        )
        # A larger order has other fingerprints when it is written with other pairs.
        (faults if record.item_count <= MOST_CANONICAL_ITEMS else warnings).append(mismatch)
    compared = {
        "fingerprint": question.fingerprint,
        "values_compared_with": source if is_given or known else None,
        "kept_compared": keep is not None,
    }
    return CheckReport(not faults, False, tuple(faults), compared, warnings=tuple(warnings))


def _differences(record: Record, known: Amounts) -> list[str]:
    ours, theirs = ({str(item): each[item] for item in each} for each in (record.values, known))

    def amount(figure: Figure | None) -> str:
        return "nothing" if figure is None else number(figure)

    differences = [
        f"{quoted(item)} is valued at {amount(ours.get(item))}, but at {amount(theirs.get(item))}"
        for item in theirs | ours
        if ours.get(item) != theirs.get(item)
    ]
    if ours and theirs and known.currency and record.currency != known.currency:
        written, stated = (quoted(money(1, one)) for one in (record.currency, known.currency))
        differences.append(f"amounts are written as {written}, but as {stated}")
    return differences


def _holdings(division: Bundles) -> set[tuple[str, str]]:
    return {(str(item), str(person)) for person, items in division.items() for item in items}


def premises_of(question: Question, parts: Parts, record: Record) -> dict[str, Any]:
    rules, own = rules_to_json(record.rules), question.preferences.own
    reading = dict(parts.origin.input or {})
    if question.is_own and parts.preferences.common is not None:
        reading["own"] = True
    # Those who only ranked, such as judges, are missed only if others of them take part.
    present = Matcher(question.people).paired(own)
    missing = [who for who in own if who not in present] if present or question.is_own else []
    return {
        "fingerprint": None,
        "agents": texts(record.allocation),
        "missing_agents": texts(missing),
        **written_fields(record, "item_count", "objective", "value", "at_most"),
        "weights": rules.pop("weights"),
        "rules": rules,
        **written_fields(record, "values", "currency"),
        "values_compared_with": None,
        **written_fields(record, "within", "places", "entitlement", "advance"),
        **written_fields(record, "ties", "unwanted", "kept"),
        "kept_compared": False,
        **written_fields(record, "left_out", "unallocated", "minimal"),
        "reading": reading,
        "adjusted": record.adjusted,
        "lot_checked": False,
    }


def warnings_about(premises: Mapping[str, Any]) -> list[str]:
    warnings = []
    if missing := premises["missing_agents"]:
        names, verb = person_list(missing, _NAMED), "are" if missing[1:] else "is"
        warnings.append(f"{names} {verb} in the preferences, but missing from the result")
    weightless = sum(not weight for weight in premises["weights"].values())
    if weightless == premises["item_count"]:
        warnings.append("every item has the weight 0, so any division is optimal")
    return warnings
