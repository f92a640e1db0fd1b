"""Bundles as columns: trimming what a search found, and remembering it for later programs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cheapest import ByteGrid
from fairposet.checking.certificates.covers import Covers
from fairposet.checking.certificates.menus import Menu
from fairposet.native.arrays import Bytes, Flags, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled
from fairposet.solver.parameters import BoundSettings

_REMEMBERED = 1500


class Bundle(NamedTuple):
    """All its items, those that its seat must hold among them, and what it misses."""

    items: frozenset[int]
    missed: int


class Pool:
    """The latest bundles that were found, for each graph."""

    def __init__(self, settings: BoundSettings) -> None:
        self.settings = settings
        self._bundles: dict[Covers, dict[Bundle, None]] = {}

    def add(self, menu: Menu, bundle: Bundle) -> None:
        known = self._bundles.setdefault(menu.covers, {})
        known.pop(bundle, None)
        known[bundle] = None
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]

    def size(self, menu: Menu) -> int:
        return len(self._bundles.get(menu.covers, ()))

    def fitting(self, menu: Menu, limit: int) -> Iterator[Bundle]:
        terms = menu.terms
        usable = terms.held.union(np.flatnonzero(menu.allowed).tolist())
        fewest = terms.fewest if len(menu.allowed) <= self.settings.most_filled_items else 0
        for bundle in self._bundles.get(menu.covers, ()):
            if bundle.missed <= limit and terms.held <= bundle.items <= usable:
                size = len(bundle.items - terms.owed) - len(terms.held)
                if fewest <= size <= terms.room:
                    yield bundle


def trimmed(
    menu: Menu, kits: Ints, prices: Longs, demand: Longs, limit: int, settings: BoundSettings
) -> Bundle:
    """The kits, less those that the limit can do without, and filled up to the minimum.

    Those in most `demand` are dropped first. A limit of -1 allows no further miss.
    """
    covers = menu.covers
    kits = kits[np.argsort(-demand[kits], kind="stable")]
    if menu.terms.fewest > 0:
        kits = kits[np.argsort(-prices[kits], kind="stable")]
    kept, missed = _trim(covers.rows(kits), menu.uncovered, *covers.table, limit)
    items = {item for kit in kits[kept].tolist() for item in covers.groups.get(kit, (kit,))}
    lacking = menu.terms.fewest - len(items - menu.terms.owed)
    if lacking > 0 and len(prices) <= settings.most_filled_items:
        fillers = [item for item in menu.fillers(prices).tolist() if item not in items]
        items.update(fillers[:lacking])
        missed = covers.weigh(menu.uncovered & ~covers.of(np.array(sorted(items), np.int32)))
    return Bundle(menu.terms.held | items, int(missed))


@compiled(small=20_000)
def _trim(
    cover: ByteGrid, uncovered: Bytes, table: LongGrid, page: Ints, limit: int
) -> tuple[Flags, int]:
    count, width = cover.shape
    # What stays uncovered without the kits before each.
    left = np.empty((count + 1, width), np.uint8)
    missed = 0
    for byte in range(width):
        left[count, byte] = uncovered[byte]
        for kit in range(count - 1, -1, -1):
            left[kit, byte] = left[kit + 1, byte] & ~cover[kit, byte]
        missed += table[page[byte], left[0, byte]]
    limit = max(limit, missed)
    kept, by_kept = np.zeros(count, np.bool_), np.zeros(width, np.uint8)
    for kit in range(count):
        without = 0
        for byte in range(width):
            without += table[page[byte], left[kit + 1, byte] & ~by_kept[byte]]
        if without <= limit:
            missed = without
            continue
        kept[kit] = True
        for byte in range(width):
            by_kept[byte] |= cover[kit, byte]
    return kept, missed
