"""The no-waste pass: an item that its owner covers anyway goes to someone who gains from it."""

import numpy as np

from fairposet.model.dag import Dag, spread_down
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.order import ArcOrder
from fairposet.model.problem import NOBODY, Problem
from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, count_bits
from fairposet.native.kernel import helper, kernel

# Past this many words of bit sets, walking up from each item is used instead.
_MOST_WORDS = 60_000_000
# With more agents than this, the worst-off is sought among this many who would gain.
_WINDOW = 256


def without_waste(problem: Problem, owner: Ints, missed: Longs) -> tuple[Ints, Flags]:
    """For an unconstrained problem: the new owners, and the items that not everyone covers.

    Nobody loses. Spare items, which everyone covers with a better one, are left to NOBODY.
    `missed` may be an estimate; it only decides who is served first.
    """
    order, owner, missed = problem.order, owner.copy(), missed.copy()
    assert order is not None
    if not isinstance(order, ArcOrder):
        return owner, _among_points(order.points, problem.weights, owner, missed)
    words = (len(missed) + WORD_BITS - 1) // WORD_BITS
    kept_words = words if words * problem.size <= _MOST_WORDS else 0
    return owner, _along_arcs(order.dag, problem.weights, owner, missed, kept_words)


@helper
def _hand_over(item: int, covers: Longs, weights: Longs, owner: Ints, missed: Longs) -> None:
    """Leave the item with an agent outside the bit set `covers`, and add that agent to it."""
    chosen, agents = int(owner[item]), len(missed)
    if chosen == NOBODY or (covers[chosen >> WORD_SHIFT] >> (chosen % WORD_BITS)) & 1:
        chosen, seen = NOBODY, 0
        agent = item * _WINDOW % agents if agents > _WINDOW else 0
        for _ in range(agents):
            if not (covers[agent >> WORD_SHIFT] >> (agent % WORD_BITS)) & 1:
                if chosen == NOBODY or missed[agent] > missed[chosen]:
                    chosen = agent
                seen += 1
                if seen == _WINDOW:
                    break
            agent = agent + 1 if agent + 1 < agents else 0
        owner[item] = chosen
        missed[chosen] -= weights[item]
    covers[chosen >> WORD_SHIFT] |= 1 << (chosen % WORD_BITS)


@kernel
def _along_arcs(dag: Dag, weights: Longs, owner: Ints, missed: Longs, kept_words: int) -> Flags:
    size, agents = len(owner), len(missed)
    short = np.zeros(size, np.bool_)
    covers = np.zeros((agents + WORD_BITS - 1) // WORD_BITS, np.int64)
    kept = np.empty(size * kept_words, np.uint32)
    visitor = np.full(0 if kept_words else size, -1, np.int32)
    stack = np.empty(len(visitor), np.int32)
    for item in range(size):
        first, last = dag.parent_start[item], dag.parent_start[item + 1]
        index = first
        while index < last and short[dag.parents[index]]:
            index += 1
        if index < last:
            owner[item] = NOBODY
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
                _mark_holders_above(dag, owner, item, covers, visitor, stack)
        count = 0
        for word in range(len(covers)):
            count += count_bits(covers[word])
        if count == agents:
            owner[item] = NOBODY
            continue
        _hand_over(item, covers, weights, owner, missed)
        short[item] = count + 1 < agents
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
                agent = int(owner[parent])
                covers[agent >> WORD_SHIFT] |= 1 << (agent % WORD_BITS)
                stack[height] = parent
                height += 1


@kernel(small=FEW_POINTS)
def _among_points(points: Points, weights: Longs, owner: Ints, missed: Longs) -> Flags:
    agents = len(missed)
    short = np.zeros(len(owner), np.bool_)
    covers = np.zeros((agents + WORD_BITS - 1) // WORD_BITS, np.int64)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    for item in range(len(owner)):
        for word in range(len(covers)):
            covers[word] = 0
        count = 0
        words = mark_candidates(points, item, candidates)
        better = next_better(points.ranks, item, candidates, words, 0)
        while better >= 0 and count < agents:
            agent = int(owner[better])
            if not short[better]:
                count = agents
            elif not (covers[agent >> WORD_SHIFT] >> (agent % WORD_BITS)) & 1:
                covers[agent >> WORD_SHIFT] |= 1 << (agent % WORD_BITS)
                count += 1
            better = next_better(points.ranks, item, candidates, words, better)
        if count == agents:
            owner[item] = NOBODY
        else:
            _hand_over(item, covers, weights, owner, missed)
            short[item] = count + 1 < agents
    return short


def without_waste_under_rules(problem: Problem, owner: Ints, missed: Longs) -> tuple[Ints, Flags]:
    """`without_waste` for any problem, one agent at a time.

    It holds back enough items for --min-items by count; forbidden pairs can still defeat that.
    """
    owner = without_spares(problem, owner)
    short = np.zeros(problem.size, np.bool_)
    sizes = np.bincount(owner + 1, minlength=problem.agent_count + 1)[1:]
    changed = True
    while changed:
        changed = False
        short[:] = False
        for agent in np.argsort(-missed, kind="stable").tolist():
            order, items = problem.view(agent)
            uncovered = ~_at_or_below(order.dag, owner[items] == agent)
            short[items[uncovered]] = True
            available = owner == NOBODY
            lacking = np.maximum(0, problem.min_items - sizes)
            unclaimed = max(0, int(available.sum() - lacking.sum())) + int(lacking[agent])
            available[problem.forbid[problem.forbid[:, 0] == agent, 1]] = False
            wanted = uncovered & available[items]
            room = min(problem.max_items - int(sizes[agent]), unclaimed)
            if room > 0 and wanted.any():
                owner[items[wanted & ~_strictly_below(order.dag, wanted)][:room]] = agent
                _release_spares(problem, owner, agent)
                sizes[agent] = np.count_nonzero(owner == agent)
                changed = True
    return owner, short


def without_spares(problem: Problem, owner: Ints) -> Ints:
    """Each bundle cut down to its promised items and those that nothing else in it covers."""
    owner = owner.copy()
    for agent in np.unique(owner[owner != NOBODY]).tolist():
        _release_spares(problem, owner, agent)
    return owner


def _release_spares(problem: Problem, owner: Ints, agent: int) -> None:
    order, items = problem.view(agent)
    held = owner[items] == agent
    owner[(owner == agent) & (problem.promised_to == NOBODY)] = NOBODY
    owner[items[held & ~_strictly_below(order.dag, held)]] = agent


def _at_or_below(dag: Dag, marked: Flags) -> Flags:
    marked = marked.copy()
    spread_down(dag, marked)
    return marked


def _strictly_below(dag: Dag, marked: Flags) -> Flags:
    children = np.zeros(len(marked), np.bool_)
    children[dag.children[np.repeat(marked, np.diff(dag.child_start))]] = True
    return _at_or_below(dag, children)
