"""The whole explanation of a result, as data that the text and the page share."""

from dataclasses import dataclass, field
from textwrap import indent
from typing import Any

import numpy as np

from fairposet.common.words import (
    counted,
    item_list,
    item_name,
    joined,
    money,
    people,
    shown_lines,
    stopped,
    with_rest,
)
from fairposet.native.arrays import Flags, Ints
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.lists import by_thing, why_not_first
from fairposet.report.proofs.section import proof_section
from fairposet.report.prose import (
    GUTTER,
    Block,
    Bullets,
    Section,
    block_text,
    line_width,
    listed,
    section_text,
)
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Subject, best_first, choice_list, make_subject
from fairposet.report.verdict import (
    answer,
    clash,
    definition,
    draw,
    headline,
    missed,
    origin,
    rule_lines,
    standing,
    term_lines,
    verdict,
    worst_off,
)

# Up to this many items and people, a part names all its items.
_FEW_ITEMS = 200
_FEW_PEOPLE = 12
_NAMED_AMONG_MANY = 6
# Each bundle takes a pass over all the items, so a large graph gets fewer parts.
_ITEM_VISITS = 10_000_000
_FEWEST_PARTS, _MOST_PARTS = 10, 1000
_MOST_BUNDLES = 6
_MOST_LISTED = 50
_READABLE_WIDTH = 100
_AIMS = {
    "max": "The aim is to make the largest dissatisfaction as small as possible.",
    "sum": "The aim is to make the total of everyone's dissatisfaction as small as possible.",
    "leximin": "The aim is to help the worst-off person first, then the next, and so on.",
}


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
    gets += filter(None, [why_not_first(subject, agent)])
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
    relation, stock = subject.problem.relation(seat), subject.problem.stock
    foreign, counts = subject.owner == seat, stock.is_thing.copy()
    counts[stock.debt_ids] = False
    items, covered = (
        relation.items[counts[relation.items]],
        relation.covered(foreign)[counts[relation.items]],
    )
    lower = np.count_nonzero(covered & ~np.isin(stock.column[items], stock.column[foreign]))
    foreign[relation.items] = False
    blocks = [_missed(subject, seat, items[~covered], len(covered), named)]
    if not covered.all() and lower:
        where = "tied with or below" if stock.either else "below"
        blocks.append(
            f"Not counted as missed: {counted(int(lower), 'item')} ranked {where} one of theirs."
        )
    if foreign.any():
        names = subject.listed(_ids(foreign), named)
        blocks.append(stopped(f"Not in this person's preferences, so not counted: {names}"))
    return blocks


def _missed(subject: Subject, seat: int, items: Ints, item_count: int, named: int) -> Block:
    if not len(items):
        where = "no better than" if subject.problem.stock.either else "ranked below"
        return f"Misses nothing: every item is theirs, or {where} one of theirs."
    problem, weights = subject.problem, subject.problem.stock.weights[items]
    # The items run from better to worse, so the greatest losses come first.
    greatest = problem.names.of(items[np.argsort(-weights, kind="stable")[:named]])
    by_holders: dict[tuple[int, ...], list[str]] = {}
    for item in greatest:
        by_holders.setdefault(tuple(subject.holders(item)), []).append(item_name(item))
    unnamed = {(): "Nobody", (int(problem.person[seat]),): "Another of their shares"}
    lines = [
        f"{unnamed.get(holders) or subject.holder_names(list(holders))} "
        f"{'have' if holders[1:] else 'has'} {joined(names)}"
        for holders, names in by_holders.items()
    ]
    lead = f"Misses {len(items):,} of {counted(item_count, 'item')}"
    if problem.rules.weights:
        lead += (
            f", which comes to {missed(subject.record, problem.unit.figure(int(weights.sum())))}"
        )
    return Bullets(f"{lead}:", with_rest(lines, len(lines) + len(items) - len(greatest)))


class Text(str):
    """Text that a notebook shows as it would be printed, and not in quotes on one line."""

    __slots__ = ()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True)
class Explanation:
    introduction: str = ""
    # The proof, if the graph is at hand, and then the draw.
    sections: list[Section] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    # Whose parts are left out, if any are.
    parts_note: str = ""


def explain(record: Record) -> str:
    """Each person's part, what holds, the proof, and how the lots were drawn."""
    subject = make_subject(record)
    explanation = build_explanation(record, subject)
    width = min(line_width(), _READABLE_WIDTH)
    opening = [*shown_lines(record.note), fingerprint_line(record), origin(record)]
    opening += [explanation.introduction or verdict(record), answer(record), explanation.parts_note]
    sections = [*facts(record), *_what_holds(subject), *explanation.sections]
    texts = [
        section_text(Section(headline(record), list(filter(None, opening))), width),
        *(_part_text(part, width) for part in explanation.parts),
        *(section_text(section, width) for section in [*conditions(record), *sections]),
    ]
    return Text("\n\n".join(texts))


def _part_text(part: Part, width: int) -> str:
    blocks = (block_text(block, width - len(GUTTER)) for block in (*part.gets, *part.misses))
    return f"{part.person}: {part.standing}\n" + indent("\n".join(blocks), GUTTER)


def build_explanation(
    record: Record, subject: Subject | None, has_parts: bool = True
) -> Explanation:
    """The explanation. Without a subject it has only what the record says by itself."""
    if record.value is None:
        return Explanation()
    introduction = f"{definition(record)} {_AIMS[record.objective]}"
    lot = [] if record.adjusted else [Section("The draw", [draw(record)])]
    if subject is None:
        return Explanation(introduction, lot)
    if subject.problem.order is None:
        introduction += " Each person is judged by their own preferences."
    elif subject.choices:
        introduction += " An item counts as better only where all the rankings agree."
    parts = describe_parts(subject) if has_parts else []
    note = ""
    if 0 < len(parts) < len(record.allocation):
        note = f"Only the {len(parts):,} worst-off of {people(len(record.allocation))} follow."
    return Explanation(introduction, [proof_section(subject), *lot], parts, note)


def conditions(record: Record, most: int = _MOST_LISTED) -> list[Section]:
    """The rules that clash, or else all the rules."""
    if record.conflict is not None and (clashing := listed(*clash(record, most))):
        return [Section("What clashes", clashing)]
    lines = rule_lines(record.rules, most) + term_lines(record, most)
    return [Section("Promises and rules", [Bullets("", lines)])] if lines else []


def facts(record: Record, most: int = _MOST_LISTED) -> list[Section]:
    """What belongs to a division beside the bundles: left-overs, payments and moves."""
    left_out = Section("Left out of the question", omissions(record, most))
    if record.value is None:
        return [left_out] if left_out.blocks else []
    unvalued = ledger.unvalued(record, _MOST_LISTED)
    sections = [
        left_out,
        Section("Who is where", listed("", by_thing(record, most))),
        Section("Unallocated items", _unallocated(record, most)),
        Section("Payments", [*listed(*ledger.payments(record, most)), *filter(None, [unvalued])]),
        Section("What moved", listed(*ledger.moves(record, most))),
    ]
    return [section for section in sections if section.blocks]


def _what_holds(subject: Subject) -> list[Section]:
    record = subject.record
    if record.value is None:
        return []
    held = Bullets("", guarantees(record, subject.choices))
    return [Section("What holds", [held, *filter(None, [caveat(record)])])]


def _unallocated(record: Record, most: int) -> list[Block]:
    if not record.unallocated:
        return []
    nobody = stopped(f"Nobody gets {item_list(record.unallocated, most, 'or')}")
    return [nobody, *listed(*why_unallocated(record, most))]
