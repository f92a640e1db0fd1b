"""Finding fractional cliques by column generation (Mehrotra and Trick), with repeats.

Two items are joined if they cover one tight item. An item with fewer neighbours than there are
holders can always get one of its own, so only what remains after peeling those off matters.
"""

from collections import defaultdict
from collections.abc import Generator

import numpy as np

from fairposet.checking.certificates.cheapest import LARGEST
from fairposet.checking.certificates.fractional_cliques import FractionalClique, Overlaps
from fairposet.checking.certificates.kind import PastLimitError
from fairposet.native.arrays import Flags, Floats, Ints, Longs
from fairposet.solver.bounds.cliques import components_of, tight_rows
from fairposet.solver.bounds.simplex import Packing
from fairposet.solver.parameters import BoundSettings
from fairposet.solver.reduction.core import Core

_FINE = 10_000
_SCALES = (1, 2, 3, 4, 6, 12, 60, 1000, _FINE)
_CALL_WORK = 20_000


def find_fractional_cliques(
    core: Core, aside: Ints, useful: range
) -> Generator[int, None, list[tuple[int, FractionalClique]]]:
    """FractionalCliques with what each adds, up to the last `useful` total. It yields its work."""
    others, names = core.agent_count - len(aside), core.problem.names
    tight = tight_rows(core, aside, others)
    pairs = sum(len(members) ** 2 for members in tight.values())
    yield _CALL_WORK + 20 * len(core.rows.members)
    if pairs > core.tuning.bounds.most_fractional_pairs:
        return []
    yield 20 * pairs
    tight, found = _peeled(tight, others), []
    parts, enough = list(components_of(tight, others)), useful[-1]
    for rows in parts:
        items = sorted({item for row in rows for item in tight[row]})
        weights = core.rows.weight[rows]
        if (
            len(items) > core.tuning.bounds.most_fractional_items
            or int(weights.sum()) * others * _FINE > LARGEST
        ):
            continue
        covers = np.zeros((len(items), len(rows)), np.bool_)
        for column, row in enumerate(rows):
            covers[np.searchsorted(items, tight[row]), column] = True
        # A part that is alone need add only as much as raises the bound.
        aims = useful if len(parts) == 1 else range(1, enough + 1)
        best = yield from _Colouring(Overlaps(covers, weights), others, core.tuning.bounds).values(
            aims
        )
        if best is None:
            continue
        values, scale, most = best
        valued = np.flatnonzero(values)
        shares = np.flatnonzero(covers[valued].any(axis=0))
        named = names.of(core.items[np.array(items)[valued]])
        witnesses = tuple(names.of(core.items[np.array(rows)[shares]]))
        clique = FractionalClique(
            dict(zip(named, values[valued].tolist(), strict=True)), witnesses, scale, most
        )
        found.append((clique.extra(others), clique))
        if (enough := enough - clique.extra(others)) <= 0:
            break
    return found


def _peeled(tight: dict[int, list[int]], others: int) -> dict[int, list[int]]:
    near = defaultdict(set)
    for members in tight.values():
        for item in members:
            near[item].update(members)
    pending = [item for item, joined in near.items() if len(joined) <= others]
    while pending:
        item = pending.pop()
        for other in near.pop(item) - {item}:
            near[other].discard(item)
            if len(near[other]) == others:
                pending.append(other)
    left = {row: [item for item in members if item in near] for row, members in tight.items()}
    return {row: members for row, members in left.items() if len(members) > 1}


