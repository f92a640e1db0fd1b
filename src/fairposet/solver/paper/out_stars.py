"""Theorem 7: out-stars and lone items, for any number of agents, in O(n log n) time.

The roots go out largest first, and then the leaves, each to the agent who is worst off. A leaf is
worth nothing to the holder of its root, so that agent exchanges it with another. Lone items count
as leaves. A partner for the exchange always exists from three agents on.
"""

import heapq

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.native.compiled import compiled
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.paper import two_agents
from fairposet.solver.paper.forest import NO_PARENT, require_no_chain_of_three
from fairposet.solver.paper.shape import Shape


def require(shape: Shape, agent_count: int) -> None:
    require_no_chain_of_three(shape.forest)


def allocate(shape: Shape, agent_count: int) -> Ints:
    if agent_count == 2:
        return two_agents.allocate(shape, agent_count)
    parent, gain, _ = shape.forest
    turns = np.argsort(-gain, kind="stable")
    owner = np.empty(shape.size, np.int32)
    owner[turns] = _deal_to_worst_off(gain[turns], agent_count)
    shape.clock.check()
    leaves = np.flatnonzero(gain == 1)
    root_holders = np.where(parent[leaves] == NO_PARENT, NOBODY, owner[parent[leaves]])
    takers = np.sort(owner[leaves])
    _exchange_own_leaves(takers, root_holders)
    owner[leaves] = takers
    return owner


@compiled
def _deal_to_worst_off(gains: Ints, agent_count: int) -> Ints:
    # An entry is satisfaction * agent_count + agent.
    heap = list(range(agent_count))
    takers = np.empty(len(gains), np.int32)
    for turn in range(len(gains)):
        takers[turn] = heap[0] % agent_count
        heapq.heapreplace(heap, heap[0] + int(gains[turn]) * agent_count)
    return takers


@compiled
def _exchange_own_leaves(takers: Ints, root_holders: Ints) -> None:
    """Swap ascending `takers` until nobody takes a leaf of their own root.

    An agent's search for partners skips only leaves that it covers, so all take linear time.
    """
    searching, partner = NOBODY, 0
    for leaf in range(len(takers)):
        agent = takers[leaf]
        if agent != root_holders[leaf]:
            continue
        if agent != searching:
            searching, partner = agent, 0
        while takers[partner] == agent or root_holders[partner] == agent:
            partner += 1
        takers[leaf], takers[partner] = takers[partner], agent
