"""Descent by two-agent exchanges: trade Kempe chains so that the two end up as even as can be.

One exchange costs time in proportion to the two bundles' rows, and needs no table for each agent.
It needs a common graph.

Two items are chained when they are the two agents' only members of a row, or of an exclusive set.
Trading a chain keeps such rows covered by both, and passes the others from one agent to the other.
A row that one agent holds twice is chained the other way round, so that both come to cover it.
The chains are a union-find with parities. Its last node stands for the items that may not move.

With weights, a descent can start warm. Light rows then often chain nothing, so that heavy chains
move at their cost, and losses are accepted as in annealing (compare Swendsen and Wang, 1987).
"""

import math
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.solver.reduction.rows import Rows
from fairposet.solver.search.gain_table import LEXIMIN, TOTAL, WORK, Goals, Limits, fits
from fairposet.solver.search.partition import Halves, choose_signs, make_halves

_END = -1
# The place in `Market.counters`, after WORK, of the tries since one last helped.
_STALLED = 1
# How many such tries for each agent end a descent.
_PATIENCE = 4
# While warm: how many of 100 light rows chain nothing, and the mean weight up to which a row is
# light, in temperatures and in what one of the two could lose within its goal.
_LOOSE_ROWS, _LIGHT_HEAT, _LIGHT_SLACK = 35, 3.0, 0.1