class _Colouring:
    """The LP covers as much weight as it can with r bundles. Its row 0 counts the bundles."""

    def __init__(self, overlaps: Overlaps, others: int, settings: BoundSettings) -> None:
        self._settings = settings
        self._overlaps, self._others, self._lp = overlaps, others, Packing()
        self._count, self._unit = len(overlaps.stakes), float(overlaps.stakes.mean())
        self._bundles: set[bytes] = set()
        for row in range(self._count + 1):
            self._lp.row(row, 1 if row else others)

    def values(self, aims: range) -> Generator[int, None, tuple[Longs, int, int] | None]:
        """Values, their scale and the most of a bundle, for the highest aim within reach."""
        settings = self._settings
        stakes, centre = self._overlaps.stakes, np.zeros(self._count)
        for bundle in self._greedy_colouring():
            self._add(bundle)
        yield _CALL_WORK * self._count
        while True:
            yield from self._lp.solve(np.inf)
            # No values can show more than the LP's own bundles lose.
            reach = int(np.ceil(stakes.sum() - self._lp.value * self._unit - 1e-4 * self._unit))
            if reach < aims[0]:
                return None
            aim = aims[min(len(aims) - 1, (reach - aims[0]) // aims.step)]
            duals = np.clip(stakes - self._lp.duals[1:] * self._unit, -self._overlaps.total, stakes)
            for share in (settings.smoothing, 0):
                point = share * centre + (1 - share) * duals
                improves = yield from self._glance(point, 3 * settings.glance_work)
                if (gain := self._gain(point)) >= self._gain(centre):
                    centre = point
                if (not improves or gain > aim + 1) and gain > aim - 1:
                    known, best = len(self._bundles), (yield from self._rounded(point, aim))
                    if best:
                        return best
                    improves |= len(self._bundles) > known
                if improves:
                    break
            else:
                if not (yield from self._glance(duals, settings.fractional_check_work // 10)):
                    return None

    def _greedy_colouring(self) -> list[Flags]:
        covers, weights = self._overlaps.covers, self._overlaps.weights
        bundles = np.zeros((self._others, self._count), np.bool_)
        covered = np.zeros((self._others, len(weights)), np.bool_)
        for item in np.argsort(-self._overlaps.stakes, kind="stable").tolist():
            holder = (covered[:, covers[item]] @ weights[covers[item]]).argmin()
            bundles[holder, item] = True
            covered[holder] |= covers[item]
        return [bundle for bundle in bundles if bundle.any()]

    def _add(self, bundle: Flags) -> bool:
        """Returns whether it is new and could raise the LP's value."""
        if (key := bundle.tobytes()) in self._bundles or not bundle.any():
            return False
        covered = int(self._overlaps.weights @ self._overlaps.covers[bundle].any(axis=0))
        self._bundles.add(key)
        column = dict.fromkeys([0, *(np.flatnonzero(bundle) + 1).tolist()], self._unit / covered)
        self._lp.add(column)
        return self._lp.gain(column) > 1e-8

    def _most(self, values: Floats) -> float:
        """The largest values less repeats among the known bundles."""
        per_row = np.append(0, (self._overlaps.stakes - values) / self._unit)
        costs, _ = self._lp.costs(per_row)
        return max(0.0, float(((1 - costs) * self._unit / self._lp.first_entries).max()))

    def _gain(self, values: Floats) -> float:
        return float(values.sum()) - self._others * self._most(values)

    def _glance(self, point: Floats, work: int) -> Generator[int, None, bool]:
        """Look for several better bundles, each with less of the items of those before."""
        values, improves = np.floor(point * _FINE).astype(np.int64), False
        most = int(self._most(point) * _FINE) + 1
        yield 3 * (_CALL_WORK + self._lp.entry_count)
        for _ in range(self._settings.swap_starts):
            yield _CALL_WORK
            found = yield from self._overlaps.best_bundle(values, _FINE, most, work)
            if found.kits is None:
                break
            improves |= self._add(found.kits)
            values[found.kits] -= np.abs(values[found.kits]) // 2
        return improves

    def _rounded(
        self, point: Floats, wanted: int
    ) -> Generator[int, None, tuple[Longs, int, int] | None]:
        """The smallest whole values that add what is wanted."""
        for scale in _SCALES:
            # No bundle gains by an item of negative value, so the item can be left out.
            values = np.rint(np.maximum(point, 0) * scale).astype(np.int64)
            most = (int(values.sum()) - (wanted - 1) * scale - 1) // self._others
            yield _CALL_WORK + self._lp.entry_count
            if most < 0 or self._most(values / scale) * scale > most + 0.5:
                continue
            found = yield from self._overlaps.best_bundle(
                values, scale, most, self._settings.fractional_check_work
            )
            if found.kits is not None:
                if self._add(found.kits):
                    return None
            elif found.is_complete:
                return values, scale, most
            else:
                raise PastLimitError
        return None
