"""A ranking as a numbered list, which says the same as its diagram in a fraction of the room."""

from dataclasses import dataclass

import numpy as np

from fairposet.common.words import shown
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.problem import View
from fairposet.question.rules.constraints import NOBODY
from fairposet.report.choices import places_in
from fairposet.report.diagram import Node, build_panel, panel_owners, panel_title
from fairposet.report.drawing import Drawing, draw_panel
from fairposet.report.subject import Subject

_ITEMS_DRAWN_AS_BOXES = 8
_MOST_LISTED = 200
_UNRANKED = "–"


@dataclass(frozen=True)
class Listing:
    """The common ranking, or that of one `agent`. Each node has its place in words."""

    agent: int | None
    title: str
    nodes: list[Node]
    places: list[str]
    note: str


def pictures(subject: Subject) -> tuple[list[Listing | Drawing], str]:
    """Each panel of the diagram in the form that is easier to read, and a note on the rest."""
    owners, note = panel_owners(subject)
    return [_picture(subject, agent) for agent in owners], note


def _picture(subject: Subject, agent: int | None) -> Listing | Drawing:
    view = subject.problem.view(agent or 0)
    is_long = view.order.size > _ITEMS_DRAWN_AS_BOXES
    return (is_long and _listing(subject, view, agent)) or draw_panel(build_panel(subject, agent))


def own_listing(subject: Subject, person: int, graph: PreferenceGraph) -> Listing | None:
    """The person's own ranking, also where the division is judged by an agreed order."""
    if len(graph) > _MOST_LISTED:
        return None
    ids = np.array([*map(subject.problem.names.find, graph._names.of(range(len(graph))))], np.int32)
    return None if (ids < 0).any() else _listing(subject, View(graph._order, ids), person)


def _listing(subject: Subject, view: View, agent: int | None) -> Listing | None:
    places = places_in(view.order)
    if not places:
        return None
    unranked = [item for item in range(view.order.size) if item not in places]
    # Who holds something in an earlier place, and who in this one or an earlier.
    ahead: set[int] = set()
    so_far: set[int] = set()
    nodes, labels, last_place = [], [], None
    for item in [*sorted(places, key=places.__getitem__), *unranked][:_MOST_LISTED]:
        place, holder = places.get(item), int(subject.holder[view.items[item]])
        if place != last_place:
            ahead, last_place = set(so_far) if place else set(), place
        own = {holder} if holder != NOBODY and agent in (None, holder) else set()
        so_far |= own
        name = shown(subject.problem.names[view.items[item]])
        nodes.append(Node(name, holder, subject.holder_name(holder), sorted(ahead | own)))
        labels.append(f"{place.rank:,}" if place else _UNRANKED)
    notes = ["Best first."]
    if any(place.is_joint for place in places.values()):
        notes.append("Items with the same number are tied.")
    if labels[-1] == _UNRANKED:
        notes.append("Those with no number are not compared with any other.")
    if len(nodes) < view.order.size:
        notes.append(f"Showing {len(nodes):,} of {view.order.size:,} items, from the top.")
    return Listing(agent, panel_title(subject, agent), nodes, labels, " ".join(notes))
