"""What a diagram says, whatever its file format: items, their owners and the Hasse arcs."""

from dataclasses import dataclass

import numpy as np

from fairposet.model.problem import NOBODY
from fairposet.report.excerpt import take_excerpt
from fairposet.report.subject import Subject
from fairposet.text.words import counted, people, person_name, shown

_MOST_PANELS = 8

KEY = "Arrows lead from better items down to worse ones."


@dataclass(frozen=True)
class Node:
    name: str
    owner: int
    owner_name: str
    # The agents who get this item or a better one.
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


def build_diagram(subject: Subject) -> Diagram:
    """People with their own graphs get a panel each, because their orders may disagree."""
    if subject.problem.order is not None:
        return Diagram([_panel(subject, None)])
    everyone = subject.problem.agent_count
    panels = [_panel(subject, agent) for agent in range(min(everyone, _MOST_PANELS))]
    if everyone == len(panels):
        return Diagram(panels)
    return Diagram(
        panels, f"The preferences of {people(everyone - len(panels))} more are left out."
    )


def _panel(subject: Subject, agent: int | None) -> Panel:
    problem = subject.problem
    order, ids = problem.view(agent or 0)
    excerpt = take_excerpt(order)
    items = ids[excerpt.items]
    owners = subject.owner[items]
    counts = owners != NOBODY if agent is None else owners == agent
    nodes = [
        Node(
            shown(problem.names[item]),
            owner,
            "unallocated" if owner == NOBODY else person_name(problem.agents[owner]),
            np.unique(owners[at_least & counts]).tolist(),
        )
        for item, owner, at_least in zip(items, owners.tolist(), excerpt.at_least, strict=True)
    ]
    note = ""
    if len(nodes) < order.size:
        note = (
            f"Showing {len(nodes):,} of {counted(order.size, 'item')}, from the top. The other "
            f"{order.size - len(nodes):,} are left out; none of them is better than an item shown."
        )
    title = "" if agent is None else f"Preferences of {person_name(problem.agents[agent])}"
    return Panel(agent, title, nodes, excerpt.arcs, note)
