"""The HTML report: as a file, in a notebook, and as a fragment for another page.

The fragment has no inline style or script, so it works under a strict Content-Security-Policy.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from fairposet.model.graph import Preferences
from fairposet.model.problem import NOBODY
from fairposet.model.record import Record
from fairposet.report.comparison import Comparison, comparison_section
from fairposet.report.diagram import KEY, Diagram, build_diagram
from fairposet.report.drawing import draw_panel
from fairposet.report.explanation import build_explanation
from fairposet.report.markup import fill_template, read_asset
from fairposet.report.subject import make_subject
from fairposet.report.verdict import answer, headline, measure, verdict, worst_off
from fairposet.text.words import counted, item_list, item_name, number, people, person_name

_MOST_ROWS = 1000
_NAMED_AT_ONCE = 30
_NAMED_OF_A_LONG_BUNDLE = 8
_NAMED_WHEN_UNFOLDED = 20_000
_MOST_CHOICES = 40


@dataclass(frozen=True)
class _Row:
    """A line of the table of who gets what."""

    agent: int
    person: str
    gets: str
    # A long bundle unfolds from a label to a list.
    unfolds: tuple[str, str] | None
    dissatisfaction: str
    bar_percent: float


def report_css() -> str:
    return read_asset("report.css")


def report_script() -> str:
    """Lights up what a person covers, also in fragments that are added to the page later."""
    return read_asset("report.js")


def report_fragment(
    record: Record, preferences: Preferences | None, comparison: Comparison | None = None
) -> str:
    """One <article>, which needs `report_css` and `report_script` somewhere on its page."""
    subject = None if preferences is None else make_subject(record, preferences)
    diagram = None if subject is None else build_diagram(subject)
    bound_percent, bound_caption = _bound(record)
    return fill_template(
        "report.html",
        status=record.status,
        headline=headline(record),
        size=f"{counted(record.item_count, 'item')}, {people(len(record.allocation))}",
        verdict=verdict(record),
        answer=answer(record),
        rows=[] if record.value is None else _rows(record),
        everyone=len(record.allocation),
        unallocated=item_list(record.unallocated, _NAMED_OF_A_LONG_BUNDLE),
        bound_percent=bound_percent,
        bound_caption=bound_caption,
        comparison=comparison and comparison_section(comparison),
        explanation=build_explanation(record, subject),
        diagram=diagram,
        diagram_key=KEY,
        drawings=[draw_panel(panel) for panel in diagram.panels] if diagram else [],
        choices=_choices(record, diagram) if diagram and record.value is not None else [],
    )


def comparison_html(comparison: Comparison) -> str:
    """The comparison alone, styled by `report_css`."""
    return fill_template("comparison.html", comparison=comparison_section(comparison))


def notebook_html(record: Record, preferences: Preferences | None) -> str:
    """The report with styles that touch nothing else. Without the graph it has no diagram."""
    fragment = report_fragment(record, preferences)
    return f"<style>{report_css()}</style>\n{fragment}<script>{report_script()}</script>\n"


def page_html(record: Record, preferences: Preferences, comparison: Comparison | None) -> str:
    return fill_template(
        "page.html",
        title=headline(record),
        css=report_css(),
        fragment=report_fragment(record, preferences, comparison),
        script=report_script(),
    )


def _percent(record: Record, figure: float) -> float:
    largest = max(record.dissatisfaction.values(), default=0)
    # The longest bar stops short of the edge, so that a line at its end stays visible.
    return 96 * figure / float(largest or 1)


def _bound(record: Record) -> tuple[float, str]:
    bound = record.lower_bound or 0
    if not bound:
        return 0, "A shorter bar is better."
    caption = (
        f"A shorter bar is better. It is proved that the {measure(record)} cannot be below "
        f"{number(bound)}; the dashed line marks that bound"
    )
    if record.objective == "sum":
        even_part = float(bound) / len(record.allocation)
        return _percent(record, even_part), f"{caption}, spread evenly over everyone."
    return _percent(record, float(bound)), f"{caption}."


def _rows(record: Record) -> list[_Row]:
    listed = set(worst_off(record, _MOST_ROWS))
    return [
        _Row(
            agent,
            person_name(person),
            *_bundle(bundle, max(_NAMED_AT_ONCE, _NAMED_WHEN_UNFOLDED // len(listed))),
            number(record.dissatisfaction[person]),
            _percent(record, float(record.dissatisfaction[person])),
        )
        for agent, (person, bundle) in enumerate(record.allocation.items())
        if person in listed
    ]


def _bundle(items: list[Hashable], most: int) -> tuple[str, tuple[str, str] | None]:
    if len(items) <= _NAMED_AT_ONCE:
        return ", ".join(map(item_name, items)) or "nothing", None
    label = f"All {len(items):,} items"
    if len(items) > most:
        label = f"The first {most:,} items (the CSV output has them all)"
    return item_list(items, _NAMED_OF_A_LONG_BUNDLE), (label, item_list(items, most))


def _choices(record: Record, diagram: Diagram) -> list[tuple[int, str]]:
    """The people who can be chosen: in a crowd, only those with something to light up."""
    agents = list(record.allocation)
    offered = {panel.agent for panel in diagram.panels if panel.agent is not None}
    if not offered and len(agents) <= _MOST_CHOICES:
        offered = set(range(len(agents)))
    elif not offered:
        offered = {node.owner for node in diagram.panels[0].nodes} - {NOBODY}
    return [(agent, person_name(agents[agent])) for agent in sorted(offered)]
