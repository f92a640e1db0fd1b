"""Dealing out unheld items so that bundle sizes are as even as the rules allow."""

import bisect
import heapq
from collections import defaultdict

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.feasibility import Placing
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys
from fairposet.solver.dealing.waste import without_spares, without_waste

Barred = frozenset[int]


def meets_minimum(problem: Problem, owner: Ints) -> bool:
    sizes = bundle_sizes(problem.holders(owner), len(problem.people))
    return bool((sizes >= problem.constraints.min_items).all())


def deal(problem: Problem, owner: Ints) -> Ints:
    """Hand out all that the rules allow. Without links, the smallest bundle is at its largest."""
    if Shortcut.COMPILED not in problem.shortcuts:
        return owner
    most, owner = problem.constraints.max_items, deal_minimums(problem, owner)
    return _deal_loose(problem, _deal_linked(problem, owner, most), most)


def deal_minimums(problem: Problem, owner: Ints) -> Ints:
    """Bring people up to their minimum. Without links, this succeeds if any deal would."""
    least = problem.constraints.min_items
    if not least.any():
        return owner
    filled = _deal_linked(problem, _deal_loose(problem, owner, least), least)
    if not problem.constraints.has_links or meets_minimum(problem, filled):
        return filled
    return _deal_loose(problem, _deal_linked(problem, owner, least), least)


def _deal_linked(problem: Problem, owner: Ints, aim: Longs) -> Ints:
    """Each kit goes to the smallest bundle that may take it, among people short of their `aim`."""
    if not problem.constraints.has_links:
        return owner
    owner, sizes = owner.copy(), bundle_sizes(owner, problem.agent_count)
    placing = Placing(problem.constraints, problem.holders(owner).copy())
    for kit in placing.free_kits():
        seats = np.flatnonzero((placing.takers(kit) & (placing.sizes < aim))[problem.person])
        if len(seats):
            seat = seats[sizes[seats].argmin()]
            placing.place(kit, int(problem.person[seat]))
            owner[list(kit)] = seat
            sizes[seat] += len(kit)
    return owner


def _deal_loose(problem: Problem, owner: Ints, aim: Longs) -> Ints:
    """Deal the items that move on their own, until each person has their `aim`."""
    owner, constraints = owner.copy(), problem.constraints
    sizes = bundle_sizes(owner, problem.agent_count)
    most = _seat_limits(problem, sizes, aim)
    free = owner == NOBODY
    if constraints.has_links:
        free &= ~constraints.linked
    if len(constraints.forbid):
        _deal_restricted(_barred_seats(problem, free), owner, sizes, most)
        free[constraints.forbid[:, 1]] = False
    items = np.flatnonzero(free)
    if len(items):
        turns = _turns(_portions(sizes, len(items), most))
        owner[items[: len(turns)]] = turns
    return owner


def _seat_limits(problem: Problem, sizes: Longs, aim: Longs) -> Longs:
    """Each person's room, spread over their seats so that these fill evenly."""
    most = aim[problem.person]
    for person in np.flatnonzero((problem.constraints.shares > 1) & (aim < problem.size)).tolist():
        seats = np.flatnonzero(problem.person == person)
        room = max(0, int(aim[person] - sizes[seats].sum()))
        most[seats] = sizes[seats] + _portions(sizes[seats], room, most[seats])
    return most


def _barred_seats(problem: Problem, items: Flags) -> dict[int, Barred]:
    """For each of the items that is forbidden to someone, their seats."""
    seats: defaultdict[int, list[int]] = defaultdict(list)
    for seat, person in enumerate(problem.person.tolist()):
        seats[person].append(seat)
    forbid = problem.constraints.forbid
    barred: defaultdict[int, list[int]] = defaultdict(list)
    for person, item in forbid[items[forbid[:, 1]]].tolist():
        barred[item] += seats[person]
    return {item: frozenset(agents) for item, agents in sorted(barred.items())}


def _portions(sizes: Longs, count: int, most: Longs) -> Longs:
    """How many of `count` items each seat gets when the smallest bundles are filled first."""

    def up_to(level: int) -> Longs:
        return np.asarray(np.maximum(0, np.minimum(level, most) - sizes))

    # The highest level to which every bundle with room can be filled.
    levels = range(int(sizes.min()), int(sizes.max()) + count + 1)
    level = levels[bisect.bisect_right(levels, count, key=lambda at: up_to(at).sum()) - 1]
    portions = up_to(level)
    portions[np.flatnonzero(up_to(level + 1) > portions)[: count - portions.sum()]] += 1
    return portions


def _turns(portions: Longs) -> Longs:
    """Each agent as often as its portion, spread out so that nobody gets only the worst items."""
    agents = np.repeat(np.arange(len(portions)), portions)
    rounds = np.arange(len(agents)) - np.repeat(np.cumsum(portions) - portions, portions)
    return agents[np.argsort(rounds / portions[agents], kind="stable")]


def _deal_restricted(barred: dict[int, Barred], owner: Ints, sizes: Longs, most: Longs) -> None:
    """Add each item to the smallest bundle that a chain of hand-overs can reach."""
    held: defaultdict[int, dict[Barred, list[int]]] = defaultdict(dict)
    by_size = [(size, agent) for agent, size in enumerate(sizes.tolist()) if size < most[agent]]
    heapq.heapify(by_size)
    for item, refusers in barred.items():
        while by_size and by_size[0][0] != sizes[by_size[0][1]]:
            _, grown = heapq.heappop(by_size)
            if sizes[grown] < most[grown]:
                heapq.heappush(by_size, (int(sizes[grown]), grown))
        if not by_size:
            return
        smallest = by_size[0][1]
        routes: dict[int, tuple[int, Barred]] = {smallest: (NOBODY, refusers)}
        if smallest in refusers:
            routes = _hand_over_routes(refusers, held, len(sizes), smallest)
        with_room = (agent for agent in routes if sizes[agent] < most[agent])
        agent = min(with_room, key=sizes.__getitem__, default=NOBODY)
        if agent == NOBODY:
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


def completed(problem: Problem, owner: Ints, estimate: Longs) -> tuple[Ints | None, Flags]:
    """The allocation within the rules, and with no waste or spares that a minimum does not need.

    It is None if the rules could not be met from there. The flags are the items that not everyone
    covers, for a common graph. `estimate` is what each seat misses, and only sets who goes first.
    """
    if Shortcut.COMPILED not in problem.shortcuts:
        return owner if obeys(problem, owner) else None, np.zeros(problem.size, np.bool_)
    thrifty, short = without_waste(problem, owner, estimate)
    if obeys(problem, filled := deal_minimums(problem, thrifty)):
        return filled, short
    if obeys(problem, filled := deal_minimums(problem, without_spares(problem, owner))):
        return filled, short
    return owner if obeys(problem, owner) else None, short
