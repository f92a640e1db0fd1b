"""What each kit covers in one order, as bits, and what covers each item, both on demand."""

from collections.abc import Generator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cheapest import ByteGrid
from fairposet.checking.certificates.kind import MOST_BYTES, Meter, PastLimitError
from fairposet.native.arrays import Bytes, Flags, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled
from fairposet.question.orders.network import Network
from fairposet.question.problem import Problem

_PASS_WORK = 5_000
MOST_ENTRIES = 20_000_000
_STEP = 2_000_000


class Covers:
    """A kit goes by the problem's id of its first item. `groups` has those of several items."""

    def __init__(self, problem: Problem, seat: int, groups: dict[int, tuple[int, ...]]) -> None:
        self.order, self.items = problem.view(seat)
        self.groups, self.weights = groups, problem.weights_for(seat)[self.items]
        self.total = int(self.weights.sum())
        self._most_bytes = MOST_BYTES // max(1, len(problem.own))
        # Each item's id in the order, or -1 if this person's graph does not have it.
        self.position = np.full(problem.size, -1, np.int32)
        self.position[self.items] = np.arange(len(self.items))
        self.width = (len(self.items) + 7) // 8
        self._grid = np.zeros((8, self.width), np.uint8)
        self._slot = np.full(problem.size, -1, np.int32)
        self._filled = 0
        self._pass_work = _PASS_WORK + 2 * len(self.items)

    def of(self, items: Ints) -> Bytes:
        """What these items cover together."""
        ids = self.position[items]
        if not len(ids := ids[ids >= 0]):
            return np.zeros(self.width, np.uint8)
        return np.packbits(self.order.covered_by(ids), bitorder="little")

    def flags(self, bits: Bytes) -> Bytes:
        return np.unpackbits(bits, count=len(self.items), bitorder="little")

    def weigh(self, bits: Bytes) -> int:
        return int(self.weights @ self.flags(bits))

    def weigh_each(self, grid: ByteGrid) -> Longs:
        table, page = self.table
        return np.array([table[page, bits].sum() for bits in grid], np.int64)

    @cached_property
    def table(self) -> tuple[LongGrid, Ints]:
        return byte_table(self.weights, self._most_bytes)

    def shortlist(
        self, kits: Ints, cost: Longs, single: Flags, plain: Flags
    ) -> Generator[int, None, Ints]:
        """The kits, best first, less each `single` one that a better `plain` one undercuts."""
        if len(kits) * self.width > self._most_bytes:
            # Nothing is better than these, so each would be listed.
            best = np.isin(self.position[kits], self.order.top(1))
            if np.count_nonzero(best) * self.width > self._most_bytes:
                raise PastLimitError
        while True:
            arguments = self._grid, self._slot, self.position, kits, cost, single, plain
            kept = _undominated(*arguments, 1 + self._filled // 2)
            yield 2 * len(kits) + len(kept) * (len(kept) + self.width) // 4
            if not len(unknown := kept[self._slot[kept] < 0]):
                return kept
            if (self._filled + len(unknown)) * self.width > self._most_bytes:
                raise PastLimitError
            for kit in unknown.tolist():
                if self._slot[kit] < 0:
                    self._fill(kit)
                yield self._pass_work

    def filling_work(self, *shortlisted: Ints) -> int:
        """What working out these kits takes, from nothing."""
        return 2 * self._pass_work * sum(map(len, shortlisted))

    def rows(self, kits: Ints) -> ByteGrid:
        """The bit rows of kits that have been shortlisted."""
        return self._grid[self._slot[kits]]

    def _fill(self, kit: int) -> None:
        if self._filled == len(self._grid):
            self._grid = np.concatenate((self._grid, np.zeros_like(self._grid)))
        self._grid[self._filled] = self.of(np.array(self.groups.get(kit, (kit,)), np.int32))
        self._slot[kit] = self._filled
        self._filled += 1


def byte_table(weights: Longs, most_bytes: int) -> tuple[LongGrid, Ints]:
    """The weight of each value of a byte, on one page for all bytes that weigh alike."""
    numbers: dict[tuple[int, ...], int] = {}
    eights = map(tuple, np.pad(weights, (0, -len(weights) % 8)).reshape(-1, 8).tolist())
    page = np.array([numbers.setdefault(one, len(numbers)) for one in eights], np.int32)
    if len(numbers) * 2048 > most_bytes:
        raise PastLimitError
    bits = (np.arange(256) >> np.arange(8)[:, None]) & 1
    return np.array(list(numbers), np.int64).reshape(-1, 8) @ bits, page


@compiled(small=20_000)
def _undominated(
    grid: ByteGrid,
    slot: Ints,
    position: Ints,
    kits: Ints,
    cost: Longs,
    single: Flags,
    plain: Flags,
    most_unknown: int,
) -> Ints:
    """The kits that no other outdoes, until `most_unknown` of those kept have no slot yet."""
    kept = np.empty(len(kits), np.int32)
    under_free = np.zeros(grid.shape[1], np.uint8)
    count = 0
    for kit in kits:
        if single[kit]:
            byte, bit = position[kit] >> 3, 1 << int(position[kit] & 7)
            is_beaten = (under_free[byte] & bit) != 0
            index = count if cost[kit] else 0
            while index and not is_beaten:
                index -= 1
                other = kept[index]
                if plain[other] and slot[other] >= 0 and cost[other] <= cost[kit]:
                    is_beaten = (grid[slot[other], byte] & bit) != 0
            if is_beaten:
                continue
        kept[count] = kit
        count += 1
        if slot[kit] < 0:
            most_unknown -= 1
            if not most_unknown:
                break
        elif plain[kit] and not cost[kit]:
            for byte in range(len(under_free)):
                under_free[byte] |= grid[slot[kit], byte]
    return kept[:count]


class Coverers(NamedTuple):
    """What covers each item, in the problem's ids: `counts[i]` of `members` for each in turn."""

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
