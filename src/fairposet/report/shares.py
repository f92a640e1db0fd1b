"""For each person: what they get, what it stands in for, and what they miss and who has it."""

from dataclasses import dataclass

import numpy as np

from fairposet.model.problem import NOBODY, View
from fairposet.native.arrays import Flags, Ints
from fairposet.report.subject import Subject
from fairposet.report.verdict import worst_off
from fairposet.text.prose import Block, Bullets
from fairposet.text.words import counted, item_list, item_name, joined, number, person_name

# Up to this many items, a share names them all and says which stands in for which.
_FEW_ITEMS = 200
_FEW_PEOPLE = 25
_NAMED_AMONG_MANY = 6
# Each share takes a pass over all the items, so a large graph gets fewer shares.
_ITEM_VISITS = 10_000_000
_FEWEST_SHARES, _MOST_SHARES = 10, 1000


@dataclass(frozen=True)
class Share:
    agent: int
    person: str
    dissatisfaction: str
    blocks: list[Block]


def describe_shares(subject: Subject) -> list[Share]:
    """Everyone's share, or those of the worst-off when there are too many to work out."""
    problem = subject.problem
    most = min(_MOST_SHARES, max(_FEWEST_SHARES, _ITEM_VISITS // problem.size))
    chosen = set(worst_off(subject.record, most))
    is_small = problem.size <= _FEW_ITEMS and problem.agent_count <= _FEW_PEOPLE
    named = _FEW_ITEMS if is_small else _NAMED_AMONG_MANY
    return [
        _share(subject, agent, named)
        for agent, person in enumerate(problem.agents)
        if person in chosen
    ]


def _share(subject: Subject, agent: int, named: int) -> Share:
    person = subject.problem.agents[agent]
    bundle = subject.record.allocation[person]
    view = subject.problem.view(agent)
    held = subject.owner[view.items] == agent
    covered = view.order.covered_by(_ids(held))
    blocks: list[Block] = [f"Gets {item_list(bundle, named) or 'nothing'}."]
    if (covered & ~held).any():
        blocks += _stand_ins(subject, view, held, covered, named)
    elif bundle:
        blocks.append("That stands in for no other item.")
    if held.sum() < len(bundle):
        foreign = subject.owner == agent
        foreign[view.items] = False
        names = subject.listed(_ids(foreign), named)
        blocks.append(f"Not in this person's preferences, so not counted: {names}.")
    blocks.append(_misses(subject, view.items[~covered], len(covered), named))
    return Share(agent, person_name(person), number(subject.record.dissatisfaction[person]), blocks)


def _ids(marked: Flags) -> Ints:
    return np.flatnonzero(marked).astype(np.int32)


def _stand_ins(subject: Subject, view: View, held: Flags, covered: Flags, named: int) -> list[str]:
    pending = covered & ~held
    if view.order.size > _FEW_ITEMS:
        others = view.items[pending]
        count = counted(len(others), "other item")
        return [f"That stands in for {count}: {subject.listed(others, named)}."]
    sentences = []
    for item in _ids(held):
        worse = view.order.covered_by(np.array([item], np.int32)) & pending
        if worse.any():
            name = item_name(subject.problem.names[view.items[item]])
            sentences.append(f"{name} stands in for {subject.listed(view.items[worse], named)}.")
            pending &= ~worse
    return sentences


def _misses(subject: Subject, missed: Ints, item_count: int, named: int) -> Block:
    if not len(missed):
        return "Misses nothing."
    problem = subject.problem
    # Ids run from better to worse, so the greatest losses come first.
    greatest = missed[np.argsort(-problem.weights[missed], kind="stable")[:named]]
    by_holder: dict[int, list[str]] = {}
    for item in greatest.tolist():
        weight = (
            f" (weight {subject.figure(problem.weights[item])})" if problem.rules.weights else ""
        )
        names = by_holder.setdefault(int(subject.owner[item]), [])
        names.append(item_name(problem.names[item]) + weight)
    lines = [
        f"{'Nobody' if holder == NOBODY else person_name(problem.agents[holder])} has "
        + joined(names)
        for holder, names in by_holder.items()
    ]
    if len(missed) > len(greatest):
        lines.append(f"and {len(missed) - len(greatest):,} more")
    return Bullets(f"Misses {len(missed):,} of {counted(item_count, 'item')}:", lines)
