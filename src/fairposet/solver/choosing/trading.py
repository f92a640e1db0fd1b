"""Trades that leave no swap that both sides want: top trading cycles (Shapley and Scarf, 1974).

Each held item stands for its holder, and points to a best item still on the market among those that
the holder prefers to it. So whatever a holder prefers to what they end with left the market
earlier, which cannot be true of both sides of a swap. An item is only ever traded for a better
one, so nobody misses more and no size changes.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.question.problem import Problem
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.clock import Clock

_NONE = -1


class _Market(NamedTuple):
    """Everyone's graphs as one, with each person's nodes from `first_node[person]` on."""

    first_node: Longs
    parent_start: Longs
    parents: Longs
    # The item at each node, or _NONE if the person cannot get it.
    item: Longs
    # For each item, its node in its holder's graph, or _NONE.
    node: Longs
    on_offer: Flags
    # Whether a node and all above it have left the market, and how far each scan has come.
    is_gone: Flags
    next_parent: Longs
    next_node: Longs
    # An ancestor of each node, so that a long chain is climbed in logarithmic time (Myers, 1983).
    jump: Longs


def traded(problem: Problem, own: Sequence[Relation], owner: Ints, on_offer: Flags) -> Ints:
    """The division after every trade among the items on offer, held or not, in near-linear time."""
    rules, holder = problem.constraints, problem.holders(owner)
    on_offer = on_offer & ~rules.linked & (rules.promised_to == NOBODY)
    node, first_node = np.full(problem.size, _NONE), [0]
    degrees, parents, items = [np.zeros(1, np.int64)], [], []
    for person, relation in enumerate(own):
        network, first = relation.order.network, first_node[-1]
        held = holder[relation.items] == person
        node[relation.items[held]] = network.node[held].astype(np.int64) + first
        item = network.on_nodes(relation.items, _NONE).astype(np.int64)
        if len(banned := rules.forbid[rules.forbid[:, 0] == person, 1]):
            item[np.isin(item, banned)] = _NONE
        items.append(item)
        degrees.append(np.diff(network.dag.parent_start))
        parents.append(network.dag.parents.astype(np.int64) + first)
        first_node.append(first + len(item))
    start, count = np.concatenate(degrees).cumsum(), first_node[-1]
    market = _Market(
        first_node=np.array(first_node),
        parent_start=start,
        parents=np.concatenate(parents),
        item=np.concatenate(items),
        node=node,
        on_offer=on_offer,
        is_gone=np.zeros(count, np.bool_),
        next_parent=start.copy(),
        next_node=np.array(first_node),
        jump=np.arange(count),
    )
    owner = owner.copy()
    _trade(market, owner, problem.person)
    return owner


def swap_kept_apart(problem: Problem, own: Sequence[Relation], owner: Ints, clock: Clock) -> bool:
    """Make wanted swaps of items in exclusive sets, which `traded` leaves. True if any."""
    rules, holder, has_swapped = problem.constraints, problem.holders(owner).copy(), False
    bans = set(map(tuple, rules.forbid.tolist()))
    is_free = (rules.promised_to == NOBODY) & (holder != NOBODY)
    is_free[rules.group_arrays[1]] = False

    def may_have(item: int, instead: int) -> bool:
        person = int(holder[instead])
        rivals = chain(*(rules.exclusive[index] for index in rules.sets_of.get(item, ())))
        return (person, item) not in bans and all(
            holder[rival] != person for rival in rivals if rival != instead
        )

    def wanted_swaps(item: int) -> Iterator[int]:
        wanted = _compared(own[holder[item]], item, better=True) & (holder != holder[item])
        for person in np.unique(holder[wanted & is_free]).tolist():
            offered = _compared(own[person], item, better=False) & wanted & (holder == person)
            for other in np.flatnonzero(offered & is_free).tolist():
                if may_have(item, other) and may_have(other, item):
                    yield other

    for item in sorted(rules.sets_of):
        if is_free[item] and not clock.expired():
            for other in islice(wanted_swaps(item), 1):
                for held in (owner, holder):
                    held[[item, other]] = held[[other, item]]
                has_swapped = True
    return has_swapped


def _compared(relation: Relation, item: int, better: bool) -> Flags:
    """Which items are better than this one, or worse. It counts among them if it is listed."""
    place = np.flatnonzero(relation.items == item).astype(np.int32)
    if not len(place):
        return np.asarray((relation.tier_scores > 0) & better)
    flags = np.full(relation.item_count, not better)
    flags[relation.items] = (relation.order.covering if better else relation.order.covered_by)(
        place
    )
    return flags


@helper
def _best_above(market: _Market, start: int) -> int:
    """A best item on offer at the node or above it. The node's own is on offer."""
    node = start
    while True:
        if market.jump[node] != node and not market.is_gone[market.jump[node]]:
            node = market.jump[node]
            continue
        index, end = market.next_parent[node], market.parent_start[node + 1]
        while index < end and market.is_gone[market.parents[index]]:
            index += 1
        market.next_parent[node] = index
        if index < end:
            node = market.parents[index]
        elif market.item[node] != _NONE and market.on_offer[market.item[node]]:
            return int(market.item[node])
        else:
            market.is_gone[node], node = True, start


@helper
def _wish(market: _Market, item: int, person: int) -> int:
    if market.node[item] != _NONE:
        return _best_above(market, int(market.node[item]))
    # Anything listed is better than what is not.
    while market.next_node[person] < market.first_node[person + 1]:
        listed = market.item[market.next_node[person]]
        if listed != _NONE and market.on_offer[listed]:
            return int(listed)
        market.next_node[person] += 1
    return item


@compiled
def _trade(market: _Market, owner: Ints, person: Ints) -> None:
    jump, depth = market.jump, np.zeros(len(market.jump), np.int64)
    for node in range(len(jump)):
        if market.parent_start[node] < market.parent_start[node + 1]:
            parent = market.parents[market.parent_start[node + 1] - 1]
            above = jump[parent]
            is_even = depth[parent] - depth[above] == depth[above] - depth[jump[above]]
            jump[node], depth[node] = jump[above] if is_even else parent, depth[parent] + 1
    path, is_on_path = np.empty(len(owner), np.int64), np.zeros(len(owner), np.bool_)
    for first in range(len(owner)):
        length = 0
        while length or (market.on_offer[first] and owner[first] != NOBODY):
            wish = first
            if length:
                wish = _wish(market, int(path[length - 1]), int(person[owner[path[length - 1]]]))
            if owner[wish] == NOBODY:
                length -= 1
                owner[wish], owner[path[length]] = owner[path[length]], NOBODY
                market.on_offer[wish] = is_on_path[path[length]] = False
            elif is_on_path[wish]:
                # Each item of the cycle goes to the holder of the one before it.
                item, last_seat = _NONE, owner[path[length - 1]]
                while item != wish:
                    length -= 1
                    item = path[length]
                    owner[item] = last_seat if item == wish else owner[path[length - 1]]
                    market.on_offer[item] = False
            else:
                path[length], is_on_path[wish] = wish, True
                length += 1
