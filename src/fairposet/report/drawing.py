"""A diagram ready for the templates: boxes that are placed, or for a ranking a numbered list."""

from dataclasses import dataclass

import numpy as np

from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import listed_items
from fairposet.question.relation import View
from fairposet.report.diagram import Node, Panel, build_panel, node_of, panel_owners, panel_title
from fairposet.report.layout import PAGE_WIDTH, Link, lay_out
from fairposet.report.prose import cell_len, clipped, wrapped
from fairposet.report.subject import Subject, places_in

# In pixels, to match the font sizes in the template.
_NAME_SIZE, _OWNER_SIZE = 14, 12
_LINE_HEIGHT, _BAND_HEIGHT, _PADDING = 16, 19, 7
_NARROWEST_BOX = 64
_CELLS_PER_LINE, _MOST_LINES = 16, 3
_NARROW_LETTERS = frozenset("fijlrt.,:;!|' ")
_BROAD_SIGNS = frozenset("<>=+#~^&×÷±")
_WIDE_LETTERS = frozenset("mwMW@%…—æœÆŒжмшщыюфЖМШЩЫЮФ")
_ITEMS_DRAWN_AS_BOXES = 8
_MOST_LISTED = 200
_UNRANKED = "–"


@dataclass(frozen=True)
class Box:
    node: Node
    # Each line of the name, with the height of its baseline in the box.
    lines: list[tuple[str, float]]
    owner_label: str
    x: float
    y: float
    width: float
    has_parent: bool


@dataclass(frozen=True)
class Drawing(Panel):
    boxes: list[Box]
    links: list[Link]
    width: float
    height: float
    box_height: float
    band_height: float = _BAND_HEIGHT


def text_width(text: str, size: float) -> float:
    """The reader's font is not known, so this allows for DejaVu Sans, the widest common one."""

    def ems(letter: str) -> float:
        if letter in _WIDE_LETTERS or cell_len(letter) == 2:
            return 1.02
        if letter in _BROAD_SIGNS:
            return 0.85
        return 0.42 if letter in _NARROW_LETTERS else 0.79 if letter.isupper() else 0.65

    return size * sum(map(ems, text))


def _name_lines(name: str) -> list[str]:
    lines = wrapped(name, _CELLS_PER_LINE)
    lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
    return [clipped(line, 2 * _CELLS_PER_LINE) for line in lines if line]


def draw_panel(panel: Panel, page_width: float = PAGE_WIDTH) -> Drawing:
    names = [_name_lines(node.name) for node in panel.nodes]
    owners = [clipped(node.owner_name, _CELLS_PER_LINE) for node in panel.nodes]
    widths = [
        2 * _PADDING
        + max(
            _NARROWEST_BOX - 2 * _PADDING,
            text_width(owner, _OWNER_SIZE + 1),
            *(text_width(line, _NAME_SIZE) for line in lines),
        )
        for lines, owner in zip(names, owners, strict=True)
    ]
    name_height = _LINE_HEIGHT * max([1, *map(len, names)]) + 2 * _PADDING
    layout = lay_out(widths, name_height + _BAND_HEIGHT, panel.arcs, page_width)
    heads = {worse for _, worse in panel.arcs}
    boxes = []
    for index, (node, lines) in enumerate(zip(panel.nodes, names, strict=True)):
        first_baseline = (name_height - _LINE_HEIGHT * len(lines)) / 2 + _NAME_SIZE - 1
        placed = [(line, first_baseline + _LINE_HEIGHT * row) for row, line in enumerate(lines)]
        x, y = layout.tops[index]
        boxes.append(Box(node, placed, owners[index], x, y, widths[index], index in heads))
    height = name_height + _BAND_HEIGHT
    return Drawing(
        **vars(panel),
        boxes=boxes,
        links=layout.links,
        width=layout.width,
        height=layout.height,
        box_height=height,
    )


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
    view = subject.plain.view(agent or 0)
    is_long = view.order.size > _ITEMS_DRAWN_AS_BOXES
    return (is_long and _listing(subject, view, agent)) or draw_panel(build_panel(subject, agent))


def own_listing(subject: Subject, person: int, graph: PreferenceGraph) -> Listing | None:
    """The person's own ranking, also where the division is judged by an agreed order."""
    if len(graph) > _MOST_LISTED:
        return None
    ids = np.array([*map(subject.plain.names.find, graph._names.of(range(len(graph))))], np.int32)
    return None if (ids < 0).any() else _listing(subject, View(graph._order, ids), person)


def _listing(subject: Subject, view: View, agent: int | None) -> Listing | None:
    places = places_in(view.order)
    if not places:
        return None
    names = subject.plain.names.of(view.items)
    if agent is not None:
        listed = listed_items(subject.record._asked.lists[subject.problem.people[agent]])
        places = {item: place for item, place in places.items() if names[item] in listed}
    unranked = [item for item in range(view.order.size) if item not in places]
    # Who holds something in an earlier place, and who in this one or an earlier.
    ahead: set[int] = set()
    so_far: set[int] = set()
    nodes, labels, last_place = [], [], None
    for item in [*sorted(places, key=places.__getitem__), *unranked][:_MOST_LISTED]:
        if (place := places.get(item)) != last_place:
            is_below = place or (agent is not None and names[item] not in listed)
            ahead, last_place = set(so_far) if is_below else set(), place
        own = {holder for holder in subject.holders(names[item]) if agent in (None, holder)}
        so_far |= own
        nodes.append(node_of(subject, names[item], agent, ahead | own))
        labels.append(f"{place.rank:,}" if place else _UNRANKED)
    notes = ["Best first."]
    if any(place.is_joint for place in places.values()):
        notes.append("Items with the same number are tied.")
    if labels[-1] == _UNRANKED:
        notes.append(
            "Those with no number are not "
            f"{'compared with any other' if agent is None else 'ranked in this list'}."
        )
    if len(nodes) < view.order.size:
        notes.append(f"Showing {len(nodes):,} of {view.order.size:,} items, from the top.")
    return Listing(agent, panel_title(subject, agent), nodes, labels, " ".join(notes))
