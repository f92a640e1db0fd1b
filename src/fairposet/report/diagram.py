"""What a diagram says, whatever its file format: items, their owners and the Hasse arcs."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from fairposet.common.words import (
    counted,
    joined,
    number,
    people,
    person_name,
    shown,
    shown_lines,
    stopped,
)
from fairposet.native.arrays import FlagGrid, Ints
from fairposet.question.orders.dag import Dag, upper_part
from fairposet.question.orders.order import Order
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.report import ledger
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Subject, covers_in
from fairposet.report.verdict import clash, definition, origin, verdict

_ITEMS_SHOWN_WHOLE = 120
_ARCS_SHOWN_WHOLE = 400
_ITEMS_IN_A_TOP_PART = 48
_DEPTH_OF_A_TOP_PART = 8
_STARTING_POINTS = 4
_CHILDREN_TRIED = 6
_MOST_ADDED_FOR_ONE_CHILD = 4
_MOST_PANELS = 8
_HELD_IN_A_PART = 10
_MISSED_IN_A_PART = 6

KEY = "Arrows lead from better items down to worse ones."
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Some items in ascending order, and how they compare. Indices are into `items`."""

    items: Ints
    # (better, worse) pairs with nothing between them.
    arcs: list[tuple[int, int]]
    # `at_least[v, u]` says that u is v or better than v.
    at_least: FlagGrid


def take_excerpt(order: Order) -> Excerpt:
    """The whole order if it is small enough to read, and otherwise an upper set of it."""
    if order.size <= _ITEMS_SHOWN_WHOLE:
        everything = np.arange(order.size, dtype=np.int32)
        whole = _reduce(everything, order.part(everything))
        if len(whole.arcs) <= _ARCS_SHOWN_WHOLE:
            return whole
    top = order.top(_DEPTH_OF_A_TOP_PART)
    dag = order.part(top)
    chosen = _related_items(dag)
    return _reduce(top[chosen], upper_part(dag, chosen))


def excerpt_among(items: Ints, covers: list[int]) -> Excerpt:
    """Any few items, given for each item the bit set of itself and all that is worse."""
    ids = items.tolist()
    bits = [[covers[other] >> item & 1 for other in ids] for item in ids]
    at_least = np.array(bits, np.bool_).reshape(len(ids), len(ids))
    better = at_least & ~np.eye(len(ids), dtype=np.bool_)
    arcs = [(tail, head) for head, tail in np.argwhere(better & ~(better @ better)).tolist()]
    return Excerpt(items, arcs, at_least)


def _parents(dag: Dag, item: int) -> Ints:
    return dag.parents[dag.parent_start[item] : dag.parent_start[item + 1]]


def _reduce(items: Ints, dag: Dag) -> Excerpt:
    better = np.zeros((dag.size, dag.size), np.bool_)
    arcs = []
    for item in range(dag.size):
        parents = _parents(dag, item)
        better[item] = better[parents].any(axis=0)
        arcs += [(parent, item) for parent in parents[~better[item, parents]].tolist()]
        better[item, parents] = True
    return Excerpt(items, arcs, better | np.eye(dag.size, dtype=np.bool_))


def _related_items(dag: Dag) -> Ints:
    """Grow down from a few best items, since the top level alone would show no comparisons."""
    sources = np.flatnonzero(np.diff(dag.parent_start) == 0)
    busiest = np.argsort(-np.diff(dag.child_start)[sources], kind="stable")[:_ITEMS_IN_A_TOP_PART]
    starts = deque(sources[busiest].tolist())
    chosen: set[int] = set()
    queue: deque[int] = deque()
    while (queue or starts) and len(chosen) < _ITEMS_IN_A_TOP_PART:
        if queue:
            item = queue.popleft()
            children = dag.children[dag.child_start[item] : dag.child_start[item + 1]]
            wanted = children[:_CHILDREN_TRIED].tolist()
        else:
            wanted = [starts.popleft() for _ in range(min(_STARTING_POINTS, len(starts)))]
        for candidate in wanted:
            added = _with_missing_betters(dag, candidate, chosen)
            if len(chosen) + len(added) <= _ITEMS_IN_A_TOP_PART:
                chosen.update(added)
                queue.extend(added)
    return np.array(sorted(chosen), np.int32)


def _with_missing_betters(dag: Dag, item: int, chosen: set[int]) -> list[int]:
    """What showing the item would add, or nothing if that is too much."""
    added = [] if item in chosen else [item]
    for current in added:
        parents = _parents(dag, current)[: len(chosen) + _MOST_ADDED_FOR_ONE_CHILD].tolist()
        added += [parent for parent in parents if parent not in chosen and parent not in added]
        if len(added) > _MOST_ADDED_FOR_ONE_CHILD:
            return []
    return added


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
    order, ids = subject.plain.view(agent or 0)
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
    order, ids = subject.plain.view(person)
    if not (covers := covers_in(order)):
        return None
    names, relation = subject.plain.names.of(ids), subject.problem.relation(person)
    held = np.flatnonzero([person in subject.holders(name) for name in names]).astype(np.int32)
    lacked = set(
        subject.problem.names.of(relation.items[~relation.covered(subject.holder == person)])
    )
    missed = np.flatnonzero([name in lacked for name in names]).astype(np.int32)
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
    names = subject.plain.names.of(ids[excerpt.items])
    holders = [{one for one in subject.holders(name) if agent in (None, one)} for name in names]
    return [
        node_of(subject, name, agent, set[int]().union(*compress(holders, at_least)))
        for name, at_least in zip(names, excerpt.at_least.tolist(), strict=True)
    ]


def node_of(subject: Subject, item: Hashable, agent: int | None, covered_by: set[int]) -> Node:
    """An item with several holders has the colour of the first, or of the one whose order it is."""
    holders = sorted(subject.holders(item), key=lambda holder: holder != agent)
    return Node(
        shown(item), [*holders, NOBODY][0], subject.holder_names(holders), sorted(covered_by)
    )


def opening(record: Record) -> list[str]:
    return [*shown_lines(record.note), fingerprint_line(record), origin(record), verdict(record)]


def closing(subject: Subject) -> list[str]:
    """Paragraphs, of which some are empty."""
    record = subject.record
    if record.value is None:
        return [_run_in(*clash(record, _MOST_LISTED)), *omissions(record)]
    amount = ledger.in_currency(record)
    totals = _for_each(record, [*map(amount, islice(record.totals.values(), _MOST_LISTED))])
    figures = [*map(number, islice(record.dissatisfaction.values(), _MOST_LISTED))]
    return [
        f"{definition(record)} It is {_for_each(record, figures)}.",
        f"The totals are {totals}. {ledger.unvalued(record)}".strip() if record.totals else "",
        _run_in(*why_unallocated(record)),
        *omissions(record),
        _run_in(*ledger.payments(record, _MOST_LISTED)),
        _run_in(*ledger.moves(record, _MOST_LISTED)),
        *guarantees(record, subject.choices),
        caveat(record),
    ]


def _for_each(record: Record, figures: list[str]) -> str:
    pairs = zip(figures, record.allocation, strict=False)
    texts = [f"{figure} for {person_name(person)}" for figure, person in pairs]
    return joined(texts, len(record.allocation))


def _run_in(lead: str, lines: list[str]) -> str:
    return stopped(f"{lead} {'; '.join(lines)}") if lines else lead
