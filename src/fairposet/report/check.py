"""What `fairposet check` prints: the verdict, and the whole question that it holds for."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from fairposet.checking.verdict import CheckReport
from fairposet.common.figures import Figure
from fairposet.common.words import (
    counted,
    item_list,
    item_name,
    joined,
    money,
    number,
    people,
    person_list,
    person_name,
    shown,
    with_rest,
)
from fairposet.question.parts import STAND_IN
from fairposet.question.record import Record
from fairposet.report.remarks import omissions, term_lines
from fairposet.report.sample import sample_lines
from fairposet.stored import exact_json

_UNCHECKED = "The lot is not checked: nothing here shows that the bundles were drawn with the seed."
_MOST_REASONS = 20
# Nobody reads through longer lists of names. Rules are all shown, as any one may be the trick.
_NAMED = 200
_OBJECTIVES = {
    "max": "the largest dissatisfaction",
    "sum": "the total dissatisfaction",
    "leximin": "the largest dissatisfaction, then the next largest, and so on",
}


def describe_check(verdict: CheckReport, record: Record | None) -> Iterator[str]:
    yield verdict.headline
    yield from _indented(with_rest(verdict.reasons[:_MOST_REASONS], len(verdict.reasons)))
    if verdict.premises.get("best_profile"):
        yield "It also proves that the next worst-off could do no better, and so on for everyone."
    yield from (f"Warning: {warning}." for warning in verdict.warnings)
    if record is not None:
        yield "The result answers this question. See that it is the one that you agreed on:"
        yield from _indented(_question(record, verdict.premises))
        yield _UNCHECKED


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def _question(record: Record, premises: Mapping[str, Any]) -> Iterator[str]:
    yield f"People: {person_list(list(record.allocation), _NAMED)}"
    yield f"Items: {record.item_count:,}"
    if premises["reading"].get("items") == STAND_IN:
        yield "  Those that nobody ranks are as the result has them: give --items to compare."
    yield f"Objective: {record.objective} ({_OBJECTIVES[record.objective]})"
    yield f"Value: {'none' if record.value is None else number(record.value)}"
    if record.at_most is not None:
        yield f"Asked: whether it can be at most {number(record.at_most)}"
    rules = record.rules.conditions()
    yield "Rules:" if rules else "Rules: none"
    yield from _indented(rule.sentence() for rule in rules)
    if record.places:
        yield f"Places: {_largest(dict(record.places))}"
    if record.ties == "either":
        yield "Ties: either of two tied things will do"
    yield from term_lines(record, _NAMED)
    yield f"Weights: {_weights(record)}"
    if record.values:
        within = "" if record.within is None else f", within {number(record.within)}%"
        yield f"Values: {_largest(record.values, record.currency)}{within}"
        source = premises["values_compared_with"]
        nothing = "  There was nothing to compare them with: give --values or --items."
        yield f"  They were compared with {source}." if source else nothing
    if record.kept is not None:
        yield f"Kept close to: an earlier division among {people(len(record.kept))}"
        for person, items in list(record.kept.items())[:_NAMED]:
            yield f"  {person_name(person)} had {item_list(items, _NAMED) or 'nothing'}"
        if not premises["kept_compared"]:
            yield "  There was nothing to compare it with: give --keep."
    if record.unallocated and record.value is not None:
        yield f"Nobody gets: {item_list(record.unallocated, _NAMED)}"
    if record.minimal:
        yield "Only the items that count were to be handed out."
    yield from omissions(record)
    if record._question is not None:
        yield "Preferences, as the saved question holds them:"
        yield from _indented(sample_lines(record._question.preferences, _NAMED, _NAMED))
    yield f"Read with: {_reading(premises['reading'])}"
    if record.adjusted:
        yield "People chose this division by hand."
    how = "drawn by lot" if record.drawn else "tied to their owners"
    yield f"Bundles: {how}, with seed {record.seed}"
    if premises["fingerprint"]:
        yield f"Fingerprint of the question: {premises['fingerprint']}"


def _weights(record: Record) -> str:
    weights = record.rules.weights
    if not weights:
        return "none, so every item counts 1"
    return _largest(weights) + ("; 1 for any other" if len(weights) < record.item_count else "")


def _largest(amounts: Mapping[Hashable, Figure], currency: str = "") -> str:
    first = sorted(amounts.items(), key=lambda pair: -pair[1])[:_NAMED]
    text = joined(
        [f"{item_name(item)} {money(one, currency)}" for item, one in first], len(amounts)
    )
    if len(amounts) > _NAMED and (zeros := sum(not amount for amount in amounts.values())):
        text += f"; 0 for {counted(zeros, 'item')}"
    return text


def _reading(options: Mapping[str, Any]) -> str:
    stated = [
        f"{key} {shown(exact_json.encode(value))}"
        for key, value in options.items()
        if value and key not in ("detected", "stated", "layouts") and value != STAND_IN
    ]
    return ", ".join(stated) or "no options"
