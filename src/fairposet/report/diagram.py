"""What a diagram says, whatever its file format: items, their owners and the Hasse arcs."""

from dataclasses import dataclass

import numpy as np

from fairposet.model.problem import NOBODY
from fairposet.native.arrays import Ints
from fairposet.report.choices import covers_in
from fairposet.report.excerpt import Excerpt, excerpt_among, take_excerpt
from fairposet.report.subject import Subject
from fairposet.text.words import counted, people, shown

_MOST_PANELS = 8
_HELD_IN_A_PART = 10
_MISSED_IN_A_PART = 6

KEY = "Arrows lead from better items down to worse ones."


@dataclass(frozen=True)
class Node:
    name: str
    owner: int
    owner_name: str
    # The people who get this item or a better one.
    covered_by: list[int]


@dataclass(frozen=True)
class Panel:
    """The common order, or the order of one `agent`."""

    agent: int | None
    title: str
    nodes: list[Node]
    arcs: list[tuple[int, int]]
    # What is left out, if anything is.
    note: str


@dataclass(frozen=True)
class Diagram:
    panels: list[Panel]
    note: str = ""


def panel_owners(subject: Subject) -> tuple[list[int | None], str]:
    """Whose orders are shown, and a note on the rest. None stands for the common order.

    People with their own graphs get a panel each, because their orders may disagree.
    """
    if subject.problem.order is not None:
        return [None], ""
    everyone = len(subject.problem.people)
    left_out = everyone - _MOST_PANELS
    note = f"The preferences of {people(left_out)} more are left out." if left_out > 0 else ""
    return [*range(min(everyone, _MOST_PANELS))], note


def build_diagram(subject: Subject) -> Diagram:
    owners, note = panel_owners(subject)
    return Diagram([build_panel(subject, agent) for agent in owners], note)


def panel_title(subject: Subject, agent: int | None) -> str:
    return "" if agent is None else f"Preferences of {subject.holder_name(agent)}"


def build_panel(subject: Subject, agent: int | None) -> Panel:
    order, ids = subject.problem.view(agent or 0)
    excerpt = take_excerpt(order)
    nodes = _nodes(subject, ids, excerpt, agent)
    note = ""
    if len(nodes) < order.size:
        note = (
            f"Showing {len(nodes):,} of {counted(order.size, 'item')}, from the top. The other "
            f"{order.size - len(nodes):,} are left out; none of them is better than an item shown."
        )
    return Panel(agent, panel_title(subject, agent), nodes, excerpt.arcs, note)


def own_part(subject: Subject, person: int) -> Panel | None:
    """The best of what the person gets and of what they miss, unless the order is too large."""
    order, ids = subject.problem.view(person)
    if not (covers := covers_in(order)):
        return None
    held = np.flatnonzero(subject.holder[ids] == person).astype(np.int32)
    missed = np.flatnonzero(~order.covered_by(held)).astype(np.int32)
    chosen = np.sort(np.append(held[:_HELD_IN_A_PART], missed[:_MISSED_IN_A_PART]))
    excerpt = excerpt_among(chosen, covers)
    if not excerpt.arcs:
        return None
    name = subject.holder_name(person)
    note = f"What {name} gets and what {name} misses"
    if left_out := len(held) + len(missed) - len(chosen):
        note += f", without {counted(left_out, 'item')} further down"
    return Panel(None, "", _nodes(subject, ids, excerpt, person), excerpt.arcs, f"{note}. {KEY}")


def _nodes(subject: Subject, ids: Ints, excerpt: Excerpt, agent: int | None) -> list[Node]:
    items = ids[excerpt.items]
    owners = subject.holder[items]
    counts = owners != NOBODY if agent is None else owners == agent
    return [
        Node(
            shown(subject.problem.names[item]),
            owner,
            subject.holder_name(owner),
            np.unique(owners[at_least & counts]).tolist(),
        )
        for item, owner, at_least in zip(items, owners.tolist(), excerpt.at_least, strict=True)
    ]
