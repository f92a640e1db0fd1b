"""What `check` reports, and the premises that its verdict holds under."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fairposet.common.fields import texts
from fairposet.common.words import joined, person_name
from fairposet.question.orders.graph import PreferenceGraph, Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.record import Record
from fairposet.question.rules.table import rules_to_json

_NAMED = 8


@dataclass(frozen=True)
class CheckReport:
    """False when the result is refuted. `reasons` says why, or what could not be confirmed.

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


def premises_of(preferences: Preferences, record: Record) -> dict[str, Any]:
    rules = rules_to_json(record.rules)
    reading = dict(getattr(preferences, "input", None) or {})
    if (record.input or {}).get("own") and reading_of(preferences).rankings:
        reading["own"] = True
    return {
        "agents": texts(record.allocation),
        "missing_agents": _left_out(preferences, record),
        "item_count": record.item_count,
        "objective": record.objective,
        "value": record.value,
        "at_most": record.at_most,
        "weights": rules.pop("weights"),
        "rules": rules,
        "values": {str(item): amount for item, amount in record.values.items()},
        "within": record.within,
        "reading": reading,
        "adjusted": record.adjusted,
        "lot_checked": False,
    }


def warnings_about(premises: Mapping[str, Any]) -> tuple[str, ...]:
    warnings = []
    if missing := premises["missing_agents"]:
        names = joined([person_name(person) for person in missing[:_NAMED]], len(missing))
        verb = "is" if len(missing) == 1 else "are"
        warnings.append(f"{names} {verb} in the preferences, but missing from the result")
    weightless = sum(not weight for weight in premises["weights"].values())
    if weightless == premises["item_count"]:
        warnings.append("every item has the weight 0, so any division is optimal")
    return tuple(warnings)


def _left_out(preferences: Preferences, record: Record) -> list[str]:
    """Those who only ranked, such as judges, are missed only if others of them take part."""
    present = set(texts(record.allocation))
    if isinstance(preferences, PreferenceGraph):
        known = texts(reading_of(preferences).rankings or ())
        known = [] if present.isdisjoint(known) else known
    else:
        known = texts(preferences) if isinstance(preferences, Mapping) else []
    return [person for person in known if person not in present]
