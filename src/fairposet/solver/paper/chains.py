"""Splitting an order of width at most two into two chains, in linear time.

Neighbours in topological order are comparable only if an arc joins them, so the ids fall into
runs that are chains, and the chain changes wherever a run ends. Let u be the item before a run and
x the item after it. Either an arc u → x lets the whole run stay on one chain, or the run moves to
u's chain at u's first child, and the item before that child must be better than x.
"""

import numpy as np

from fairposet.native.arrays import Flags
from fairposet.question.orders.dag import Dag
from fairposet.solver.paper.misfit import MisfitError


def split_into_two_chains(dag: Dag) -> Flags:
    """Which items lie on the second chain."""
    size = dag.size
    tails, heads = dag.arcs()
    last_parent = np.full(size, -1, np.int32)
    np.maximum.at(last_parent, heads, tails)
    first_child = np.full(size, size, np.int32)
    np.minimum.at(first_child, tails, heads)

    changes = last_parent != np.arange(-1, size - 1)
    run_starts = np.flatnonzero(changes)
    before, after = run_starts[:-1] - 1, run_starts[1:]
    bridge_end = np.full(size, -1, np.int32)
    bridge_end[before] = after
    bridged = np.zeros(size, np.bool_)
    bridged[tails[bridge_end[tails] == heads]] = True

    before, after = before[~bridged[before]], after[~bridged[before]]
    crossing = np.minimum(first_child[before], after)
    stuck = np.flatnonzero(last_parent[after] < crossing - 1)
    if len(stuck):
        run = stuck[0]
        raise MisfitError(
            "none of {}, {} and {} is better than another",
            (before[run], crossing[run] - 1, after[run]),
        )
    changes[crossing] = True
    return np.logical_xor.accumulate(changes)
