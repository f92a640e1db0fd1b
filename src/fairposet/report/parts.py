"""Each person's part in words: what they get, what they miss, and who has that.

No sentence sets one item against another. A ranking does not say that a rug makes up for medals.
"""

from dataclasses import dataclass

import numpy as np

from fairposet.common.words import counted, item_list, item_name, joined, money, stopped, with_rest
from fairposet.native.arrays import Flags, Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.report.choices import best_first, choice_list
from fairposet.report.prose import Block, Bullets
from fairposet.report.subject import Subject
from fairposet.report.verdict import missed, standing, worst_off

# Up to this many items and people, a part names all its items.
_FEW_ITEMS = 200
_FEW_PEOPLE = 12
_NAMED_AMONG_MANY = 6
# Each bundle takes a pass over all the items, so a large graph gets fewer parts.
_ITEM_VISITS = 10_000_000
_FEWEST_PARTS, _MOST_PARTS = 10, 1000
_MOST_BUNDLES = 6


@dataclass(frozen=True)
class Part:
    agent: int
    person: str
    standing: str
    gets: list[Block]
    misses: list[Block]


def describe_parts(subject: Subject) -> list[Part]:
    """Everyone's part, or those of the worst-off when there are too many to work out."""
    problem = subject.problem
    most = min(_MOST_PARTS, max(_FEWEST_PARTS, _ITEM_VISITS // problem.size))
    chosen = set(worst_off(subject.record, most))
    is_small = problem.size <= _FEW_ITEMS and len(problem.people) <= _FEW_PEOPLE
    named = _FEW_ITEMS if is_small else _NAMED_AMONG_MANY
    return [
        _part(subject, agent, named)
        for agent, person in enumerate(problem.people)
        if person in chosen
    ]


def _part(subject: Subject, agent: int, named: int) -> Part:
    record, person = subject.record, subject.problem.people[agent]
    gets: list[Block] = [
        stopped(
            f"Gets {item_list(best_first(record, person, subject.choices), named) or 'nothing'}"
        )
    ]
    if places := subject.choices.get(person):
        gets.append(f"By their own ranking, that is their {choice_list(places, named)}.")
    if person in record.totals:
        gets.append(stopped(f"Total value: {money(record.totals[person], record.currency)}"))
    seats = np.flatnonzero(subject.problem.person == agent).tolist()
    misses: list[Block] = []
    for number, seat in enumerate(seats[:_MOST_BUNDLES], 1):
        if len(seats) > 1:
            bundle = item_list(record.bundles[person][number - 1], named) or "nothing"
            misses.append(stopped(f"Share {number} of {len(seats):,} holds {bundle}"))
        misses += _misses(subject, seat, named)
    if len(seats) > _MOST_BUNDLES:
        misses.append(f"The saved result lists the bundles of all {len(seats):,} shares.")
    return Part(agent, subject.holder_name(agent), standing(record, person), gets, misses)


def _ids(marked: Flags) -> Ints:
    return np.flatnonzero(marked).astype(np.int32)


def _misses(subject: Subject, seat: int, named: int) -> list[Block]:
    view = subject.problem.view(seat)
    foreign = subject.owner == seat
    held = foreign[view.items]
    foreign[view.items] = False
    covered = view.order.covered_by(_ids(held))
    blocks = [_missed(subject, seat, view.items[~covered], len(covered), named)]
    if not covered.all() and (lower := int((covered & ~held).sum())):
        blocks.append(
            f"Not counted as missed: {counted(lower, 'item')} ranked below one of theirs."
        )
    if foreign.any():
        names = subject.listed(_ids(foreign), named)
        blocks.append(stopped(f"Not in this person's preferences, so not counted: {names}"))
    return blocks


def _missed(subject: Subject, seat: int, items: Ints, item_count: int, named: int) -> Block:
    if not len(items):
        return "Misses nothing: every item is theirs, or ranked below one of theirs."
    problem = subject.problem
    # Ids run from better to worse, so the greatest losses come first.
    greatest = items[np.argsort(-problem.weights[items], kind="stable")[:named]]
    by_holder: dict[int, list[str]] = {}
    for item in greatest.tolist():
        by_holder.setdefault(int(subject.holder[item]), []).append(item_name(problem.names[item]))
    unnamed = {NOBODY: "Nobody", int(problem.person[seat]): "Another of their shares"}
    lines = [
        f"{unnamed.get(holder) or subject.holder_name(holder)} has {joined(names)}"
        for holder, names in by_holder.items()
    ]
    lead = f"Misses {len(items):,} of {counted(item_count, 'item')}"
    if problem.rules.weights:
        points = problem.unit.figure(int(problem.weights[items].sum()))
        lead += f", which comes to {missed(subject.record, points)}"
    return Bullets(f"{lead}:", with_rest(lines, len(lines) + len(items) - len(greatest)))
