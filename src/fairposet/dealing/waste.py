"""The no-waste pass: an item that its owner covers anyway goes to someone who gains from it."""

from typing import NamedTuple

import numpy as np

from fairposet.dealing.deal import bundle_sizes
from fairposet.model.dag import Dag, group_by_key
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.order import ArcOrder, Order
from fairposet.model.problem import NOBODY, Problem
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, count_bits
from fairposet.native.compiled import compiled, helper

# Past this many words of bit sets, walking up from each item is used instead.
_MOST_WORDS = 60_000_000
# With more agents than this, the worst-off is sought among this many who would gain.
_WINDOW = 256


class _Handout(NamedTuple):
    """The allocation that a pass changes, and the rules that it keeps."""

    owner: Ints
    missed: Longs
    size: Longs
    weights: Longs
    promised: Flags
    barred_start: Ints
    barred: Ints
    min_items: int
    max_items: int
    # One cell: the unheld items beyond those that --min-items still needs.
    surplus: Longs


def without_waste(problem: Problem, owner: Ints, missed: Longs) -> tuple[Ints, Flags]:
    """The new owners, and for a common graph the items that not everyone covers.

    Nobody loses. Spare items, which nobody who may hold them gains from, are left to NOBODY.
    `missed` may be an estimate; it only decides who is served first. Enough items are held back
    for --min-items by count, but forbidden pairs can still defeat that.
    """
    if problem.order is not None and problem.max_items == problem.size and not problem.min_items:
        return _sweep(problem, owner, missed, problem.max_items)
    # An item or a place that is freed late in one sweep can be used in the next.
    owner = without_spares(problem, owner)
    while True:
        swept, short = _sweep(problem, owner, missed, problem.max_items)
        if np.array_equal(swept, owner):
            return swept, short
        owner = swept


def without_spares(problem: Problem, owner: Ints) -> Ints:
    """Each bundle cut down to its promised items and those that nothing else in it covers."""
    return _sweep(problem, owner, np.zeros(problem.agent_count, np.int64), 0)[0]


def _sweep(problem: Problem, owner: Ints, missed: Longs, most: int) -> tuple[Ints, Flags]:
    """Release spare items, and hand them to agents with fewer than `most`."""
    size = bundle_sizes(owner, problem.agent_count)
    agents, items = (np.ascontiguousarray(column) for column in problem.forbid.T)
    handout = _Handout(
        owner.copy(),
        missed.copy(),
        size,
        problem.weights,
        problem.promised_to != NOBODY,
        *group_by_key(items, agents, problem.size),
        problem.min_items,
        most,
        np.array([problem.size - np.maximum(size, problem.min_items).sum()]),
    )
    if problem.order is not None:
        return handout.owner, _sweep_order(problem.order, handout)
    for agent in np.argsort(-missed, kind="stable").tolist():
        _sweep_personal(problem, handout, agent)
    return handout.owner, np.zeros(problem.size, np.bool_)


def _sweep_personal(problem: Problem, handout: _Handout, agent: int) -> None:
    """A pass over one agent's own graph, in which other people's items are out of bounds."""
    order, items = problem.views[agent]
    owner = handout.owner
    held = owner[items] == agent
    closed = (owner != NOBODY) & (owner != agent)
    closed[problem.forbid[problem.forbid[:, 0] == agent, 1]] = True
    # What the agent holds outside its own graph is spare.
    owner[(owner == agent) & ~handout.promised] = NOBODY
    size = int(np.count_nonzero(owner == agent) + np.count_nonzero(held & ~handout.promised[items]))
    handout.surplus[0] += max(handout.size[agent], handout.min_items) - max(size, handout.min_items)
    handout.size[agent] = size
    own = handout._replace(
        owner=np.where(held, 0, NOBODY).astype(np.int32),
        missed=handout.missed[agent : agent + 1],
        size=handout.size[agent : agent + 1],
        weights=handout.weights[items],
        promised=handout.promised[items] & held,
        barred_start=np.cumsum(np.append(0, closed[items]), dtype=np.int32),
        barred=np.zeros(len(items), np.int32),
    )
    _sweep_order(order, own)
    owner[items[own.owner == 0]] = agent


def _sweep_order(order: Order, handout: _Handout) -> Flags:
    words = (len(handout.missed) + WORD_BITS - 1) // WORD_BITS
    sets = np.zeros(2 * words, np.int64)
    if not isinstance(order, ArcOrder):
        return _among_points(order.points, handout, sets[:words], sets[words:])
    kept_words = words if words * order.size <= _MOST_WORDS else 0
    return _along_arcs(order.dag, handout, sets[:words], sets[words:], kept_words)


@helper
def _has(agents: Longs, agent: int) -> bool:
    return bool((agents[agent >> WORD_SHIFT] >> (agent % WORD_BITS)) & 1)


