"""The whole explanation of a result, as data that the text and the page share."""

from dataclasses import dataclass, field
from textwrap import indent
from typing import Any

from fairposet.common.words import item_list, people, shown_lines, stopped
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.columns import GUTTER, line_width
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.parts import Part, describe_parts
from fairposet.report.proofs.section import proof_section
from fairposet.report.prose import Block, Bullets, Section, block_text, listed, section_text
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Subject, make_subject
from fairposet.report.verdict import (
    answer,
    clash,
    definition,
    draw,
    headline,
    origin,
    rule_lines,
    verdict,
)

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


def build_explanation(record: Record, subject: Subject | None) -> Explanation:
    """Without a subject, only what the record says by itself."""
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
    parts = describe_parts(subject)
    note = ""
    if len(parts) < len(record.allocation):
        note = f"Only the {len(parts):,} worst-off of {people(len(record.allocation))} follow."
    return Explanation(introduction, [proof_section(subject), *lot], parts, note)


def conditions(record: Record, most: int = _MOST_LISTED) -> list[Section]:
    """The rules that clash, or else all the rules."""
    if record.conflict is not None and (clashing := listed(*clash(record, most))):
        return [Section("What clashes", clashing)]
    lines = rule_lines(record.rules, most)
    return [Section("Promises and rules", [Bullets("", lines)])] if lines else []


def facts(record: Record, most: int = _MOST_LISTED) -> list[Section]:
    """What belongs to a division beside the bundles: left-overs, payments and moves."""
    left_out = Section("Left out of the question", omissions(record, most))
    if record.value is None:
        return [left_out] if left_out.blocks else []
    unvalued = ledger.unvalued(record, _MOST_LISTED)
    sections = [
        left_out,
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
