"""Raising the set-aside count by whole or fractional cliques, for the sets that come closest."""

from collections.abc import Generator
from typing import Any

from fairposet.checking.certificates.kind import Kind, stated
from fairposet.checking.certificates.kinds import kind_named
from fairposet.solver.bounds.set_aside import Ladder


def raised_counts(
    kind: str, ladder: Ladder, earlier: list[int], proved: int, enough: int
) -> Generator[int | Kind, None, None]:
    """Yields its work, and ever better arguments above `proved` for the place after `earlier`."""
    problem, place = ladder.core.problem, len(earlier)
    if len(ladder.core.rows.members) > ladder.core.tuning.bounds.most_clique_members:
        return
    find: Any
    if kind == "cliques":
        from fairposet.solver.bounds.cliques import find_cliques as find
    else:
        from fairposet.solver.bounds.fractional_cliques import find_fractional_cliques as find
    is_sum = problem.objective == "sum"
    counts = range(1 if is_sum else min(len(ladder.totals), problem.agent_count - place))

    def sharers(count: int) -> int:
        return 1 if is_sum else problem.agent_count - count - place

    def lacking(count: int, bound: int) -> int:
        """What must be added to the count for this bound."""
        return sum(earlier) + (bound - 1) * sharers(count) + 1 - int(ladder.totals[count])

    for count in sorted(counts, key=lambda one: lacking(one, proved + 1))[
        : ladder.core.tuning.bounds.clique_sets
    ]:
        useful = range(lacking(count, proved + 1), lacking(count, enough) + 1, sharers(count))
        found = yield from find(ladder.core, ladder.items[:count], useful)
        spare = sum(extra for extra, _ in found) - lacking(count, proved + 1)
        bound = min([proved + 1 + spare // sharers(count), *earlier[-1:]])
        if bound <= proved:
            continue
        proved, needed, chosen = bound, lacking(count, bound), []
        for extra, one in sorted(found, key=lambda pair: -pair[0]):
            if needed > 0:
                chosen.append(one)
                needed -= extra
        own: dict[str, Any] = {
            "set_aside": tuple(problem.names.of(ladder.items[:count])),
            kind: tuple(chosen),
        }
        yield kind_named(kind)(**(own | stated(problem, earlier, bound - 1)))
        if bound >= enough:
            return
