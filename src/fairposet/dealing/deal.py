"""Dealing out unheld items so that bundle sizes are as even as the rules allow."""

import heapq
from collections import defaultdict

import numpy as np

from fairposet.model.problem import NOBODY, Problem
from fairposet.native.arrays import Ints, Longs

Barred = frozenset[int]


def bundle_sizes(owner: Ints, agent_count: int) -> Longs:
    return np.bincount(owner + 1, minlength=agent_count + 1)[1:]


def meets_minimum(problem: Problem, owner: Ints) -> bool:
    return bool(bundle_sizes(owner, problem.agent_count).min() >= problem.min_items)


def deal(problem: Problem, owner: Ints, most: int) -> Ints:
    """Fill bundles up to `most` items. No other deal leaves the smallest bundle larger."""
    owner = owner.copy()
    sizes = bundle_sizes(owner, problem.agent_count)
    free = owner == NOBODY
    if len(problem.forbid):
        barred = barred_agents(problem)
        _deal_restricted({i: b for i, b in barred.items() if free[i]}, owner, sizes, most)
        free[problem.forbid[:, 1]] = False
    items = np.flatnonzero(free)
    if len(items):
        turns = _turns(_shares(sizes, len(items), most))
        owner[items[: len(turns)]] = turns
    return owner


def barred_agents(problem: Problem) -> dict[int, Barred]:
    """For each item that is forbidden to someone, to whom."""
    barred: defaultdict[int, list[int]] = defaultdict(list)
    for agent, item in problem.forbid.tolist():
        barred[item].append(agent)
    return {item: frozenset(agents) for item, agents in sorted(barred.items())}


def _shares(sizes: Longs, count: int, most: int) -> Longs:
    """How many of `count` items each agent gets when the smallest bundles are filled first."""
    ascending = np.sort(sizes)
    level = int(((count + np.cumsum(ascending)) // np.arange(1, len(sizes) + 1)).min())
    shares = np.maximum(0, min(level, most) - sizes)
    if level < most:
        shares[np.flatnonzero(sizes <= level)[: count - shares.sum()]] += 1
    return shares


def _turns(shares: Longs) -> Longs:
    """Each agent as often as its share, spread out so that nobody gets only the worst items."""
    agents = np.repeat(np.arange(len(shares)), shares)
    rounds = np.arange(len(agents)) - np.repeat(np.cumsum(shares) - shares, shares)
    return agents[np.argsort(rounds / shares[agents], kind="stable")]


def _deal_restricted(barred: dict[int, Barred], owner: Ints, sizes: Longs, most: int) -> None:
    """Add each item to the smallest bundle that a chain of hand-overs can reach."""
    held: defaultdict[int, dict[Barred, list[int]]] = defaultdict(dict)
    by_size = [(size, agent) for agent, size in enumerate(sizes.tolist())]
    heapq.heapify(by_size)
    for item, refusers in barred.items():
        while by_size[0][0] != sizes[by_size[0][1]]:
            heapq.heapreplace(by_size, (int(sizes[by_size[0][1]]), by_size[0][1]))
        smallest = by_size[0][1]
        if sizes[smallest] >= most:
            return
        routes: dict[int, tuple[int, Barred]] = {smallest: (NOBODY, refusers)}
        if smallest in refusers:
            routes = _hand_over_routes(refusers, held, len(sizes), smallest)
        agent = min(routes, key=sizes.__getitem__, default=NOBODY)
        if agent == NOBODY or sizes[agent] >= most:
            continue
        sizes[agent] += 1
        while agent != NOBODY:
            giver, kind = routes[agent]
            passed = item if giver == NOBODY else held[giver][kind].pop()
            if giver != NOBODY and not held[giver][kind]:
                del held[giver][kind]
            held[agent].setdefault(kind, []).append(passed)
            owner[passed], agent = agent, giver


def _hand_over_routes(
    refusers: Barred, held: dict[int, dict[Barred, list[int]]], agent_count: int, wanted: int
) -> dict[int, tuple[int, Barred]]:
    """For each agent in reach: who would pass it an item, and who may not hold that item."""
    routes = {agent: (NOBODY, refusers) for agent in range(agent_count) if agent not in refusers}
    queue, unreached = list(routes), set(refusers)
    for giver in queue:
        for kind in held.get(giver, ()):
            for agent in sorted(unreached - kind):
                routes[agent] = (giver, kind)
                queue.append(agent)
            unreached &= kind
            if wanted not in unreached:
                return routes
    return routes
