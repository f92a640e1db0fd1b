"""Finding cliques among items that share tight rows. Sets of items are Python's big integers."""

from collections.abc import Iterator
from functools import reduce
from operator import and_, or_

# One operation on a set, in the search's steps.
_SET_WORK = 60
# Of the search for the largest clique around one item.
_MOST_NODES = 300


def pack_cliques(
    rows: dict[int, list[int]], size: int, others: int
) -> Iterator[int | tuple[list[int], list[int]]]:
    """Yields its work, and cliques of more than `others` items with witnesses of their own."""
    sets = {row: sum(1 << item for item in members) for row, members in rows.items()}
    rows_of: list[set[int]] = [set() for _ in range(size)]
    for row, members in rows.items():
        for item in members:
            rows_of[item].add(row)

    def neighbours(item: int) -> int:
        return reduce(or_, map(sets.__getitem__, rows_of[item]), 0) & ~(1 << item)

    step, near, hopeful = _SET_WORK + size // 50, [], (1 << size) - 1
    for item in range(size):
        near.append(neighbours(item))
        yield 3 * step * len(rows_of[item])
    # Items with few neighbours go first, so the search around each is small.
    for item in sorted(range(size), key=lambda item: near[item].bit_count()):
        while near[item].bit_count() >= others:
            clique, work = _largest_around(item, near, hopeful, others)
            yield step * work
            if not clique:
                break
            while common := reduce(and_, map(near.__getitem__, clique)):
                clique.append(common.bit_length() - 1)
            clique.sort()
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
