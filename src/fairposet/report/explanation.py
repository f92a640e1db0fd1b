"""The whole explanation of a result, in parts that the text and the page share."""

from collections.abc import Hashable, Iterator
from textwrap import indent
from typing import Any

import numpy as np

from fairposet.common.words import counted, item_list, money, people, stopped, with_rest
from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.report import ledger, prose, remarks
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.lists import by_thing, choice_list, why_not_first
from fairposet.report.proofs.section import proof_section
from fairposet.report.prose import GUTTER, Block, Bullets, Section
from fairposet.report.subject import Subject
from fairposet.report.verdict import answer, definition, draw, headline, missed, standing, verdict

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


class Text(str):
    """Text that a notebook shows as it would be printed, and not in quotes on one line."""

    __slots__ = ()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def explain(record: Record) -> str:
    """Each person's part, what holds, the proof, and how the lots were drawn."""
    subject, width = Subject(record), min(prose.line_width(), _READABLE_WIDTH)
    gist, parts = [verdict(record), answer(record)], []
    sections = conditions(record) + facts(subject)
    if record.value is not None:
        parts = [_part(subject, *one, width) for one in explained_people(subject).items()]
        gist = [introduction(subject), answer(record)]
        if len(parts) < (everyone := len(record.allocation)):
            gist.append(f"Only the {len(parts):,} worst-off of {people(everyone)} follow.")
        held = Section("What holds", Bullets("", guarantees(subject)), caveat(subject))
        sections += [held, *proof_and_draw(subject)]
    opening = Section(headline(record), *remarks.preface(record), *gist)
    first, *rest = (prose.section_text(section, width) for section in (opening, *sections))
    return Text("\n\n".join([first, *parts, *rest]))


def introduction(subject: Subject) -> str:
    text = f"{definition(subject.record)} {_AIMS[subject.record.objective]}"
    if subject.record._question and subject.problem.order is None:
        return f"{text} Each person is judged by their own preferences."
    if subject.choices:
        return f"{text} An item counts as better only where all the rankings agree."
    return text


def proof_and_draw(subject: Subject) -> list[Section]:
    """Without the question at hand, the proof is left out."""
    proof = [proof_section(subject)] if subject.record._question else []
    return proof if subject.record.adjusted else [*proof, Section("The draw", draw(subject.record))]


def explained_people(subject: Subject) -> dict[int, Hashable]:
    """Everyone, or the worst-off when there are too many parts to work out."""
    affordable = _ITEM_VISITS // subject.problem.size
    return subject.worst_off(min(_MOST_PARTS, max(_FEWEST_PARTS, affordable)))


def _most_named(problem: Problem) -> int:
    is_small = problem.size <= _FEW_ITEMS and len(problem.people) <= _FEW_PEOPLE
    return _FEW_ITEMS if is_small else _NAMED_AMONG_MANY


def _part(subject: Subject, agent: int, person: Hashable, width: int) -> str:
    record, named = subject.record, _most_named(subject.problem)
    bundle = item_list(subject.best_first(person), named) or "nothing"
    blocks: list[Block] = [stopped(f"Gets {bundle}")]
    if places := subject.choices.get(person):
        blocks.append(f"By their own ranking, that is their {choice_list(places, named)}.")
    blocks.append(why_not_first(subject, agent, person))
    if person in record.totals:
        blocks.append(stopped(f"Total value: {money(record.totals[person], record.currency)}"))
    blocks += misses(subject, agent)
    text = "\n".join(prose.block_text(block, width - len(GUTTER)) for block in blocks if block)
    return f"{subject.names(agent)}: {standing(record, person)}\n{indent(text, GUTTER)}"