class Warmth(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold`, and is 0 after `length` of work."""

    hot: float = 1.0
    cold: float = 1.0
    length: int = 0


class _Try(NamedTuple):
    """The two agents of an exchange, and how their chains are formed."""

    first: int
    second: int
    heat: float
    # Rows held twice by one agent are mended before the others at 0, after them at 1, and not at 2.
    mend: int
    # Rows below this weight may chain nothing.
    light: float


class Chains(NamedTuple):
    """Nodes are the pair's items, numbered from 0. All of it is scratch space."""

    item: Ints
    # 0 for the first agent's items, and 1 for the second's.
    side: Ints
    parent: Ints
    # 1 if the node is traded exactly when its parent is not.
    parity: Ints
    # The weight of the rows that only this node covers, and of its side's rows that it stands for.
    alone: Longs
    shared: Longs
    seen_for: Ints
    seen_side: Ints
    # Each row's last entry, and each entry's node and predecessor in its row.
    last_entry: Ints
    entry_node: Ints
    entry_before: Ints
    touched: Ints
    set_node: Ints


def _make_chains(rows: Rows, limits: Limits) -> Chains:
    item, side, parent, parity, seen_for, seen_side = np.empty((6, rows.item_count + 1), np.int32)
    alone, shared = np.empty((2, len(item)), np.int64)
    entry_node, entry_before = np.empty((2, len(rows.reach)), np.int32)
    last_entry, touched = np.full((2, len(rows.weight)), _END, np.int32)
    by_node = item, side, parent, parity, alone, shared, seen_for, seen_side
    set_node = np.full(limits.set_count, _END, np.int32)
    return Chains(*by_node, last_entry, entry_node, entry_before, touched, set_node)


@helper
def _root_of(chains: Chains, node: int) -> int:
    """Afterwards `parity[node]` is relative to the root."""
    parent, parity = chains.parent, chains.parity
    root, relative = node, 0
    while parent[root] != root:
        relative ^= parity[root]
        root = int(parent[root])
    while node != root:
        above, step = int(parent[node]), parity[node]
        parent[node], parity[node] = root, relative
        node, relative = above, relative ^ step
    return root


@helper
def _join(chains: Chains, node: int, other: int, opposite: int) -> None:
    first, second = _root_of(chains, node), _root_of(chains, other)
    if first != second:
        relative = chains.parity[node] ^ chains.parity[other] ^ opposite
        chains.parent[min(first, second)] = max(first, second)
        chains.parity[min(first, second)] = relative


@helper
def _chain_rules(limits: Limits, chains: Chains, count: int, first: int, second: int) -> None:
    # A person's other seats are out of sight, and could hold an item of any exclusive set.
    has_other_seats = False
    for seat in range(len(limits.max_items) - 1, len(limits.person) - 1):
        has_other_seats |= limits.person[seat] == limits.person[first]
        has_other_seats |= limits.person[seat] == limits.person[second]
    for node in range(count):
        item = chains.item[node]
        is_unsure = has_other_seats and limits.set_start[item] < limits.set_start[item + 1]
        if is_unsure or limits.barred[item, first if chains.side[node] else second]:
            _join(chains, node, count, 0)
        for entry in range(limits.set_start[item], limits.set_start[item + 1]):
            if chains.set_node[limits.sets[entry]] != _END:
                _join(chains, node, int(chains.set_node[limits.sets[entry]]), 0)
            chains.set_node[limits.sets[entry]] = node
    for node in range(count if limits.set_count else 0):
        item = chains.item[node]
        for entry in range(limits.set_start[item], limits.set_start[item + 1]):
            chains.set_node[limits.sets[entry]] = _END


@helper
def _sides_of(chains: Chains, row: int) -> int:
    """Bit s says whether side s has a member of the row."""
    sides, entry = 0, chains.last_entry[row]
    while entry != _END:
        sides |= 1 << int(chains.side[chains.entry_node[entry]])
        entry = chains.entry_before[entry]
    return sides


@helper
def _cover_twice(chains: Chains, row: int) -> bool:
    """Chain two of the row's members so that both agents cover it, unless that is impossible."""
    entry = chains.last_entry[row]
    newest, partner = int(chains.entry_node[entry]), _END
    newest_root = _root_of(chains, newest)
    while entry != _END:
        node = int(chains.entry_node[entry])
        root = _root_of(chains, node)
        side = chains.side[node] ^ chains.parity[node]
        if chains.seen_for[root] == row and chains.seen_side[root] != side:
            return True
        chains.seen_for[root], chains.seen_side[root] = row, side
        if root != newest_root and (partner == _END or chains.side[node] != chains.side[newest]):
            partner = node
        entry = chains.entry_before[entry]
    if partner != _END:
        _join(chains, newest, partner, int(chains.side[newest] == chains.side[partner]))
    return partner != _END


@helper
def _form_chains(
    rows: Rows, limits: Limits, chains: Chains, count: int, attempt: _Try, random: Longs
) -> tuple[int, int]:
    """Chain the `count` nodes. Returns the entries listed, and how many rows stay in `touched`.

    Those rows are light or have more members than one on each side, and the caller must clear them.
    """
    entries = touched = kept = 0
    first, second, _, mend, light = attempt
    for node in range(count + 1):
        chains.parent[node], chains.parity[node] = node, 0
        chains.alone[node], chains.shared[node], chains.seen_for[node] = 0, 0, _END
    _chain_rules(limits, chains, count, first, second)
    for node in range(count):
        item = chains.item[node]
        for index in range(rows.reach_start[item], rows.reach_start[item + 1]):
            row = rows.reach[index]
            if chains.last_entry[row] == _END:
                chains.touched[touched] = row
                touched += 1
            chains.entry_node[entries], chains.entry_before[entries] = node, chains.last_entry[row]
            chains.last_entry[row] = entries
            entries += 1
    for index in range(touched):
        row = chains.touched[index]
        last = chains.last_entry[row]
        node, before = int(chains.entry_node[last]), chains.entry_before[last]
        if before == _END:
            chains.alone[node] += rows.weight[row]
        elif (
            chains.entry_before[before] == _END
            and chains.side[chains.entry_node[before]] != chains.side[node]
            and rows.weight[row] >= light
        ):
            _join(chains, node, int(chains.entry_node[before]), 0)
        else:
            chains.touched[kept] = row
            kept += 1
            continue
        chains.last_entry[row] = _END
    for turn in range(2):
        for index in range(kept):
            row = chains.touched[index]
            is_lopsided = _sides_of(chains, int(row)) != 3
            if turn != int(is_lopsided != (mend == 0)):
                continue
            is_loose = rows.weight[row] < light and random_below(random, 100) < _LOOSE_ROWS
            if is_loose or (is_lopsided and mend == 2) or not _cover_twice(chains, int(row)):
                chains.shared[chains.entry_node[chains.last_entry[row]]] += rows.weight[row]
    return entries, kept


class Market(NamedTuple):
    """An allocation, with each bundle as a linked list, and scratch space."""

    owner: Ints
    missed: Longs
    load: Ints
    first_item: Ints
    next_item: Ints
    # The chains that are free to move: each one's place by its root, its lead, and its fate.
    place: Ints
    lead: Longs
    flipped: Flags
    counters: Longs
    chains: Chains
    halves: Halves


def open_market(rows: Rows, goals: Goals, owner: Ints, missed: Longs) -> Market:
    size, limits = len(owner), goals.limits
    return Market(
        owner=owner.copy(),
        missed=missed.copy(),
        load=np.bincount(limits.person[owner], limits.bulk, len(limits.max_items)).astype(np.int32),
        first_item=np.full(len(limits.person), _END, np.int32),
        next_item=np.empty(size, np.int32),
        place=np.empty(size + 1, np.int32),
        lead=np.empty(size + 1, np.int64),
        flipped=np.empty(size + 1, np.bool_),
        counters=np.zeros(2, np.int64),
        chains=_make_chains(rows, limits),
        halves=make_halves(),
    )


@helper
def _list_nodes(market: Market, first: int, second: int) -> int:
    chains, count = market.chains, 0
    for side in range(2):
        item = market.first_item[second if side else first]
        while item != _END:
            chains.item[count], chains.side[count] = item, side
            count += 1
            item = market.next_item[item]
    return count


@helper
def _trade_chains(market: Market, count: int, behind: int, random: Longs) -> int:
    """Set each node's new side. The first agent would be `behind` if both covered the same."""
    chains, free = market.chains, 0
    # A random order, by the inside-out shuffle. The root `count` is for the chain that stays put.
    for node in range(count):
        if chains.parent[node] == node:
            other = random_below(random, free + 1)
            chains.seen_for[free] = chains.seen_for[other]
            chains.seen_for[other] = node
            free += 1
    chains.seen_for[free] = count
    for place in range(free + 1):
        market.place[chains.seen_for[place]], market.lead[place] = place, 0
    total = -behind
    for node in range(count):
        place = market.place[_root_of(chains, node)]
        chains.side[node] ^= chains.parity[node]
        lead = (chains.alone[node] + chains.shared[node]) * (1 - 2 * int(chains.side[node]))
        market.lead[place] += lead
        total += lead
    market.flipped[free] = False
    work = choose_signs(market.halves, market.lead, market.flipped, free, total, random)
    for node in range(count):
        chains.side[node] ^= int(market.flipped[market.place[chains.parent[node]]])
    return work


@helper
def _coverage(rows: Rows, chains: Chains, count: int, kept: int, side: int) -> int:
    """The weight that a side covers, among the rows that a trade can change."""
    covered = 0
    for node in range(count):
        if chains.side[node] == side:
            covered += chains.alone[node]
    for index in range(kept):
        row = int(chains.touched[index])
        if (_sides_of(chains, row) >> side) & 1:
            covered += rows.weight[row]
    return int(covered)


@helper
def _exchange(
    rows: Rows, goals: Goals, market: Market, attempt: _Try, worst: int, random: Longs
) -> bool:
    """Whether it helped. Nobody ends above `worst`, unless it is warm or the total counts."""
    chains, missed, (first, second, heat, _, _) = market.chains, market.missed, attempt
    count = _list_nodes(market, first, second)
    entries, kept = _form_chains(rows, goals.limits, chains, count, attempt, random)
    first_base = missed[first] + _coverage(rows, chains, count, kept, 0)
    second_base = missed[second] + _coverage(rows, chains, count, kept, 1)
    behind = first_base - second_base
    if heat:
        behind += int(heat * (random_below(random, 401) - 200) / 100)
    work = _trade_chains(market, count, behind, random)
    one = first_base - _coverage(rows, chains, count, kept, 0)
    two = second_base - _coverage(rows, chains, count, kept, 1)
    for index in range(kept):
        chains.last_entry[chains.touched[index]] = _END
    market.counters[WORK] += work + 3 * entries + 6 * count + 10 * kept

    saved = missed[first] + missed[second] - one - two
    lowered = max(missed[first], missed[second]) - max(one, two)
    if goals.objective == TOTAL:
        lowered, worst = 0, max(one, two)
    is_taken = (saved >= 0 and lowered >= 0) or (saved > 0 and max(one, two) <= worst)
    if heat:
        rise = max(one, goals.goal[first]) - max(missed[first], goals.goal[first])
        rise += max(two, goals.goal[second]) - max(missed[second], goals.goal[second])
        is_taken = rise <= heat * _exponential(random)
    if not is_taken:
        return False
    limits, passed = goals.limits, 0
    for node in range(count):
        item = chains.item[node]
        passed += (chains.side[node] - int(market.owner[item] == second)) * limits.bulk[item]
    if not fits(limits, market.load, first, second, passed):
        return False
    market.load[limits.person[first]] -= passed
    market.load[limits.person[second]] += passed
    missed[first], missed[second] = one, two
    market.first_item[first] = market.first_item[second] = _END
    for node in range(count):
        item, agent = chains.item[node], second if chains.side[node] else first
        market.owner[item], market.next_item[item] = agent, market.first_item[agent]
        market.first_item[agent] = item
    return bool(saved > 0 or lowered > 0)


@helper
def _exponential(random: Longs) -> float:
    return -math.log((1 + random_below(random, 1 << 20)) / (1 << 20))


@compiled
def even_out(
    rows: Rows, goals: Goals, market: Market, warmth: Warmth, random: Longs, work_limit: int
) -> None:
    """Exchange until that has stopped helping, or the agents miss little enough."""
    missed, counters, agents = market.missed, market.counters, len(goals.enough)
    for item in range(0 if counters[WORK] else len(market.owner)):
        market.next_item[item] = market.first_item[market.owner[item]]
        market.first_item[market.owner[item]] = item
    while counters[WORK] < work_limit and counters[_STALLED] < _PATIENCE * agents and agents > 1:
        first = random_below(random, agents)
        worst, total, enough = first, 0, 0
        for step in range(agents):
            agent = first + step - (agents if first + step >= agents else 0)
            worst = agent if missed[agent] > missed[worst] else worst
            total, enough = total + missed[agent], enough + goals.enough[agent]
        is_last = goals.objective != LEXIMIN or missed[worst] == goals.enough[agents - 1]
        is_worst_met = is_last and missed[worst] <= goals.enough[0]
        if total <= enough if goals.objective == TOTAL else is_worst_met:
            return
        is_warm = counters[WORK] < warmth.length
        if goals.objective != TOTAL and random_below(random, 8 if is_warm else 2) == 1:
            first = worst
        second = (first + 1 + random_below(random, agents - 1)) % agents
        other = (first + 1 + random_below(random, agents - 1)) % agents
        if not is_warm and abs(missed[other] - missed[first]) > abs(missed[second] - missed[first]):
            second = other
        counters[WORK] += 40 + agents
        counters[_STALLED] += not is_warm
        # An agent with a set-aside item needs nothing while it is within its goal.
        is_content, worse, slack = False, max(missed[first], missed[second]), 0
        for agent in (first, second):
            is_content |= not goals.counted[agent] and worse == missed[agent] <= goals.goal[agent]
            slack = max(slack, goals.goal[agent] - missed[agent])
        if is_content:
            continue
        if is_warm:
            heat = warmth.hot * math.pow(warmth.cold / warmth.hot, counters[WORK] / warmth.length)
            light = (_LIGHT_HEAT * heat + _LIGHT_SLACK * slack) * _exponential(random)
            attempt = _Try(first, second, heat, 0, light)
        else:
            attempt = _Try(first, second, 0.0, random_below(random, 3), 0.0)
        if _exchange(rows, goals, market, attempt, missed[worst], random):
            counters[_STALLED] = 0
