"""Sharing out the spare items of independent-set modules by a maximum flow."""

from collections.abc import Sequence

import numpy as np

from fairposet.native.arrays import IntGrid


def share_out(needs: Sequence[int], links: Sequence[int], spare: Sequence[int]) -> IntGrid | None:
    """How many items of each module each agent takes, or None if some need cannot be met.

    Agent a needs `needs[a]` items from the modules in the bit set `links[a]`.
    """
    agents, modules = len(needs), len(spare)
    if not any(needs):
        return np.zeros((agents, modules), np.int32)
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    source, sink = agents + modules, agents + modules + 1
    arcs = [(source, agent, need) for agent, need in enumerate(needs)]
    for module, count in enumerate(spare):
        arcs.append((agents + module, sink, count))
        arcs += [(a, agents + module, count) for a in range(agents) if links[a] >> module & 1]
    tails, heads, capacities = np.array(arcs, np.int32).T
    answer = maximum_flow(csr_array((capacities, (tails, heads)), (sink + 1,) * 2), source, sink)
    if answer.flow_value < sum(needs):
        return None
    return np.asarray(answer.flow[:agents, agents:source].toarray())
