"""What a diagram says, whatever its file format: items, their owners and how they compare."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from fairposet.common.figures import Figure
from fairposet.common.words import counted, joined, number, people, person_name, shown, stopped
from fairposet.native.arrays import FlagGrid, Ints
from fairposet.question.orders.dag import Dag, upper_part
from fairposet.question.orders.order import ArcOrder, Order
from fairposet.question.parts import listed_items
from fairposet.question.relation import View, flag_rows
from fairposet.question.rules.constraints import NOBODY
from fairposet.report import ledger, remarks
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.prose import Bullets
from fairposet.report.subject import LONGEST_RANKING, Subject, covers_in, places_in
from fairposet.report.verdict import definition

_ITEMS_SHOWN_WHOLE, _ARCS_SHOWN_WHOLE = 120, 400
_ITEMS_IN_A_TOP_PART, _DEPTH_OF_A_TOP_PART = 48, 8
_STARTING_POINTS = 4
_CHILDREN_TRIED = 6
_MOST_ADDED_FOR_ONE_CHILD = 4
_MOST_PANELS = 8
_HELD_IN_A_PART, _MISSED_IN_A_PART = 10, 6
# A longer ranking is easier to read as a list.
_RANKED_IN_BOXES = 8
_MOST_LISTED = 200
_NAMED_IN_A_CAPTION = 12

KEY = "Arrows lead from better items down to worse ones."


class Node(NamedTuple):
    name: str
    owner: int
    owner_name: str
    # The people who get this item or a better one.
    covered_by: list[int]


class Panel(NamedTuple):
    """The common order, or that of one `agent`: boxes with arcs, or a ranking with places."""

    agent: int | None
    title: str
    nodes: list[Node]
    # What is left out, if anything is.
    note: str
    # (better, worse) pairs of nodes with nothing between them.
    arcs: Sequence[tuple[int, int]] = ()
    places: Sequence[str] = ()


def all_panels(subject: Subject, with_rankings: bool = True) -> tuple[list[Panel], str]:
    """The panels, and a note on the rest. Own graphs get one each, because they may disagree."""
    everyone = len(subject.problem.people) if subject.problem.order is None else 0
    owners: Sequence[int | None] = range(min(everyone, _MOST_PANELS)) or [None]
    panels = []
    for agent in owners:
        view = subject.plain.view(agent or 0)
        is_long = with_rankings and view.order.size > _RANKED_IN_BOXES
        panels.append((is_long and _ranking(subject, view, agent)) or _boxes(subject, view, agent))
    left_out = everyone - _MOST_PANELS
    note = f"The preferences of {people(left_out)} more are left out." if left_out > 0 else ""
    return panels, note


def own_ranking(subject: Subject, agent: int, person: Hashable) -> Panel | None:
    """The person's own ranking, also where the division is judged by an agreed order."""
    if (graph := subject.lists.get(person)) is None or len(graph) > _MOST_LISTED:
        return None
    ids = np.array([*map(subject.plain.names.find, graph._names.of(range(len(graph))))], np.int32)
    return None if (ids < 0).any() else _ranking(subject, View(graph._order, ids), agent)


def own_part(subject: Subject, agent: int) -> Panel | None:
    """The best of what the person gets and of what they miss, unless the order is too large."""
    order, ids = subject.plain.view(agent)
    if order.size > LONGEST_RANKING:
        return None
    names, relation = subject.plain.names.of(ids), subject.problem.relation(agent)
    lacked = {*subject.problem.names.of(relation.items[~relation.covered(subject.holder == agent)])}
    held = [item for item, name in enumerate(names) if agent in subject.holders(name)]
    missed = [item for item, name in enumerate(names) if name in lacked]
    chosen = sorted(held[:_HELD_IN_A_PART] + missed[:_MISSED_IN_A_PART])
    if not (arcs := _hasse_arcs(at_least := _comparisons(order, chosen))):
        return None
    note = f"What {subject.names(agent)} gets and what {subject.names(agent)} misses"
    if left_out := len(held) + len(missed) - len(chosen):
        note += f", without {counted(left_out, 'item')} further down"
    return Panel(None, "", _nodes(subject, ids[chosen], at_least, agent), f"{note}. {KEY}", arcs)


def _title(subject: Subject, agent: int | None) -> str:
    return "" if agent is None else f"Preferences of {subject.names(agent)}"


def _comparisons(order: Order, items: Sequence[int]) -> FlagGrid:
    """Cell [u, v] says that the u-th of the items is the v-th, or is better."""
    covers = covers_in(order)
    return flag_rows([covers[item] for item in items], order.size)[:, items]


