"""Where one item settles what a seat misses: one item each, or a complete ranking for each person.

A bottleneck matching is then optimal. Where it cannot grow, some seats need one of fewer items than
they are (Hall's theorem), and a price of 1 on those items proves it.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Meter
from fairposet.checking.certificates.menus import Menu
from fairposet.native.arrays import Ints, Longs
from fairposet.solver.clock import Clock

_NEVER = np.iinfo(np.int64).max


class Shortage(NamedTuple):
    """To miss less than `figure`, each of `seats` needs one of `items`, which are fewer."""

    figure: int
    seats: list[int]
    items: list[int]


class Matching(NamedTuple):
    owner: Ints
    # By ascending figure, so the last is about the worst-off.
    shortages: list[Shortage]


def bottleneck_matching(
    case: Case, every_place: bool, clock: Clock, most_work: int
) -> Matching | None:
    """The best matching in O(k³) steps for k seats, or None for a problem of another kind.

    Each augmenting path is the one whose worst arc is least, from any seat that has no item yet.
    With one graph and no other rule, that makes every place as low as it can be.
    """
    problem, menus, options = case.problem, [], []
    seats, meter = problem.agent_count, Meter(most_work)
    for terms in case.seats_by_terms:
        clock.check()
        menus.append(menu := case.menu(terms))
        if ranked := _top_of_ranking(menu, seats):
            options.append(ranked)
        elif terms.room <= 1 and not terms.owed:
            options.append(_best_alone(menu, seats, meter, clock))
        else:
            return None
    items = np.flatnonzero(np.bincount(np.concatenate([best for best, _ in options])))
    # The last column stands for taking nothing, which any number of seats can do.
    missed = np.full((len(menus), len(items) + 1), _NEVER)
    kind = np.empty(seats, np.int64)
    for index, (menu, (best, figures)) in enumerate(zip(menus, options, strict=True)):
        missed[index, np.searchsorted(items, best)] = figures
        missed[index, -1] = menu.covers.weigh(menu.uncovered)
        kind[menu.seats] = index
    holder, shortages = _match(missed, kind, every_place, clock)
    owner = problem.constraints.promised_to.copy()
    owner[items[holder >= 0]] = holder[holder >= 0]
    named = [one._replace(items=items[one.items].tolist()) for one in shortages]
    return Matching(owner, named)


def _top_of_ranking(menu: Menu, count: int) -> tuple[Ints, Longs] | None:
    """The best open items and what each leaves missed, if the order starts with them in a row."""
    covers, order = menu.covers, menu.covers.order
    is_open = menu.allowed if menu.terms.room > 0 else menu.allowed & ~menu.counted
    ids = np.flatnonzero(is_open[covers.items])[:count]
    if len(ids):
        last = ids[-1:].astype(np.int32)
        if not (order.covered_by(last) | order.covering(last)).all():
            return None
        top = order.subnetwork(np.arange(last[0] + 1, dtype=np.int32)).dag
        child = np.repeat(np.arange(top.size), np.diff(top.parent_start))
        if top.size > last[0] + 1 or len({*child[top.parents == child - 1].tolist()}) < last[0]:
            return None
    above = np.cumsum(covers.weights) - covers.weights
    return covers.items[ids], np.minimum(covers.weigh(menu.uncovered), above[ids])


def _best_alone(menu: Menu, count: int, meter: Meter, clock: Clock) -> tuple[Ints, Longs]:
    """The best items to hold alone, and what each leaves missed. They are found from the top."""
    covers, size = menu.covers, len(menu.allowed)
    no_cost, every = np.zeros(size, np.int64), np.ones(size, np.bool_)
    best, figures = covers.items[:0], no_cost[:0]
    left = covers.items[menu.singles[covers.items] & (menu.terms.room > 0)]
    left = _within_limits(menu.far_reaching(left, 1, count), meter, clock)
    while len(left):
        top = _within_limits(covers.shortlist(left, no_cost, every, every), meter, clock)
        best = np.append(best, top)
        figures = np.append(figures, covers.weigh_each(menu.uncovered & ~covers.rows(top)))
        kept, beaten = np.split(np.argsort(figures, kind="stable"), [count])
        is_done = np.unpackbits(covers.of(best[beaten]), bitorder="little").astype(np.bool_)
        is_done[covers.position[top]] = True
        best, figures, left = best[kept], figures[kept], left[~is_done[covers.position[left]]]
    return best, figures


def _within_limits(task: Generator[int, None, Ints], meter: Meter, clock: Clock) -> Ints:
    while True:
        clock.check()
        try:
            meter.charge(next(task))
        except StopIteration as finished:
            answer: Ints = finished.value
            return answer


def _match(
    missed: Longs, kind: Longs, every_place: bool, clock: Clock
) -> tuple[Longs, list[Shortage]]:
    seats, nothing = len(kind), missed.shape[1] - 1
    holder, held = np.full(nothing + 1, -1), np.full(seats, -1)
    shortages: dict[int, Shortage] = {}
    figure = 0
    for _ in range(seats):
        clock.check()
        waiting = np.flatnonzero(held < 0)
        kinds, first = np.unique(kind[waiting], return_index=True)
        # For each item, the least that a seat in the tree would miss with it, and that seat.
        least, taker = missed[kinds].min(axis=0), waiting[first][missed[kinds].argmin(axis=0)]
        reached, in_tree = np.zeros(nothing + 1, np.bool_), set(kinds.tolist())
        while True:
            near = np.flatnonzero((least <= figure) & ~reached)
            if not len(near):
                figure = int(least[~reached].min())
                tree = [*waiting.tolist(), *holder[reached].tolist()]
                shortage = Shortage(figure, tree, np.flatnonzero(reached).tolist())
                shortages[len(waiting) if every_place else 0] = shortage
                continue
            if len(unheld := near[holder[near] < 0]):
                break
            reached[near] = True
            for seat in holder[near][np.unique(kind[holder[near]], return_index=True)[1]].tolist():
                if kind[seat] not in in_tree:
                    in_tree.add(kind[seat])
                    is_better = (missed[kind[seat]] < least) & ~reached
                    least[is_better], taker[is_better] = missed[kind[seat], is_better], seat
        item = int(unheld[least[unheld].argmin()])
        while item >= 0:
            seat = int(taker[item])
            holder[item] = -1 if item == nothing else seat
            held[seat], item = item, int(held[seat])
    return holder[:nothing], list(shortages.values())
