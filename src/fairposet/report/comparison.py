"""A division that someone proposes, scored beside the one that was computed."""

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from fairposet.common.fields import changed_fields, written_fields
from fairposet.common.figures import Figure
from fairposet.common.words import item_list, number, shown, with_rest
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.prose import Block, Bullets, Section, Table, line_width, section_text
from fairposet.report.verdict import difference, measure, missed, rivals
from fairposet.stored.result_file import json_around, to_dict

_MOST_PEOPLE = 200
_MOST_LINES = 20
_NAMED_UNALLOCATED = 8


class Comparison(NamedTuple):
    """`proposal` is another answer to the question of `record`, as `adjusting.scored` gives it."""

    record: Record
    proposal: Record
    # One sentence for each rule that the proposal breaks.
    broken_rules: list[str]


def comparison_section(comparison: Comparison) -> Section:
    record, proposal, broken = comparison
    columns = {"Proposed": proposal}
    if record.value is not None:
        found = "Optimal" if record.status == "optimal" else "Best found"
        columns["Agreed" if record.adjusted else found] = record
    amount = ledger.in_currency(*columns.values())
    label = "Total" if proposal.objective == "sum" else "Largest"
    footer = [label, *(number(one.value or 0) for one in columns.values())]
    blocks: list[Block] = [
        f"Dissatisfaction, in {'points' if record.rules.weights else 'items'} missed:",
        _by_person(columns, lambda one, who: number(one.dissatisfaction[who]), footer),
    ]
    if proposal.totals:
        lead, lines = ledger.payments(proposal, _MOST_LINES)
        per_share = " (gaps are per share)" if proposal.bundles or proposal.entitlement else ""
        blocks += [
            f"Total value{per_share}:",
            _by_person(columns, lambda one, who: amount(one.totals.get(who, 0))),
            Bullets(lead and f"With the proposal, {lead[0].lower()}{lead[1:]}", lines),
        ]
    if (held := _guarantees(columns, amount)).rows:
        blocks.append(held)
    if broken:
        lines = with_rest(broken[:_MOST_LINES], len(broken))
        blocks.append(Bullets("The proposal breaks the rules:", lines))
    if proposal.unallocated:
        names = item_list(proposal.unallocated, _NAMED_UNALLOCATED)
        blocks.append(f"The proposal gives {names} to nobody.")
    if broken:
        blocks.append("A division that breaks a rule is not allowed, whatever its figures.")
    else:
        blocks += [_judgement(record, proposal), *_other_aims(record, proposal)]
    return Section("The proposal, compared", *blocks)


def comparison_text(comparison: Comparison) -> str:
    return section_text(comparison_section(comparison), line_width())


def comparison_json(comparison: Comparison) -> str:
    """The proposal's figures, with exact digits, and under `result` the usual result object."""
    record, proposal, broken = comparison
    stored, data = to_dict(proposal), written_fields(proposal, "value", "dissatisfaction")
    data |= {"unallocated": stored["unallocated"], "broken_rules": broken}
    data |= changed_fields(proposal, "totals")
    data |= {key: stored[key] for key in ("payments", "moved", "guarantees") if key in stored}
    return json_around(record, data).rstrip()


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


def _guarantees(columns: dict[str, Record], amount: Callable[[Figure], str]) -> Table:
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
    return Table(["Other aims", *columns], rows)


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


def _other_aims(record: Record, proposal: Record) -> Iterator[str]:
    """So that a good figure does not pass for a good division."""
    ours, theirs = _flaws(record), _flaws(proposal)
    counted = [aim for aim in ours if None not in (ours[aim], theirs[aim])]
    for how, differs in (("worse", operator.gt), ("better", operator.lt)):
        if aims := [aim for aim in counted if differs(theirs[aim] or 0, ours[aim] or 0)]:
            yield f"Among the other aims, it does {how} on: {'; '.join(aims)}."


def _judgement(record: Record, proposal: Record) -> str:
    if record.value is None or proposal.value is None:
        return "The proposal meets the rules. The search found no division to compare it with."
    if proposal.status == "optimal":
        return f"The proposal is optimal: no {rivals(record)} has a lower {measure(record)}."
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
