"""Seeded random instances, made a block at a time so that millions of items take little memory."""

from collections.abc import Callable, Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option
from fairposet.native.arrays import Longs
from fairposet.question.orders.limits import MAX_ITEMS, require_within

# Blocks of arcs, as their better and their worse ends.
Blocks = Iterator[tuple[Longs, Longs]]
# Blocks of (better, worse) names. An empty second name declares a lone item.
Rows = Iterator[list[tuple[str, str]]]

DEFAULT_ITEMS = 100
_BLOCK = 1 << 16
_MOST_PARENTS = 3
# Two modules are joined only if that takes at most this many arcs for each of their items.
_MODULE_ARCS_PER_ITEM = 8


def _blocks(first: int, end: int) -> Iterator[Longs]:
    for start in range(first, end, _BLOCK):
        yield np.arange(start, min(start + _BLOCK, end))


def _random_starts(rng: Generator, size: int, parts: int) -> Longs:
    """Where each of `parts` non-empty stretches of the items begins."""
    return np.append(0, np.sort(rng.choice(size - 1, parts - 1, replace=False)) + 1)


def _start_before(starts: Longs, items: Longs) -> Longs:
    return starts[np.searchsorted(starts, items, "right") - 1]


def _random_parents(rng: Generator, items: Longs, first: Longs, end: Longs) -> tuple[Longs, Longs]:
    """One to three distinct parents for each item, from its own range."""
    drawn = rng.integers(first[:, None], end[:, None], (len(items), _MOST_PARENTS))
    kept = np.arange(_MOST_PARENTS) <= rng.integers(_MOST_PARENTS, size=(len(items), 1))
    for column in range(1, _MOST_PARENTS):
        kept[:, column] &= (drawn[:, :column] != drawn[:, [column]]).all(axis=1)
    return drawn[kept], np.repeat(items, kept.sum(axis=1))


def _sparse(rng: Generator, size: int, _: int) -> Blocks:
    for items in _blocks(max(1, size // 5), size):
        yield _random_parents(rng, items, np.zeros_like(items), items)


def _layered(rng: Generator, size: int, layers: int) -> Blocks:
    starts = np.arange(layers + 1) * size // layers
    for items in _blocks(int(starts[1]), size):
        own = _start_before(starts, items)
        yield _random_parents(rng, items, _start_before(starts, own - 1), own)


def _forest(rng: Generator, size: int, trees: int) -> Blocks:
    for items in _blocks(trees, size):
        yield rng.integers(items), items


def _stars(rng: Generator, size: int, stars: int) -> Blocks:
    starts = _random_starts(rng, size, stars)
    for items in _blocks(0, size):
        roots = _start_before(starts, items)
        yield roots[roots < items], items[roots < items]


def _paths(rng: Generator, size: int, paths: int) -> Blocks:
    starts = _random_starts(rng, size, paths)
    for items in _blocks(0, size):
        followers = items[_start_before(starts, items) < items]
        yield followers - 1, followers


def _width_two(rng: Generator, size: int, _: int) -> Blocks:
    """The even and the odd items are chains, so an arc of odd length crosses between them."""
    for items in _blocks(2, size):
        yield items - 2, items
        across = items - 2 * rng.geometric(0.25, len(items)) + 1
        kept = (across >= 0) & (rng.random(len(items)) < 0.3)
        yield across[kept], items[kept]


def _modular(rng: Generator, size: int, modules: int) -> Blocks:
    starts = np.append(_random_starts(rng, size, modules), size)
    is_path = rng.permutation(modules) % 2 == 0
    for module in range(modules):
        members = range(starts[module], starts[module + 1])
        if is_path[module]:
            yield from ((items - 1, items) for items in _blocks(members.start + 1, members.stop))
        best = members[:1] if is_path[module] else members
        parent_count = min(module, int(rng.binomial(2, 0.6)))
        for parent in rng.choice(module, parent_count, replace=False):
            above = range(starts[parent], starts[parent + 1])
            worst = above[-1:] if is_path[parent] else above
            if len(worst) * len(best) <= _MODULE_ARCS_PER_ITEM * (len(above) + len(members)):
                for arcs in _blocks(0, len(worst) * len(best)):
                    yield worst.start + arcs // len(best), best.start + arcs % len(best)


class Family(NamedTuple):
    arcs: Callable[[Generator, int, int], Blocks]
    summary: str
    # What the family has a chosen number of, and that number by default, or 0 for √items.
    parts: str = ""
    default_parts: int = 0


FAMILIES = {
    "sparse": Family(_sparse, "a fifth are sources; the rest have one to three earlier parents"),
    "layered": Family(
        _layered, "equal layers; an item has one to three parents in the layer above", "layers", 5
    ),
    "forest": Family(_forest, "out-trees; an item has one earlier parent", "trees"),
    "stars": Family(_stars, "out-stars of random sizes", "stars"),
    "paths": Family(_paths, "disjoint paths of random lengths", "paths", 3),
    "width-two": Family(_width_two, "two chains with random arcs between them"),
    "modular": Family(
        _modular, "paths and independent sets, each below up to two others", "modules", 5
    ),
}


def generate_rows(family: str, size: int, seed: int = 0, parts: int | None = None) -> Rows:
    """The instance's rows, with items named i0, i1, …. Bad arguments raise before any row."""
    arcs, _, noun, default = FAMILIES[family]
    require_within(whole_number(size, option("items"), 1), MAX_ITEMS, "items")
    if parts is None:
        parts = min(size, default or isqrt(size))
    elif whole_number(parts, option(noun or "parts"), 1) > size:
        raise InputError(f"{size:,} items cannot make {parts:,} {noun}; raise {option('items')}")
    rng = np.random.default_rng(whole_number(seed, option("seed")))
    return _named(arcs(rng, size, parts), size)


def _named(arcs: Blocks, size: int) -> Rows:
    mentioned = np.zeros(size, np.bool_)
    for tails, heads in arcs:
        mentioned[tails] = mentioned[heads] = True
        ends = zip(tails.tolist(), heads.tolist(), strict=True)
        yield [(f"i{tail}", f"i{head}") for tail, head in ends]
    for items in _blocks(0, size):
        yield [(f"i{item}", "") for item in items[~mentioned[items]].tolist()]
