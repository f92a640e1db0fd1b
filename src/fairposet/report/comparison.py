"""A division that someone proposes, scored beside the one that was computed."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from fairposet.common.figures import Figure
from fairposet.common.words import item_list, number, shown, with_rest
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.prose import Block, Bullets, Section, Table, line_width, listed, section_text
from fairposet.report.verdict import difference, measure, missed, rivals
from fairposet.stored import exact_json
from fairposet.stored.result_file import to_dict, to_json

_MOST_PEOPLE = 200
_MOST_LINES = 20
_NAMED_UNALLOCATED = 8


@dataclass(frozen=True)
class Comparison:
    """`proposal` is another answer to the question of `record`, as `adjusting.scored` gives it."""

    record: Record
    proposal: Record
    # One sentence for each rule that the proposal breaks.
    broken_rules: list[str]


def comparison_section(comparison: Comparison) -> Section:
    record, proposal, broken = comparison.record, comparison.proposal, comparison.broken_rules
    columns = {"Proposed": proposal}
    if record.value is not None:
        found = "Optimal" if record.status == "optimal" else "Best found"
        columns["Agreed" if record.adjusted else found] = record
    unit = "points" if record.rules.weights else "items"
    blocks: list[Block] = [f"Dissatisfaction, in {unit} missed:", _figures(columns)]
    if proposal.totals:
        blocks += [
            "Total value (gaps are per share):"
            if proposal.bundles or proposal.entitlement
            else "Total value:",
            _totals(columns),
        ]
        lead, lines = ledger.payments(proposal, _MOST_LINES)
        blocks += listed(lead and f"With the proposal, {lead[0].lower()}{lead[1:]}", lines)
    if (held := _guarantees(columns)).rows:
        blocks.append(held)
    if broken:
        lines = with_rest(broken[:_MOST_LINES], len(broken))
        blocks.append(Bullets("The proposal breaks the rules:", lines))
    if proposal.unallocated:
        names = item_list(proposal.unallocated, _NAMED_UNALLOCATED)
        blocks.append(f"The proposal gives {names} to nobody.")
    return Section(
        "The proposal, compared", [*blocks, _judgement(comparison), *_other_aims(comparison)]
    )


def comparison_text(comparison: Comparison) -> str:
    return section_text(comparison_section(comparison), line_width())


def comparison_json(comparison: Comparison) -> str:
    """The proposal's figures, with exact digits, and under `result` the usual result object."""
    proposal = comparison.proposal
    stored = to_dict(proposal)
    fields = {
        "value": proposal.value,
        "dissatisfaction": {str(key): figure for key, figure in proposal.dissatisfaction.items()},
        "unallocated": stored["unallocated"],
        "broken_rules": comparison.broken_rules,
    }
    if proposal.totals:
        fields["totals"] = {str(person): total for person, total in proposal.totals.items()}
    fields |= {key: stored[key] for key in ("payments", "moved", "guarantees") if key in stored}
    lines = [f'  "{key}": {exact_json.encode(field)}' for key, field in fields.items()]
    result = to_json(comparison.record).strip().replace("\n", "\n  ")
    return "{\n" + ",\n".join([*lines, f'  "result": {result}']) + "\n}"


def _by_person(
    columns: dict[str, Record], cell: Callable[[Record, Hashable], str], footer: Sequence[str] = ()
) -> Table:
    proposal = columns["Proposed"]
    people = list(proposal.allocation)
    if len(people) > _MOST_PEOPLE:
        people.sort(key=proposal.dissatisfaction.__getitem__, reverse=True)
    rows = [
        [shown(person), *(cell(record, person) for record in columns.values())]
        for person in people[:_MOST_PEOPLE]
    ]
    if len(people) > len(rows):
        rows.append([f"and {len(people) - len(rows):,} more", *[""] * len(columns)])
    return Table(["Person", *columns], rows, 1, footer)


def _figures(columns: dict[str, Record]) -> Table:
    label = "Total" if columns["Proposed"].objective == "sum" else "Largest"
    footer = [label, *(number(record.value or 0) for record in columns.values())]
    return _by_person(columns, lambda record, who: number(record.dissatisfaction[who]), footer)


def _totals(columns: dict[str, Record]) -> Table:
    amount = ledger.in_currency(*columns.values())
    return _by_person(columns, lambda record, who: amount(record.totals.get(who, 0)))


def _guarantees(columns: dict[str, Record]) -> Table:
    amount = ledger.in_currency(*columns.values())

    def cell(aim: str, flaw: Figure | None) -> str:
        if flaw is None:
            return "–"
        if isinstance(flaw, bool):
            return "yes" if flaw else "no"
        return amount(flaw) if "totals" in aim else number(flaw)

    flaws = [_flaws(record) for record in columns.values()]
    rows = [
        [aim.capitalize(), *(cell(aim, each[aim]) for each in flaws)]
        for aim in flaws[0]
        if any(each[aim] is not None for each in flaws)
    ]
    return Table(["Other aims", *columns], rows, 1)


def _flaws(record: Record) -> dict[str, Figure | None]:
    """The guarantees, put so that less is better. None where one was not counted."""
    held = record.guarantees

    def fails(claim: bool | None) -> bool | None:
        return None if claim is None else not claim

    return {
        "items moved": None if record.moved is None else len(record.moved),
        "gap between totals": held.total_gap,
        "a swap that both sides want": fails(held.no_swap),
        "a thing kept from one who listed it": fails(held.no_gift),
        "envy beyond one item": fails(held.envy_free_up_to_one),
        "a bundle beaten item for item": fails(held.unbeaten),
        "gap between rank scores": held.rank_score_gap,
    }


def _other_aims(comparison: Comparison) -> list[Block]:
    """So that a good figure does not pass for a good division."""
    if comparison.broken_rules:
        return []
    ours, theirs = _flaws(comparison.record), _flaws(comparison.proposal)
    pairs = [
        (aim, ours[aim] or 0, flaw)
        for aim, flaw in theirs.items()
        if flaw is not None and ours[aim] is not None
    ]
    worse = [aim for aim, our, their in pairs if their > our]
    better = [aim for aim, our, their in pairs if their < our]
    return [
        f"Among the other aims, it does {how} on: {'; '.join(aims)}."
        for how, aims in (("worse", worse), ("better", better))
        if aims
    ]


def _judgement(comparison: Comparison) -> str:
    record, proposal = comparison.record, comparison.proposal
    if comparison.broken_rules:
        return "A division that breaks a rule is not allowed, whatever its figures."
    if record.value is None or proposal.value is None:
        return "The proposal meets the rules. The search found no division to compare it with."
    if proposal.status == "optimal":
        lower = f"no {rivals(record)} has a lower {measure(record)}"
        return f"The proposal is optimal: {lower}."
    other = "the agreed division" if record.adjusted else "the best division found"
    if proposal.value > record.value:
        return (
            f"The proposal does worse: its {measure(record)} is {missed(record, proposal.value)}, "
            f"which is {number(difference(proposal.value, record.value))} more than it need be."
        )
    if proposal.value < record.value:
        return f"The proposal has a lower {measure(record)} than {other}."
    ours, theirs = (sorted(r.dissatisfaction.values(), reverse=True) for r in (record, proposal))
    if record.objective != "leximin" or (ours == theirs and not record.bundles):
        return f"The proposal does as well as {other}, which is not proved best."
    if record.status == "optimal" or (theirs > ours and not record.bundles):
        return "The proposal does as well for the worst-off, but worse for someone after them."
    after = "" if record.bundles else ", and better for someone after them"
    return f"The proposal does as well for the worst-off as {other}{after}."
