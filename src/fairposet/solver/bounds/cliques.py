"""Finding cliques that raise the set-aside count. Sets of items are Python's big integers."""

from collections import defaultdict
from collections.abc import Generator, Iterator

import numpy as np

from fairposet.checking.certificates.cliques import Clique
from fairposet.native.arrays import Ints
from fairposet.solver.reduction.core import Core

# One operation on a set, in the search's steps.
_SET_WORK = 60

# Of the search for the largest clique around one item.
_MOST_NODES = 300


def find_cliques(
    core: Core, aside: Ints, useful: range
) -> Generator[int, None, list[tuple[int, Clique]]]:
    """Cliques with no witness in common and what each adds, up to the last `useful` total."""
    others = core.agent_count - len(aside)
    tight = tight_rows(core, aside, others)
    yield 20_000 + 5 * len(core.rows.members) + 2 * _SET_WORK * sum(map(len, tight.values()))
    found, enough = [], useful[-1]
    for part in components_of(tight, others):
        items = sorted({item for row in part for item in tight[row]})
        if len(items) > core.tuning.bounds.most_clique_items:
            continue
        number = {item: index for index, item in enumerate(items)}
        rows = {row: [number[item] for item in tight[row]] for row in part}
        for step in _pack(rows, len(items), others):
            if isinstance(step, int):
                yield step
                continue
            clique, witnesses = step
            extra = (len(clique) - others) * int(core.rows.weight[witnesses].min())
            members = [items[index] for index in clique]
            named = (tuple(core.problem.names.of(core.items[ids])) for ids in (members, witnesses))
            found.append((extra, Clique(*named)))
            if (enough := enough - extra) <= 0:
                return found
    return found


def tight_rows(core: Core, aside: Ints, others: int) -> dict[int, list[int]]:
    """The members outside T of each row that has from two to `others` of them."""
    rows = core.rows
    outside = ~np.isin(core.items, aside)[rows.members]
    counts = np.add.reduceat(outside, rows.member_start[:-1], dtype=int)
    is_whole = np.diff(rows.member_start) < core.longest
    members, ends = rows.members[outside].tolist(), np.cumsum(counts)
    is_tight = is_whole & (counts > 1) & (counts <= others) & (rows.weight > 0)
    tight = np.flatnonzero(is_tight).tolist()
    return {row: members[ends[row] - counts[row] : ends[row]] for row in tight}


def components_of(tight: dict[int, list[int]], others: int) -> Iterator[list[int]]:
    """The rows of each connected part with enough items, which keeps the sets short."""
    rows_of = defaultdict(list)
    for row, members in tight.items():
        for item in members:
            rows_of[item].append(row)
    while rows_of:
        pending, part, size = rows_of.popitem()[1], {}, 1
        while pending:
            if (row := pending.pop()) not in part:
                part[row] = True
                for item in tight[row]:
                    size += item in rows_of
                    pending += rows_of.pop(item, ())
        if size > others:
            yield sorted(part)


def _pack(
    rows: dict[int, list[int]], size: int, others: int
) -> Iterator[int | tuple[list[int], list[int]]]:
    """Yields its work, and each clique with its witnesses."""
    sets = {row: sum(1 << item for item in members) for row, members in rows.items()}
    rows_of: list[set[int]] = [set() for _ in range(size)]
    for row, members in rows.items():
        for item in members:
            rows_of[item].add(row)

    def neighbours(item: int) -> int:
        joined = 0
        for row in rows_of[item]:
            joined |= sets[row]
        return joined & ~(1 << item)

    step = _SET_WORK + size // 50
    near = []
    for item in range(size):
        near.append(neighbours(item))
        yield 3 * step * len(rows_of[item])
    hopeful = (1 << size) - 1
    # Items with few neighbours go first, so the search around each is small.
    for item in sorted(range(size), key=lambda item: near[item].bit_count()):
        while near[item].bit_count() >= others:
            clique, work = _largest_around(item, near, hopeful, others)
            yield step * work
            if not clique:
                break
            clique = _grown(clique, near)
            witnesses = _witnesses(clique, rows_of, sets)
            yield clique, witnesses
            touched = {member for row in witnesses for member in rows[row]}
            for member in touched:
                rows_of[member].difference_update(witnesses)
                near[member] = neighbours(member)
            yield step * 5 * sum(len(rows_of[member]) + len(witnesses) for member in touched)
        hopeful &= ~(1 << item)


def _largest_around(item: int, near: list[int], among: int, least: int) -> tuple[list[int], int]:
    """A clique with the item and more than `least` members, if a short search finds one.

    This is Tomita's branch and bound, in which a greedy colouring bounds the clique's size.
    """
    best: list[int] = []
    work, stack = 0, [([item], near[item] & among)]
    for _ in range(_MOST_NODES):
        if not stack:
            break
        clique, candidates = stack.pop()
        if len(clique) > least:
            best, least = clique, len(clique)
        work += 5
        if len(clique) + candidates.bit_count() <= least:
            continue
        uncoloured, colour = candidates, 0
        while uncoloured:
            colour, fitting = colour + 1, uncoloured
            while fitting:
                last = fitting.bit_length() - 1
                fitting &= ~near[last] & ~(1 << last)
                uncoloured ^= 1 << last
                work += 3
                if len(clique) + colour > least:
                    stack.append(([*clique, last], near[last] & candidates & ~uncoloured))
    return best, work


def _grown(clique: list[int], near: list[int]) -> list[int]:
    common = -1
    for item in clique:
        common &= near[item]
    while common:
        clique = [*clique, common.bit_length() - 1]
        common &= near[clique[-1]]
    return sorted(clique)


def _witnesses(clique: list[int], rows_of: list[set[int]], sets: dict[int, int]) -> list[int]:
    """Few rows that hold every pair of the clique."""
    whole = sum(1 << item for item in clique)
    unjoined = {item: whole & ~(1 << item) for item in clique}
    chosen = []
    for item in clique:
        while lacking := unjoined[item]:
            row = max(sorted(rows_of[item]), key=lambda row: (sets[row] & lacking).bit_count())
            chosen.append(row)
            for member in clique:
                if sets[row] >> member & 1:
                    unjoined[member] &= ~sets[row]
    return sorted(chosen)
