"""The HTML report: as a file, in a notebook, and as a fragment for another page.

The fragment has no inline style or script, so it works under a strict Content-Security-Policy.
"""

from dataclasses import dataclass

from fairposet.common.words import person_name
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.report.comparison import Comparison, comparison_section
from fairposet.report.diagram import KEY, own_part
from fairposet.report.drawing import Drawing, Listing, draw_panel, own_listing, pictures
from fairposet.report.explanation import Explanation, build_explanation
from fairposet.report.letter import write_letter, written_out
from fairposet.report.markup import fill_template, read_asset
from fairposet.report.prose import Block
from fairposet.report.subject import Subject, is_own, make_subject, own_graphs, what_was_read
from fairposet.report.verdict import answer, headline, missed, standing, verdict, worst_off

Picture = Drawing | Listing

_MOST_ROWS = 1000
_MOST_CHOICES = 40
# Up to this many boxes in all, the diagram is easy to read, and is not folded.
_FEW_BOXES = 20
# Up to this many people, each has a line of their own in the details, and a picture.
_FEW_PEOPLE = 12
_PART_WIDTH = 440
_ITEMS_IN_A_FULL_BAR = 10


@dataclass(frozen=True)
class _Row:
    """A person's line in the details, and what it unfolds to."""

    agent: int
    person: str
    standing: str
    bar_percent: float
    blocks: list[Block]
    picture: Picture | None


def report_css() -> str:
    return read_asset("report.css")


def report_script() -> str:
    """Lights up what a person covers, also in fragments that are added to the page later."""
    return read_asset("report.js")


def report_fragment(record: Record) -> str:
    """One <article>, which needs `report_css` and `report_script` somewhere on its page."""
    subject = None if record._question is None else make_subject(record)
    # Even what a person misses would give their list away.
    is_private = subject is not None and is_own(record) and not record.show_lists
    whole, whole_note = ([], "") if subject is None or is_private else pictures(subject)
    is_small = sum(len(picture.nodes) for picture in whole) <= _FEW_BOXES
    explanation = build_explanation(record, subject, has_parts=not is_private)
    own = {} if subject is None or is_small else _own_pictures(subject, whole)
    # A ranking that is shown in its owner's part needs no second place.
    whole = [picture for picture in whole if own.get(picture.agent) != picture]
    letter = write_letter(record, subject.choices if subject else {})
    bound_percent, bound_caption = _bound(record)
    return fill_template(
        "report.html",
        letter=letter,
        date=written_out(letter.day),
        status=record.status,
        verdict=verdict(record),
        answer=answer(record),
        read=what_was_read(record),
        explanation=explanation,
        rows=[] if record.value is None else _rows(record, explanation, own),
        is_crowd=len(record.allocation) > _FEW_PEOPLE,
        bound_percent=bound_percent,
        bound_caption=bound_caption,
        whole=whole,
        whole_is_small=is_small,
        whole_note=f"{KEY if any(isinstance(p, Drawing) for p in whole) else ''} {whole_note}",
        choices=_choices(record, whole) if whole and record.value is not None else [],
    )


def comparison_html(comparison: Comparison) -> str:
    """The comparison alone, styled by `report_css`."""
    return fill_template("comparison.html", comparison=comparison_section(comparison))


def notebook_html(record: Record) -> str:
    """The report with styles that touch nothing else. Without the graph it has no diagram."""
    fragment = report_fragment(record)
    return f"<style>{report_css()}</style>\n{fragment}<script>{report_script()}</script>\n"


def page_html(record: Record) -> str:
    return fill_template(
        "page.html",
        title=headline(record),
        css=report_css(),
        fragment=report_fragment(record),
        script=report_script(),
    )


def _own_pictures(subject: Subject, whole: list[Picture]) -> dict[int | None, Picture]:
    """For each person, their own ranking, or else their own part of a large diagram."""
    record = subject.record
    if record.value is None or len(record.allocation) > _FEW_PEOPLE:
        return {}
    graphs = own_graphs(record) if record.show_lists else {}
    is_one_list = isinstance(whole[0], Listing) and whole[0].agent is None
    found: dict[int | None, Picture] = {}
    for agent, person in enumerate(record.allocation):
        if person in graphs and (listing := own_listing(subject, agent, graphs[person])):
            found[agent] = listing
        elif not is_one_list and (part := own_part(subject, agent)):
            found[agent] = draw_panel(part, _PART_WIDTH)
    return found


def _scale(record: Record) -> float:
    # One missed item must not fill a bar.
    least = 1 if record.rules.weights else min(record.item_count, _ITEMS_IN_A_FULL_BAR)
    # The longest bar stops short of the edge, so that a line at its end stays visible.
    return 96 / float(max(least, *record.dissatisfaction.values()))


def _bound(record: Record) -> tuple[float, str]:
    bound = record.lower_bound or 0
    if not bound:
        return 0, "A shorter bar is better."
    lead = "A shorter bar is better. The dashed line marks what is proved:"
    if record.objective == "sum":
        caption = (
            f"{lead} an even part of the {missed(record, bound)} that people must miss in all."
        )
        seats = len(record.allocation) + sum(len(split) - 1 for split in record.bundles.values())
        return _scale(record) * float(bound) / seats, caption
    return _scale(record) * float(bound), f"{lead} someone must miss {missed(record, bound)}."


def _rows(record: Record, explanation: Explanation, own: dict[int | None, Picture]) -> list[_Row]:
    misses = {part.agent: part.misses for part in explanation.parts}
    listed = set(worst_off(record, _MOST_ROWS))
    scale = _scale(record)
    return [
        _Row(
            agent,
            person_name(person),
            standing(record, person),
            scale * float(record.dissatisfaction[person]),
            misses.get(agent, []),
            own.get(agent),
        )
        for agent, person in enumerate(record.allocation)
        if person in listed
    ]


def _choices(record: Record, whole: list[Picture]) -> list[tuple[int, str]]:
    """The people who can be chosen: in a crowd, only those with something to light up."""
    agents = list(record.allocation)
    offered = {picture.agent for picture in whole if picture.agent is not None}
    if not offered and len(agents) <= _MOST_CHOICES:
        offered = set(range(len(agents)))
    elif not offered:
        offered = {node.owner for node in whole[0].nodes} - {NOBODY}
    return [(agent, person_name(agents[agent])) for agent in sorted(offered)]
