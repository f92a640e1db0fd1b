"""Fractional cliques, stored as `crowds`: the count, raised by items that force some waste.

It weighs what a whole clique only counts. Each item gets a value, and a bundle's values, less
its repeats among the coverers of tight items, come to at most `most`. What r bundles cannot take
up that way is missed on top of the count. This is the dual of fractional colouring.
"""

from collections.abc import Generator, Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from fairposet.checking.certificates.cheapest import LARGEST, Cheapest, Goods, cheapest
from fairposet.checking.certificates.cliques import coverers_of_tight, recount_work
from fairposet.checking.certificates.covers import byte_table
from fairposet.checking.certificates.kind import (
    MOST_BYTES,
    Kind,
    Meter,
    PastLimitError,
    allowance,
    item_ids,
)
from fairposet.checking.certificates.set_aside import set_aside_ids, total_shortfall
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

    def kits(self, values: Longs, scale: int) -> Goods:
        """A bundle then costs `scale` times the total and its repeats, less its values."""
        return Goods(
            self._bits,
            *self._table,
            cost=scale * self.stakes - values,
            size=np.ones(len(values), np.int64),
            clash=np.zeros((0, 0), np.bool_),
            filler_cost=np.zeros(0, np.int64),
            filler_kit=np.zeros(0, np.int32),
            fewest=0,
            room=len(values),
            limit=0,
            rate=scale,
        )

    def best_bundle(
        self, values: Longs, scale: int, most: int, most_work: int
    ) -> Generator[int, None, Cheapest]:
        """The bundle whose values less repeats are largest, if above `most`; `cost` is that sum."""
        everything, whole = np.full(self._bits.shape[1], 255, np.uint8), scale * self.total
        found = yield from cheapest(
            self.kits(values, scale), everything, whole - most, most_work, 0
        )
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


@dataclass(frozen=True, kw_only=True)
class FractionalCliques(Kind):
    kind = "crowds"

    set_aside: tuple[Hashable, ...]
    crowds: tuple[FractionalClique, ...]

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        aside = set_aside_ids(problem, self.set_aside)
        others = problem.agent_count - len(aside)
        witnesses = item_ids(problem, (one for clique in self.crowds for one in clique.witnesses))
        meter.charge(recount_work(problem, len(witnesses)))
        for clique in self.crowds:
            _require_clique(problem, clique, aside, meter)
        extra = sum(clique.extra(others) for clique in self.crowds)
        if total_shortfall(problem, aside) + extra <= allowance(problem, limits, others):
            raise InputError(f"the certificate's cliques do not reach the bound {self.bound}")


def _require_clique(problem: Problem, clique: FractionalClique, aside: Ints, meter: Meter) -> None:
    items, witnesses = item_ids(problem, clique.values), item_ids(problem, clique.witnesses)
    if clique.scale < 1 or clique.most < 0 or not (len(items) and len(witnesses)):
        raise InputError("the certificate has a clique that is empty, or has a negative figure")
    meter.charge(10 * len(items) * len(witnesses))
    covers = [coverers_of_tight(problem, witness, aside)[items] for witness in witnesses.tolist()]
    overlaps = Overlaps(np.array(covers).T, problem.weights[witnesses])
    stakes = overlaps.stakes.tolist()
    if clique.scale * max(sum(stakes), overlaps.total, 1) > LARGEST or clique.most > LARGEST:
        raise PastLimitError
    pairs = zip(clique.values.values(), stakes, strict=True)
    if not all(0 <= value <= clique.scale * stake for value, stake in pairs):
        raise InputError("the certificate has a clique with a value outside its range")
    values = np.array(list(clique.values.values()), np.int64)
    if meter.run(overlaps.best_bundle(values, clique.scale, clique.most, 1 << 62)).kits is not None:
        raise InputError(f"the certificate has a clique with a bundle that is above {clique.most}")