@helper
def _toggle(agents: Longs, agent: int) -> None:
    agents[agent >> WORD_SHIFT] ^= 1 << (agent % WORD_BITS)


@helper
def _release(handout: _Handout, item: int) -> None:
    agent = handout.owner[item]
    if agent != NOBODY and not handout.promised[item]:
        handout.owner[item] = NOBODY
        handout.surplus[0] += handout.size[agent] > handout.min_items
        handout.size[agent] -= 1


@helper
def _hand_over(handout: _Handout, item: int, covers: Longs, barred: Longs) -> bool:
    """Whether the item ends up with an agent outside `covers`, who is then added to it."""
    chosen, agents = int(handout.owner[item]), len(handout.missed)
    if chosen == NOBODY or _has(covers, chosen):
        if handout.promised[item]:
            return False
        _release(handout, item)
        most = handout.max_items
        if handout.surplus[0] <= 0:
            most = min(most, handout.min_items)
        for index in range(handout.barred_start[item], handout.barred_start[item + 1]):
            _toggle(barred, int(handout.barred[index]))
        chosen, seen = NOBODY, 0
        agent = item * _WINDOW % agents if agents > _WINDOW else 0
        for _ in range(agents if most else 0):
            if handout.size[agent] < most and not (_has(covers, agent) or _has(barred, agent)):
                if chosen == NOBODY or handout.missed[agent] > handout.missed[chosen]:
                    chosen = agent
                seen += 1
                if seen == _WINDOW:
                    break
            agent = agent + 1 if agent + 1 < agents else 0
        for index in range(handout.barred_start[item], handout.barred_start[item + 1]):
            _toggle(barred, int(handout.barred[index]))
        if chosen == NOBODY:
            return False
        handout.owner[item] = chosen
        handout.missed[chosen] -= handout.weights[item]
        handout.size[chosen] += 1
        handout.surplus[0] -= handout.size[chosen] > handout.min_items
    _toggle(covers, chosen)
    return True


@compiled
def _along_arcs(
    dag: Dag, handout: _Handout, covers: Longs, barred: Longs, kept_words: int
) -> Flags:
    size, agents = len(handout.owner), len(handout.missed)
    short = np.zeros(size, np.bool_)
    kept = np.empty(size * kept_words, np.uint32)
    visitor = np.full(0 if kept_words else size, -1, np.int32)
    stack = np.empty(len(visitor), np.int32)
    for item in range(size):
        first, last = dag.parent_start[item], dag.parent_start[item + 1]
        index = first
        while index < last and short[dag.parents[index]]:
            index += 1
        if index < last:
            _release(handout, item)
            continue
        # Along a chain, the previous item's coverers are already in place.
        if not (last - first == 1 and dag.parents[first] == item - 1):
            for word in range(len(covers)):
                covers[word] = 0
            if kept_words:
                for index in range(first, last):
                    for word in range(kept_words):
                        covers[word] |= int(kept[int(dag.parents[index]) * kept_words + word])
            else:
                _mark_holders_above(dag, handout.owner, item, covers, visitor, stack)
        count = 0
        for word in range(len(covers)):
            count += count_bits(covers[word])
        short[item] = count + _hand_over(handout, item, covers, barred) < agents
        for word in range(kept_words):
            kept[item * kept_words + word] = covers[word]
    return short


@helper
def _mark_holders_above(
    dag: Dag, owner: Ints, item: int, covers: Longs, visitor: Ints, stack: Ints
) -> None:
    stack[0], height = item, 1
    while height:
        height -= 1
        current = stack[height]
        for index in range(dag.parent_start[current], dag.parent_start[current + 1]):
            parent = dag.parents[index]
            if visitor[parent] != item:
                visitor[parent] = item
                if owner[parent] != NOBODY and not _has(covers, int(owner[parent])):
                    _toggle(covers, int(owner[parent]))
                stack[height] = parent
                height += 1


@compiled(small=FEW_POINTS)
def _among_points(points: Points, handout: _Handout, covers: Longs, barred: Longs) -> Flags:
    agents = len(handout.missed)
    short = np.zeros(len(handout.owner), np.bool_)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    for item in range(len(short)):
        for word in range(len(covers)):
            covers[word] = 0
        count = 0
        words = mark_candidates(points, item, candidates)
        better = next_better(points.ranks, item, candidates, words, 0)
        while better >= 0 and count < agents:
            agent = int(handout.owner[better])
            if not short[better]:
                count = agents
            elif agent != NOBODY and not _has(covers, agent):
                _toggle(covers, agent)
                count += 1
            better = next_better(points.ranks, item, candidates, words, better)
        if count == agents:
            _release(handout, item)
        else:
            short[item] = count + _hand_over(handout, item, covers, barred) < agents
    return short