def _hasse_arcs(at_least: FlagGrid) -> list[tuple[int, int]]:
    better = at_least & ~np.eye(len(at_least), dtype=np.bool_)
    return [(tail, head) for head, tail in np.argwhere((better & ~(better @ better)).T).tolist()]


def _nodes(subject: Subject, ids: Ints, at_least: FlagGrid, agent: int | None) -> list[Node]:
    """An item with several holders has the colour of the first, or of the one whose order it is."""
    names = subject.plain.names.of(ids)
    holders = [sorted(subject.holders(name), key=lambda one: one != agent) for name in names]
    counted_for = [{one for one in each if agent in (None, one)} for each in holders]
    nodes = []
    for name, each, betters in zip(names, holders, at_least.T.tolist(), strict=True):
        covered_by = sorted(set[int]().union(*compress(counted_for, betters)))
        nodes.append(Node(shown(name), [*each, NOBODY][0], subject.names(*each), covered_by))
    return nodes


def _ranking(subject: Subject, view: View, agent: int | None) -> Panel | None:
    order, ids = view
    if not (places := places_in(order)):
        return None
    if agent is not None:
        names = subject.plain.names.of(ids)
        listed = listed_items(subject.record._asked.lists[subject.problem.people[agent]])
        places = {item: place for item, place in places.items() if names[item] in listed}
    unranked = [item for item in range(order.size) if item not in places]
    items = [*sorted(places, key=places.__getitem__), *unranked][:_MOST_LISTED]
    note = "Best first."
    if any(place.is_joint for place in places.values()):
        note += " Items with the same number are tied."
    if items[-1] not in places:
        what = "compared with any other" if agent is None else "ranked in this list"
        note += f" Those with no number are not {what}."
    if len(items) < order.size:
        note += f" Showing {len(items):,} of {order.size:,} items, from the top."
    nodes = _nodes(subject, ids[items], _comparisons(order, items), agent)
    labels = [f"{places[item].rank:,}" if item in places else "–" for item in items]
    return Panel(agent, _title(subject, agent), nodes, note, places=labels)


def _boxes(subject: Subject, view: View, agent: int | None) -> Panel:
    """The whole order if it is small enough to read, and otherwise an upper set of it."""
    order, ids = view
    at_least = _comparisons(order, range(order.size)) if order.size <= _ITEMS_SHOWN_WHOLE else None
    if at_least is None or len(_hasse_arcs(at_least)) > _ARCS_SHOWN_WHOLE:
        top = order.top(_DEPTH_OF_A_TOP_PART)
        chosen = _related_items(dag := order.part(top))
        ids = ids[top[chosen]]
        at_least = _comparisons(ArcOrder(upper_part(dag, chosen)), range(len(chosen)))
    note = (
        f"Showing {len(ids):,} of {counted(order.size, 'item')}, from the top. The other "
        f"{order.size - len(ids):,} are left out; none of them is better than an item shown."
    )
    nodes, arcs = _nodes(subject, ids, at_least, agent), _hasse_arcs(at_least)
    return Panel(agent, _title(subject, agent), nodes, note if len(ids) < order.size else "", arcs)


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
        parents = dag.parents[dag.parent_start[current] : dag.parent_start[current + 1]]
        enough = parents[: len(chosen) + _MOST_ADDED_FOR_ONE_CHILD].tolist()
        added += [parent for parent in enough if parent not in chosen and parent not in added]
        if len(added) > _MOST_ADDED_FOR_ONE_CHILD:
            return []
    return added


def captions(subject: Subject) -> list[str]:
    """The paragraphs that go with a diagram in a file of its own, of which some are empty."""
    record, most = subject.record, _NAMED_IN_A_CAPTION
    if record.value is None:
        return [_run_in(remarks.clash(record, most)), *remarks.omissions(record)]

    def for_each(figures: Mapping[Hashable, Figure], written: Callable[[Figure], str]) -> str:
        first = islice(figures.items(), most)
        return joined(
            [f"{written(one)} for {person_name(who)}" for who, one in first], len(figures)
        )

    totals = for_each(record.totals, ledger.in_currency(record))
    return [
        f"{definition(record)} It is {for_each(record.dissatisfaction, number)}.",
        totals and f"The totals are {totals}. {ledger.unvalued(record)}".strip(),
        _run_in(remarks.why_unallocated(subject)),
        *remarks.omissions(record),
        _run_in(ledger.payments(record, most)),
        _run_in(ledger.moves(record, most)),
        *guarantees(subject),
        caveat(subject),
    ]


def _run_in(bullets: Bullets) -> str:
    return stopped(f"{bullets.lead} {'; '.join(bullets.lines)}") if bullets.lines else bullets.lead