def misses(subject: Subject, agent: int) -> list[Block]:
    """What a person misses and who has it, share by share."""
    problem, bundles, blocks = subject.problem, subject.record.bundles, list[Block]()
    named, seats = _most_named(problem), np.flatnonzero(problem.person == agent).tolist()
    for share, seat in enumerate(seats[:_MOST_BUNDLES]):
        if len(seats) > 1:
            bundle = item_list(bundles[problem.people[agent]][share], named) or "nothing"
            blocks.append(stopped(f"Share {share + 1} of {len(seats):,} holds {bundle}"))
        blocks += _misses_of_seat(subject, seat, named)
    if len(seats) > _MOST_BUNDLES:
        blocks.append(f"The saved result lists the bundles of all {len(seats):,} shares.")
    return blocks


def _misses_of_seat(subject: Subject, seat: int, named: int) -> Iterator[Block]:
    relation, stock = subject.problem.relation(seat), subject.problem.stock
    held, counts = subject.owner == seat, stock.is_thing.copy()
    counts[stock.debt_ids] = False
    items = relation.items[counts[relation.items]]
    covered = relation.covered(held)[counts[relation.items]]
    if covered.all():
        where = "no better than" if stock.either else "ranked below"
        yield f"Misses nothing: every item is theirs, or {where} one of theirs."
    else:
        yield _missed(subject, seat, items[~covered], len(items), named)
        if lower := int((covered & ~np.isin(stock.column[items], stock.column[held])).sum()):
            where = "tied with or below" if stock.either else "below"
            yield f"Not counted as missed: {counted(lower, 'item')} ranked {where} one of theirs."
    held[relation.items] = False
    if foreign := subject.problem.names.of(np.flatnonzero(held).tolist()):
        names = item_list(foreign, named)
        yield stopped(f"Not in this person's preferences, so not counted: {names}")


def _missed(subject: Subject, seat: int, items: Ints, item_count: int, named: int) -> Bullets:
    problem, weights = subject.problem, subject.problem.stock.weights[items]
    # The items run from better to worse, so the greatest losses come first.
    greatest = problem.names.of(items[np.argsort(-weights, kind="stable")[:named]])
    by_holders: dict[tuple[int, ...], list[Hashable]] = {}
    for item in greatest:
        by_holders.setdefault(tuple(subject.holders(item)), []).append(item)
    unnamed = {(): "Nobody", (int(problem.person[seat]),): "Another of their shares"}
    lines = [
        f"{unnamed.get(holders) or subject.names(*holders)} "
        f"{'have' if holders[1:] else 'has'} {item_list(theirs, named)}"
        for holders, theirs in by_holders.items()
    ]
    points = missed(subject.record, problem.unit.figure(int(weights.sum())))
    weighed = f", which comes to {points}" if problem.rules.weights else ""
    lead = f"Misses {len(items):,} of {counted(item_count, 'item')}{weighed}:"
    return Bullets(lead, with_rest(lines, len(lines) + len(items) - len(greatest)))


def conditions(record: Record, most: int = _MOST_LISTED) -> list[Section]:
    """The rules that clash, or else all the rules."""
    if clashing := remarks.clash(record, most):
        return [Section("What clashes", clashing)]
    lines = remarks.rule_lines(record.rules.conditions(), most) + remarks.term_lines(record, most)
    return [Section("Promises and rules", Bullets("", lines))] if lines else []


def facts(subject: Subject, most: int = _MOST_LISTED) -> list[Section]:
    """What belongs to a division beside the bundles: left-overs, payments and moves."""
    record = subject.record
    sections = [Section("Left out of the question", *remarks.omissions(record, most))]
    if record.value is not None:
        left = item_list(record.unallocated, most, "or")
        nobody = left and stopped(f"Nobody gets {left}")
        unvalued = ledger.unvalued(record, _MOST_LISTED)
        sections += [
            Section("Who is where", Bullets("", by_thing(record, most))),
            Section("Unallocated items", nobody, remarks.why_unallocated(subject, most)),
            Section("Payments", ledger.payments(record, most), unvalued),
            Section("What moved", ledger.moves(record, most)),
        ]
    return [section for section in sections if section.blocks]
