"""Finding a fractional clique by column generation (Mehrotra and Trick), with repeats.

The column generation for prices finds the same values, but takes two to ten times the work.
"""

from collections.abc import Generator

import numpy as np

from fairposet.checking.certificates.cheapest import LARGEST
from fairposet.checking.certificates.fractional_cliques import Overlaps
from fairposet.checking.certificates.kind import PastLimitError
from fairposet.native.arrays import Flags, Floats, Longs
from fairposet.solver.bounds.column_generation import SMOOTHING
from fairposet.solver.bounds.simplex import Packing

_FINE = 10_000
_SCALES = (1, 2, 3, 4, 6, 12, 60, 1000, _FINE)
_CALL_WORK = 20_000
# For a search that looks for a better bundle, and for one that must prove that there is none.
_GLANCE_WORK, _CHECK_WORK = 60_000, 100_000_000
_BUNDLES_PER_GLANCE = 8

# Whole values, their scale, and the most that a bundle has of them.
Values = tuple[Longs, int, int]


class FractionalColouring:
    """The LP covers as much weight as it can with r bundles. Its row 0 counts the bundles."""

    def __init__(self, overlaps: Overlaps, others: int) -> None:
        self._overlaps, self._others, self._lp = overlaps, others, Packing()
        self._stakes, self._unit = overlaps.stakes, float(overlaps.stakes.mean())
        # The weight that each known bundle covers.
        self._covered: dict[bytes, int] = {}
        for row in range(len(self._stakes) + 1):
            self._lp.row(row, 1 if row else others)

    def values(self, aims: range) -> Generator[int, None, Values | None]:
        """Values that add the highest of the aims that is within reach."""
        stakes, centre, total = self._stakes, np.zeros(len(self._stakes)), self._overlaps.total
        if total * self._others * _FINE > LARGEST:
            return None
        self._add_greedy_colouring()
        yield _CALL_WORK * len(stakes)
        while True:
            yield from self._lp.solve(np.inf)
            # No values can show more than the LP's own bundles lose.
            reach = int(np.ceil(stakes.sum() - self._lp.value * self._unit - 1e-4 * self._unit))
            if reach < aims[0]:
                return None
            aim = aims[min(len(aims) - 1, (reach - aims[0]) // aims.step)]
            duals = np.clip(stakes - self._lp.duals[1:] * self._unit, -total, stakes)
            for share in (SMOOTHING, 0):
                point = share * centre + (1 - share) * duals
                improves = yield from self._glance(point, _GLANCE_WORK)
                if (gain := self._gain(point)) >= self._gain(centre):
                    centre = point
                known = len(self._covered)
                is_promising = (not improves or gain > aim + 1) and gain > aim - 1
                if is_promising and (best := (yield from self._rounded(point, aim))):
                    return best
                if improves or len(self._covered) > known:
                    break
            else:
                if not (yield from self._glance(duals, _CHECK_WORK // 10)):
                    return None

    def _add_greedy_colouring(self) -> None:
        covers, weights = self._overlaps.covers, self._overlaps.weights
        bundles = np.zeros((self._others, len(covers)), np.bool_)
        covered = np.zeros((self._others, len(weights)), np.bool_)
        for item in np.argsort(-self._stakes, kind="stable").tolist():
            holder = (covered[:, covers[item]] @ weights[covers[item]]).argmin()
            bundles[holder, item] = True
            covered[holder] |= covers[item]
        for bundle in bundles:
            self._add(bundle)

    def _add(self, bundle: Flags) -> bool:
        """Returns whether it is new and could raise the LP's value."""
        if (key := bundle.tobytes()) in self._covered or not bundle.any():
            return False
        self._covered[key] = int(self._overlaps.weights @ self._overlaps.covers[bundle].any(axis=0))
        rows = [0, *(np.flatnonzero(bundle) + 1).tolist()]
        self._lp.add(column := dict.fromkeys(rows, self._unit / self._covered[key]))
        return self._lp.gain(column) > 1e-8

    def _most(self, values: Floats) -> float:
        """The largest values less repeats among the known bundles."""
        costs, _ = self._lp.costs(np.append(0, (self._stakes - values) / self._unit))
        return max(0.0, float(((1 - costs) * list(self._covered.values())).max()))

    def _gain(self, values: Floats) -> float:
        return float(values.sum()) - self._others * self._most(values)

    def _glance(self, point: Floats, work: int) -> Generator[int, None, bool]:
        """Look for several better bundles, each with less of the items of those before."""
        values, improves = np.floor(point * _FINE).astype(np.int64), False
        most = int(self._most(point) * _FINE) + 1
        yield 3 * (_CALL_WORK + self._lp.entry_count)
        for _ in range(_BUNDLES_PER_GLANCE):
            yield _CALL_WORK
            found = yield from self._overlaps.best_bundle(values, _FINE, most, work)
            if found.kits is None:
                break
            improves |= self._add(found.kits)
            values[found.kits] -= np.abs(values[found.kits]) // 2
        return improves

    def _rounded(self, point: Floats, wanted: int) -> Generator[int, None, Values | None]:
        """The smallest whole values that add what is wanted."""
        for scale in _SCALES:
            # No bundle gains by an item of negative value, so the item can be left out.
            values = np.rint(np.maximum(point, 0) * scale).astype(np.int64)
            most = (int(values.sum()) - (wanted - 1) * scale - 1) // self._others
            yield _CALL_WORK + self._lp.entry_count
            if most < 0 or self._most(values / scale) * scale > most + 0.5:
                continue
            found = yield from self._overlaps.best_bundle(values, scale, most, _CHECK_WORK)
            if found.kits is None:
                if not found.is_complete:
                    raise PastLimitError
                return values, scale, most
            if self._add(found.kits):
                break
        return None
