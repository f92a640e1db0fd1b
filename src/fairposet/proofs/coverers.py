"""For some items of one order, all the items that cover each."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.orders.network import Network
from fairposet.proofs.covers import Covers
from fairposet.proofs.kind import Meter, PastLimitError

MOST_ENTRIES = 20_000_000
_STEP = 2_000_000


class Coverers(NamedTuple):
    """In the problem's ids: `counts[i]` of `members` for each item in turn."""

    counts: Ints
    members: Ints

    def offers(self, bids: Longs, size: int) -> Longs:
        """For each item of the problem, the bids on the items that it covers."""
        offers = np.zeros(size, np.int64)
        np.add.at(offers, self.members, np.repeat(bids, self.counts))
        return offers


def list_coverers(covers: Covers, items: Ints, longest: int, meter: Meter) -> Coverers:
    """An item with more than `longest` coverers lists none."""
    ids = covers.position[items]
    above = np.flatnonzero(covers.order.covering(ids)).astype(np.int32)
    network = covers.order.subnetwork(above)
    nodes = network.node[np.searchsorted(above, ids)]
    counts, listed, done = np.zeros(len(items), np.int32), [items[:0]], 0
    while done < len(items):
        members, count, work = _walk_up(network, nodes[done:], longest, counts[done:], _STEP)
        meter.charge(2 * work + len(network.item))
        listed.append(covers.items[above[members]])
        done += count
        if sum(map(len, listed)) > MOST_ENTRIES:
            raise PastLimitError
    return Coverers(counts, np.concatenate(listed))


@compiled(small=1000)
def _walk_up(
    network: Network, nodes: Ints, longest: int, counts: Ints, most_work: int
) -> tuple[Ints, int, int]:
    """The coverers of as many of the nodes as the work allows, how many those are, and the work."""
    dag, size = network.dag, len(network.item)
    members = np.empty(most_work + size + 1, np.int32)
    visitor, stack = np.full(size, -1, np.int32), np.empty(size, np.int32)
    listed = work = done = 0
    while done < len(nodes) and work < most_work:
        stack[0], members[listed] = nodes[done], network.item[nodes[done]]
        height = count = 1
        while height and count <= longest:
            height -= 1
            node = stack[height]
            index = dag.parent_start[node]
            while index < dag.parent_start[node + 1] and count <= longest:
                parent = dag.parents[index]
                index, work = index + 1, work + 1
                if visitor[parent] != done:
                    visitor[parent], stack[height] = done, parent
                    height += 1
                    if network.item[parent] >= 0:
                        members[listed + count] = network.item[parent]
                        count += 1
        counts[done] = count if count <= longest else 0
        listed, done, work = listed + counts[done], done + 1, work + 1
    return members[:listed], done, work
