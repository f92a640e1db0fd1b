"""A division that someone proposes, scored beside the one that was computed."""

import json
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from fairposet.errors import InputError, nearest_hint, quoted
from fairposet.figures import Figure
from fairposet.model.graph import Preferences
from fairposet.model.problem import NOBODY, make_problem
from fairposet.model.record import Record
from fairposet.model.scoring import Evaluation, broken_rules, evaluation, owner_array
from fairposet.report.verdict import difference, measure, rivals
from fairposet.stored.result_file import to_json
from fairposet.text.columns import line_width
from fairposet.text.prose import Block, Bullets, Section, Table, section_text
from fairposet.text.words import item_list, item_name, number, person_name, shown

_MOST_PEOPLE = 200
_MOST_RULES = 20
_NAMED_UNALLOCATED = 8


@dataclass(frozen=True)
class Comparison:
    record: Record
    proposal: Evaluation
    # One sentence for each rule that the proposal breaks.
    broken_rules: list[str]
    unallocated: list[Hashable]


def compare(
    record: Record, preferences: Preferences, proposal: Mapping[Hashable, Iterable[Hashable]]
) -> Comparison:
    """Score `proposal` under the record's objective, weights and rules."""
    problem = make_problem(preferences, list(record.allocation), record.objective, record.rules)
    by_text = {str(agent): agent for agent in problem.agents}
    for agent in proposal:
        if str(agent) not in by_text:
            hint = nearest_hint(agent, problem.agents)
            raise InputError(f"the proposal names {quoted(agent)}, who is not an agent here{hint}")
    owner = owner_array(problem, {by_text[str(agent)]: items for agent, items in proposal.items()})
    left = problem.names.of(np.flatnonzero(owner == NOBODY).astype(np.int32))
    broken = broken_rules(problem, owner, person_name, item_name)
    return Comparison(record, evaluation(problem, owner), broken, left)


def comparison_section(comparison: Comparison) -> Section:
    blocks: list[Block] = [_table(comparison)]
    if broken := comparison.broken_rules:
        rest = [f"and {len(broken) - _MOST_RULES:,} more"] if len(broken) > _MOST_RULES else []
        blocks.append(Bullets("The proposal breaks the rules:", broken[:_MOST_RULES] + rest))
    if comparison.unallocated:
        names = item_list(comparison.unallocated, _NAMED_UNALLOCATED)
        blocks.append(f"The proposal gives {names} to nobody.")
    return Section(
        "Each person's dissatisfaction in the proposal", [*blocks, _judgement(comparison)]
    )


def comparison_text(comparison: Comparison) -> str:
    return section_text(comparison_section(comparison), line_width())


def comparison_json(comparison: Comparison) -> str:
    """The proposal's figures, with exact digits, and under `result` the usual result object."""
    figures = comparison.proposal.dissatisfaction
    people = (f"{json.dumps(str(agent))}: {Decimal(figures[agent]):f}" for agent in figures)
    fields = {
        "value": f"{Decimal(comparison.proposal.value):f}",
        "dissatisfaction": "{" + ", ".join(people) + "}",
        "unallocated": json.dumps(list(map(str, comparison.unallocated))),
        "broken_rules": json.dumps(comparison.broken_rules),
        "result": to_json(comparison.record).strip().replace("\n", "\n  "),
    }
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in fields.items()) + "\n}"


def _table(comparison: Comparison) -> Table:
    record, proposal = comparison.record, comparison.proposal
    headings = ["Person", "Proposed"]
    columns = [proposal]
    if record.value is not None:
        headings.append("Fairest" if record.status == "optimal" else "Best found")
        columns.append(Evaluation(record.value, record.dissatisfaction))
    agents = list(record.allocation)
    if len(agents) > _MOST_PEOPLE:
        agents.sort(key=proposal.dissatisfaction.__getitem__, reverse=True)
    rows = [
        [shown(agent), *(number(column.dissatisfaction[agent]) for column in columns)]
        for agent in agents[:_MOST_PEOPLE]
    ]
    if len(agents) > len(rows):
        rows.append([f"and {len(agents) - len(rows):,} more", *[""] * len(columns)])
    label = "Total" if record.objective == "sum" else "Largest"
    return Table(headings, rows, 1, [label, *(number(column.value) for column in columns)])


def _judgement(comparison: Comparison) -> str:
    record, proposal = comparison.record, comparison.proposal
    if comparison.broken_rules:
        return "A division that breaks a rule is not allowed, whatever its figures."
    if record.value is None:
        return "The proposal meets the rules. The search found no division to compare it with."
    ours: list[Figure] = [record.value]
    theirs: list[Figure] = [proposal.value]
    if record.objective == "leximin":
        ours = sorted(record.dissatisfaction.values(), reverse=True)
        theirs = sorted(proposal.dissatisfaction.values(), reverse=True)
    if theirs < ours:
        return "The proposal is fairer than the best division that the search found."
    if theirs == ours:
        if record.status == "optimal":
            return f"The proposal is as fair as any {rivals(record)} can be."
        return "The proposal is as fair as the best division found, which is not proved best."
    if proposal.value == record.value:
        return (
            "The proposal does as well for the worst-off, but is less fair to someone after them."
        )
    return (
        f"The proposal is less fair: its {measure(record)} is {number(proposal.value)}, which is "
        f"{number(difference(proposal.value, record.value))} more than it need be."
    )
