"""Fractional cliques, stored as `crowds`: the count, raised by items that force some waste.

It weighs what a whole clique only counts. Each item gets a value, and a bundle's values, less
its repeats among the coverers of tight items, come to at most `most`. What r bundles cannot take
up that way is missed on top of the count. This is the dual of fractional colouring.
"""

from collections.abc import Generator, Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from fairposet.checking.certificates.cheapest import LARGEST, Cheapest, Goods, cheapest
from fairposet.checking.certificates.cliques import RaisedCount, coverers_of_tight
from fairposet.checking.certificates.covers import byte_table
from fairposet.checking.certificates.kind import MOST_BYTES, Meter, PastLimitError, item_ids
from fairposet.common.errors import InputError
from fairposet.native.arrays import FlagGrid, Ints, Longs
from fairposet.question.problem import Problem


class Overlaps:
    """`covers[i, j]` says whether a clique's item i covers its witness j."""

    def __init__(self, covers: FlagGrid, weights: Longs) -> None:
        self.covers, self.weights, self.total = covers, weights, int(weights.sum())
        # What is missed if nobody holds the item.
        self.stakes: Longs = covers @ weights
        self._bits = np.ascontiguousarray(np.packbits(covers, axis=1, bitorder="little"))
        self._table = byte_table(weights, MOST_BYTES)

    def best_bundle(
        self, values: Longs, scale: int, most: int, most_work: int
    ) -> Generator[int, None, Cheapest]:
        """The bundle whose values less repeats are largest, if above `most`; `cost` is that sum."""
        # A bundle then costs `scale` times the total and its repeats, less its values.
        costs, sizes = scale * self.stakes - values, np.ones(len(values), np.int64)
        goods = Goods(self._bits, *self._table, costs, sizes, room=len(values), rate=scale)
        everything, whole = np.full(self._bits.shape[1], 255, np.uint8), scale * self.total
        found = yield from cheapest(goods, everything, whole - most, most_work, 0)
        return found._replace(cost=whole - found.cost)


@dataclass(frozen=True)
class FractionalClique:
    values: Mapping[Hashable, int]
    witnesses: tuple[Hashable, ...]
    scale: int
    most: int

    def extra(self, others: int) -> int:
        """What it adds to the count."""
        return -((others * self.most - sum(self.values.values())) // self.scale)

    def recounted(self, problem: Problem, aside: Ints, meter: Meter) -> int:
        """`extra`, or `InputError` with the flaw."""
        items, witnesses = item_ids(problem, self.values), item_ids(problem, self.witnesses)
        if self.scale < 1 or self.most < 0 or not (len(items) and len(witnesses)):
            raise InputError("the certificate has a clique that is empty, or has a negative figure")
        meter.charge(10 * len(items) * len(witnesses))
        covers = [coverers_of_tight(problem, one, aside)[items] for one in witnesses.tolist()]
        overlaps = Overlaps(np.array(covers).T, problem.weights[witnesses])
        stakes = overlaps.stakes.tolist()
        if self.scale * max(sum(stakes), overlaps.total, 1) > LARGEST or self.most > LARGEST:
            raise PastLimitError
        pairs = zip(self.values.values(), stakes, strict=True)
        if not all(0 <= value <= self.scale * stake for value, stake in pairs):
            raise InputError("the certificate has a clique with a value outside its range")
        values = np.array(list(self.values.values()), np.int64)
        if meter.run(overlaps.best_bundle(values, self.scale, self.most, 1 << 62)).kits is not None:
            raise InputError(f"the certificate has a clique with a bundle above {self.most}")
        return self.extra(problem.agent_count - len(aside))


@dataclass(frozen=True, kw_only=True)
class FractionalCliques(RaisedCount):
    kind = "crowds"

    crowds: tuple[FractionalClique, ...]
