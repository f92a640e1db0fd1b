"""Raising the set-aside count by whole or fractional cliques, for the sets that come closest.

Two items are joined if they cover one tight row. Both kinds are sought in each connected part.
"""

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterator
from itertools import compress
from typing import Any

import numpy as np

from fairposet.checking.certificates.cliques import Clique
from fairposet.checking.certificates.fractional_cliques import FractionalClique, Overlaps
from fairposet.checking.certificates.kind import Kind, stated
from fairposet.checking.certificates.kinds import kind_named
from fairposet.native.arrays import Ints
from fairposet.solver.bounds.cliques import pack_cliques
from fairposet.solver.bounds.fractional_cliques import FractionalColouring
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.reduction.core import Core

# The members outside T of each tight row.
Tight = dict[int, list[int]]
# It yields its work, and each clique with what it adds to the count.
Finder = Iterator[int | tuple[int, Clique | FractionalClique]]

# How many sets to put aside are tried, and the core's members past which none is.
_SETS, _MOST_MEMBERS = 3, 500_000
# Pairs of items that share a tight row, past which no fractional clique is sought.
_MOST_PAIRS = 1_000_000


def raised_counts(
    kind: str, ladder: Ladder, earlier: list[int], proved: int, enough: int
) -> Generator[int | Kind, None, None]:
    """Yields its work, and ever better arguments above `proved` for the place after `earlier`."""
    core, problem, place = ladder.core, ladder.core.problem, len(earlier)
    if len(core.rows.members) > _MOST_MEMBERS:
        return
    is_sum, find = problem.objective == "sum", _whole if kind == "cliques" else _fractional
    counts = range(1 if is_sum else min(len(ladder.totals), problem.agent_count - place))

    def sharers(count: int) -> int:
        return 1 if is_sum else problem.agent_count - count - place

    def lacking(count: int, bound: int) -> int:
        """What must be added to the count for this bound."""
        return sum(earlier) + (bound - 1) * sharers(count) + 1 - int(ladder.totals[count])

    for count in sorted(counts, key=lambda one: lacking(one, proved + 1))[:_SETS]:
        useful = range(lacking(count, proved + 1), lacking(count, enough) + 1, sharers(count))
        aside, found, added = ladder.items[:count], [], 0
        tight = _tight_rows(core, aside)
        yield 20_000 + 5 * len(core.rows.members) + 120 * sum(map(len, tight.values()))
        for step in find(core, tight, problem.agent_count - count, useful):
            if isinstance(step, int):
                yield step
                continue
            found.append(step)
            if (added := added + step[0]) >= useful[-1]:
                break
        bound = min([proved + 1 + (added - useful[0]) // sharers(count), *earlier[-1:]])
        if bound <= proved:
            continue
        proved, needed, chosen = bound, lacking(count, bound), []
        for extra, one in sorted(found, key=lambda pair: -pair[0]):
            if needed > 0:
                chosen.append(one)
                needed -= extra
        own: dict[str, Any] = {"set_aside": tuple(problem.names.of(aside)), kind: tuple(chosen)}
        yield kind_named(kind)(**(own | stated(problem, earlier, bound - 1)))
        if bound >= enough:
            return


def _tight_rows(core: Core, aside: Ints) -> Tight:
    """The rows with two or more members outside T, but no more than there are agents left."""
    rows, others = core.rows, core.agent_count - len(aside)
    outside = ~np.isin(core.items, aside)[rows.members]
    counts = np.add.reduceat(outside, rows.member_start[:-1], dtype=int)
    is_whole = np.diff(rows.member_start) < core.longest
    members, ends = rows.members[outside].tolist(), np.cumsum(counts)
    is_tight = is_whole & (counts > 1) & (counts <= others) & (rows.weight > 0)
    tight = np.flatnonzero(is_tight).tolist()
    return {row: members[ends[row] - counts[row] : ends[row]] for row in tight}


def _parts(tight: Tight, others: int) -> Iterator[tuple[list[int], Tight]]:
    """The items of each connected part with more than `others`, and its rows by their places."""
    rows_of = defaultdict(list)
    for row, members in tight.items():
        for item in members:
            rows_of[item].append(row)
    while rows_of:
        pending, part = rows_of.popitem()[1], set()
        while pending:
            if (row := pending.pop()) not in part:
                part.add(row)
                for item in tight[row]:
                    pending += rows_of.pop(item, ())
        if len(items := sorted({item for row in part for item in tight[row]})) > others:
            place = {item: index for index, item in enumerate(items)}
            yield items, {row: [place[item] for item in tight[row]] for row in sorted(part)}


def _named(core: Core, items: list[int]) -> tuple[Hashable, ...]:
    return tuple(core.problem.names.of(core.items[items]))


def _whole(core: Core, tight: Tight, others: int, useful: range) -> Finder:
    for items, rows in _parts(tight, others):
        is_few = len(items) <= core.tuning.bounds.most_clique_items
        for step in pack_cliques(rows, len(items), others) if is_few else ():
            if isinstance(step, int):
                yield step
                continue
            members, witnesses = [items[place] for place in step[0]], step[1]
            extra = (len(members) - others) * int(core.rows.weight[witnesses].min())
            yield extra, Clique(_named(core, members), _named(core, witnesses))


def _fractional(core: Core, tight: Tight, others: int, useful: range) -> Finder:
    if (pairs := sum(len(members) ** 2 for members in tight.values())) > _MOST_PAIRS:
        return
    yield 20 * pairs
    parts = list(_parts(_peeled(tight, others), others))
    # A part that is alone need add only as much as raises the bound.
    aims = useful if len(parts) == 1 else range(1, useful[-1] + 1)
    for items, rows in parts:
        if len(items) > core.tuning.bounds.most_fractional_items:
            continue
        covers = np.zeros((len(items), len(rows)), np.bool_)
        for column, members in enumerate(rows.values()):
            covers[members, column] = True
        overlaps = Overlaps(covers, core.rows.weight[list(rows)])
        if best := (yield from FractionalColouring(overlaps, others).values(aims)):
            values, scale, most = best
            valued = _named(core, list(compress(items, values)))
            witnesses = _named(core, list(compress(rows, values @ covers)))
            named = dict(zip(valued, values[values > 0].tolist(), strict=True))
            clique = FractionalClique(named, witnesses, scale, most)
            yield clique.extra(others), clique
            aims = range(1, aims.stop - clique.extra(others))


def _peeled(tight: Tight, others: int) -> Tight:
    """An item with fewer neighbours than there are holders can always get one of its own."""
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
