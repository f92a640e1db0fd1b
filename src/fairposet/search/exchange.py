"""The two-agent exchange: swap whole groups of items between two agents at no total loss.

Each covered item gets a witness, one held item that covers it. Where both agents cover an item,
its two witnesses join one group. Swapping owners within a group keeps such items covered by both,
and moves the singly covered ones from one agent to the other.
"""

import numpy as np

from fairposet.model.dag import Dag
from fairposet.native.arrays import Flags, IntGrid, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper

_EVENING_PASSES = 4


@compiled
def pick_pair(excess: Longs, counted: Flags, random: Longs) -> Ints:
    """The agent furthest above its goal, and another: often the counted one furthest below."""
    agents = len(excess)
    pair = np.zeros(2, np.int32)
    for agent in range(agents):
        if excess[agent] > excess[pair[0]]:
            pair[0] = agent
    pair[1] = (pair[0] + 1 + random_below(random, agents - 1)) % agents
    seek_lowest = random_below(random, 3) == 0
    offset = int(pair[1])
    for step in range(agents):
        agent = (offset + step) % agents
        lower = seek_lowest and excess[agent] < excess[pair[1]]
        if agent != pair[0] and counted[agent] and (lower or not counted[pair[1]]):
            pair[1] = agent
    return pair


@helper
def _find(group: Ints, item: int) -> int:
    while group[item] != item:
        group[item] = group[group[item]]
        item = group[item]
    return item


@helper
def _form_groups(
    dag: Dag, weight: Longs, side: Ints, witness: IntGrid, group: Ints, lead: Longs, random: Longs
) -> None:
    """`lead[v]` becomes the weight that witness v alone brings to side 0, less that to side 1."""
    for item in range(len(side)):
        group[item], lead[item] = item, 0
        first = second = -1
        first_count = second_count = 0
        inherited = False
        for index in range(dag.parent_start[item], dag.parent_start[item + 1]):
            above, other_above = witness[dag.parents[index], 0], witness[dag.parents[index], 1]
            if above >= 0 and other_above >= 0:
                first, second, inherited = above, other_above, True
                break
            if above >= 0:
                first_count += 1
                if first_count == 1 or random_below(random, first_count) == 0:
                    first = above
            elif other_above >= 0:
                second_count += 1
                if second_count == 1 or random_below(random, second_count) == 0:
                    second = other_above
        if side[item] == 0 and first < 0:
            first = item
        if side[item] == 1 and second < 0:
            second = item
        witness[item, 0], witness[item, 1] = first, second
        if first >= 0 and second >= 0:
            if not inherited:
                first, second = _find(group, first), _find(group, second)
                group[max(first, second)] = min(first, second)
        elif first >= 0:
            lead[first] += weight[item]
        elif second >= 0:
            lead[second] -= weight[item]


@helper
def _choose_flips(
    roots: Ints, lead: Longs, flipped: Flags, ahead: int, shaken: int, random: Longs
) -> int:
    """Flip groups that lead by at most `shaken` at random, then even out. Returns what is left."""
    for root in roots:
        flipped[root] = abs(lead[root]) <= shaken and random_below(random, 2) == 0
        if flipped[root]:
            ahead -= 2 * lead[root]
    for _ in range(_EVENING_PASSES):
        offset = random_below(random, len(roots))
        for index in range(len(roots)):
            root = roots[index - offset]
            after = ahead + 2 * lead[root] if flipped[root] else ahead - 2 * lead[root]
            if abs(after) < abs(ahead):
                flipped[root], ahead = not flipped[root], after
        if abs(ahead) <= 1:
            break
    return ahead


@compiled
def exchange(
    dag: Dag, weight: Longs, owner: Ints, missed: Longs, pair: Ints, locked: Flags, random: Longs
) -> None:
    """Update `owner` and `missed` for the pair; the worse-off of the two never loses.

    Only the pair's entries are written, so disjoint pairs can run at the same time.
    """
    size = len(owner)
    side = np.empty(size, np.int32)
    for item in range(size):
        side[item] = 0 if owner[item] == pair[0] else (1 if owner[item] == pair[1] else -1)
    witness = np.empty((size, 2), np.int32)
    group = np.empty(size, np.int32)
    lead = np.empty(size, np.int64)
    _form_groups(dag, weight, side, witness, group, lead, random)

    # A group's root is its lowest item, so one pass upward gathers each group at its root.
    frozen = np.zeros(size, np.bool_)
    roots = np.empty(size, np.int32)
    count = ahead = 0
    for item in range(size - 1, -1, -1):
        if side[item] < 0:
            continue
        frozen[group[item]] |= frozen[item] or locked[item]
        if group[item] != item:
            lead[group[item]] += lead[item]
            continue
        ahead += lead[item]
        if not frozen[item]:
            roots[count] = item
            count += 1
    flipped = np.zeros(size, np.bool_)
    shaken = abs(lead[roots[random_below(random, count)]]) if count else 0
    for attempt in range(3 if count else 0):
        limit = 1 << 61 if attempt == 0 else (shaken if attempt == 1 else 0)
        if abs(_choose_flips(roots[:count], lead, flipped, ahead, limit, random)) <= abs(ahead):
            break

    covered = np.zeros(size, np.uint8)
    first_missed = second_missed = 0
    for item in range(size):
        sides = 0
        if side[item] >= 0:
            flipped[item] = flipped[group[item]]
            now = side[item] ^ int(flipped[item])
            owner[item] = pair[now]
            sides = 1 << now
        for index in range(dag.parent_start[item], dag.parent_start[item + 1]):
            sides |= covered[dag.parents[index]]
        covered[item] = sides
        first_missed += weight[item] * (1 - (int(sides) & 1))
        second_missed += weight[item] * (1 - (int(sides) >> 1))
    missed[pair[0]], missed[pair[1]] = first_missed, second_missed
