"""The HTML report: as a file, in a notebook, and as a fragment for another page.

The fragment has no inline style or script, so it works under a strict Content-Security-Policy.
"""

from fairposet.common.words import person_name
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.report.comparison import Comparison, comparison_section
from fairposet.report.diagram import KEY, Panel, all_panels, own_part, own_ranking
from fairposet.report.explanation import explained_people, introduction, misses, proof_and_draw
from fairposet.report.letter import Letter
from fairposet.report.markup import fill_template, read_asset
from fairposet.report.remarks import what_was_read
from fairposet.report.subject import Subject, is_own
from fairposet.report.svg import Boxes
from fairposet.report.verdict import answer, headline, missed, share_count, standing, verdict

_MOST_ROWS = 1000
_MOST_CHOICES = 40
# Up to this many boxes in all, the diagram is easy to read, and is not folded.
_FEW_BOXES = 20
# Up to this many people, each has a line of their own in the details, and a picture.
_FEW_PEOPLE = 12
_ITEMS_IN_A_FULL_BAR = 10


def report_fragment(record: Record) -> str:
    """One <article>, which needs report.css and report.js somewhere on its page."""
    subject, is_divided = Subject(record), record.value is not None
    is_crowd = len(record.allocation) > _FEW_PEOPLE
    # Even what a person misses would give their list away.
    shows_order = record._question is not None and (record.show_lists or not is_own(record))
    whole, note = all_panels(subject) if shows_order else ([], "")
    is_small = sum(len(panel.nodes) for panel in whole) <= _FEW_BOXES
    own = _own_panels(subject, whole[0]) if is_divided and not (is_small or is_crowd) else {}
    # A ranking that is shown in its owner's part needs no second place.
    whole = [panel for panel in whole if own.get(panel.agent) != panel]
    explained = explained_people(subject) if shows_order else {}
    scale = _bar_scale(record)
    rows = [
        {
            "agent": agent,
            "person": person_name(person),
            "standing": standing(record, person),
            "bar_percent": scale * float(record.dissatisfaction[person]),
            "blocks": misses(subject, agent) if agent in explained else [],
            "panel": own.get(agent),
        }
        for agent, person in subject.worst_off(_MOST_ROWS if is_divided else 0).items()
    ]
    bound, bound_caption = _bound(record)
    return fill_template(
        "report.html",
        letter=Letter(subject),
        status=record.status,
        verdict=verdict(record),
        answer=answer(record),
        read=what_was_read(record),
        introduction=introduction(subject),
        sections=proof_and_draw(subject) if is_divided else [],
        rows=rows,
        is_crowd=is_crowd,
        bound_percent=scale * bound,
        bound_caption=bound_caption,
        Boxes=Boxes,
        whole=whole,
        whole_is_small=is_small,
        whole_note=f"{'' if all(panel.places for panel in whole) else KEY} {note}",
        choices=_choices(subject, whole) if whole and is_divided else [],
    )


def comparison_html(comparison: Comparison) -> str:
    """The comparison alone, styled by report.css."""
    return fill_template("comparison.html", comparison=comparison_section(comparison))


def notebook_html(record: Record) -> str:
    """The report with styles that touch nothing else. Without the graph it has no diagram."""
    css, script = read_asset("report.css"), read_asset("report.js")
    return f"<style>{css}</style>\n{report_fragment(record)}<script>{script}</script>\n"


def page_html(record: Record) -> str:
    return fill_template("page.html", title=headline(record), fragment=report_fragment(record))


def _own_panels(subject: Subject, whole: Panel) -> dict[int | None, Panel | None]:
    """For each person, their own ranking, or else their own part of a large diagram."""
    is_one_list = whole.places and whole.agent is None
    panels: dict[int | None, Panel | None] = {}
    for agent, person in enumerate(subject.record.allocation):
        ranking = own_ranking(subject, agent, person) if subject.record.show_lists else None
        panels[agent] = ranking if ranking or is_one_list else own_part(subject, agent)
    return panels


def _bar_scale(record: Record) -> float:
    # One missed item must not fill a bar.
    least = 1 if record.rules.weights else min(record.item_count, _ITEMS_IN_A_FULL_BAR)
    # The longest bar stops short of the edge, so that a line at its end stays visible.
    return 96 / float(max([least or 1, *record.dissatisfaction.values()]))


def _bound(record: Record) -> tuple[float, str]:
    """Where the dashed line goes, and what the bars mean."""
    if not (bound := record.lower_bound):
        return 0, "A shorter bar is better."
    lead = "A shorter bar is better. The dashed line marks what is proved:"
    if record.objective != "sum":
        return float(bound), f"{lead} someone must miss {missed(record, bound)}."
    seats = sum(share_count(record, person) for person in record.allocation)
    part = f"an even part of the {missed(record, bound)} that people must miss in all"
    return float(bound) / seats, f"{lead} {part}."


def _choices(subject: Subject, whole: list[Panel]) -> list[tuple[int, str]]:
    """The people who can be chosen: in a crowd, only those with something to light up."""
    everyone = len(subject.record.allocation)
    offered = {panel.agent for panel in whole if panel.agent is not None}
    if not offered:
        owners = {node.owner for node in whole[0].nodes} - {NOBODY}
        offered = owners if everyone > _MOST_CHOICES else set(range(everyone))
    return [(agent, subject.names(agent)) for agent in sorted(offered)]
