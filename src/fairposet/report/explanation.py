"""The whole explanation of a result, as data that the text and the page share."""

from dataclasses import dataclass, field
from textwrap import indent

from fairposet.model.graph import Preferences
from fairposet.model.record import Record
from fairposet.report.proof import proof_section
from fairposet.report.shares import Share, describe_shares
from fairposet.report.subject import Subject, make_subject
from fairposet.report.verdict import answer, definition, draw, headline, rule_sentences, verdict
from fairposet.rules.table import Rules
from fairposet.text.columns import GUTTER, line_width
from fairposet.text.prose import Block, Bullets, Section, block_text, section_text
from fairposet.text.words import item_list, people

_MOST_LISTED = 50
_READABLE_WIDTH = 100
_AIMS = {
    "max": "The aim is to make the largest dissatisfaction as small as possible.",
    "sum": "The aim is to make the total of everyone's dissatisfaction as small as possible.",
    "leximin": "The aim is to help the worst-off person first, then the next, and so on.",
}


@dataclass(frozen=True)
class Explanation:
    introduction: str
    sections: list[Section]
    shares: list[Share] = field(default_factory=list)
    # Whose shares are left out, if any are.
    shares_note: str = ""


def explain(record: Record, preferences: Preferences) -> str:
    """Each person's share, why no division is fairer, and how the lots were drawn."""
    explanation = build_explanation(record, make_subject(record, preferences))
    width = min(line_width(), _READABLE_WIDTH)
    opening = [explanation.introduction or verdict(record), answer(record), explanation.shares_note]
    return "\n\n".join(
        [
            section_text(Section(headline(record), list(filter(None, opening))), width),
            *(_share_text(share, width) for share in explanation.shares),
            *(section_text(section, width) for section in explanation.sections),
        ]
    )


def _share_text(share: Share, width: int) -> str:
    body = "\n".join(block_text(block, width - len(GUTTER)) for block in share.blocks)
    return f"{share.person}: dissatisfaction {share.dissatisfaction}\n{indent(body, GUTTER)}"


def build_explanation(record: Record, subject: Subject | None) -> Explanation:
    """Without a subject, only what the record says by itself."""
    rules = _rules("The rules", "A division has to meet these conditions:", record.rules)
    if record.value is None:
        lead = "No division meets these conditions together:"
        return Explanation("", _rules("What clashes", lead, record.conflict or Rules()) or rules)
    introduction = f"{definition(record)} {_AIMS[record.objective]}"
    closing = [*rules, *_unallocated(record), Section("Who got which bundle", [draw(record)])]
    if subject is None:
        return Explanation(introduction, closing)
    if subject.problem.order is None:
        introduction += " Each person counts only the items in their own preferences."
    shares = describe_shares(subject)
    note = ""
    if len(shares) < len(record.allocation):
        note = f"Only the {len(shares):,} worst-off of {people(len(record.allocation))} follow."
    return Explanation(introduction, [proof_section(subject), *closing], shares, note)


def _rules(title: str, lead: str, rules: Rules) -> list[Section]:
    lines = rule_sentences(rules, _MOST_LISTED)
    if left_out := len(rules.as_flags()) - len(lines):
        lines.append(f"and {left_out:,} more")
    return [Section(title, [Bullets(lead, lines)])] if lines else []


def _unallocated(record: Record) -> list[Section]:
    if not record.unallocated:
        return []
    blocks: list[Block] = [f"Nobody gets {item_list(record.unallocated, _MOST_LISTED, 'or')}."]
    if record.minimal:
        blocks.append("A minimal division was asked for, which hands out only what counts.")
    if record.rules.forbid or record.rules.max_items is not None:
        blocks.append("The rules limit who may take an item, which can leave it without a home.")
    return [Section("Unallocated items", blocks)]
