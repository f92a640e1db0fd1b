"""Diving: give some seats the bundles that the LP likes best, and solve again for the others.

Other choices come in order of limited discrepancy (Harvey and Ginsberg). It proves nothing.
"""

import heapq
from collections.abc import Callable, Generator
from dataclasses import replace
from itertools import count

from fairposet.bounds.columns import Pool
from fairposet.bounds.master import Column, Master
from fairposet.bounds.pricing import Pricing
from fairposet.native.arrays import Ints
from fairposet.proofs.cases import Case
from fairposet.tuning.bounds import settings

_MENU_WORK = 50_000
_WHOLE = 0.99


def dive(
    root: Case, limits: list[int], pool: Pool, offer: Callable[[Ints], None]
) -> Generator[int, None, None]:
    """It ends with the first allocation that it can offer, and yields its work."""
    age = count()
    pending, failures = [(0, 0, next(age), root)], 0
    while pending and failures < settings.dive_failures:
        strays, _, _, case = heapq.heappop(pending)
        pricing = Pricing(case, limits, pool)
        master = pricing.master
        yield _MENU_WORK * len(master.menus)
        if not (yield from pricing.can_serve_all()):
            failures += 1
            continue
        owner, served = master.rounded()
        if served == root.problem.agent_count:
            offer(owner)
            return
        for rank, columns in enumerate(_choices(master)):
            child = replace(case, holds=(*case.holds, *_holdings(master, columns)))
            # The best choice goes on at once; the others wait, and the shallowest goes first.
            place = len(child.holds) if rank else -1
            heapq.heappush(pending, (strays + bool(rank), place, next(age), child))


def _choices(master: Master) -> list[list[Column]]:
    """The bundles that are used whole, with each of the likeliest others in turn."""
    used = master.lp.solution()
    ranked = [
        (master.columns[index], used[index])
        for index in sorted(used, key=lambda index: -used[index])
        if master.columns[index].bundle.items - master.menus[master.columns[index].menu].terms.held
    ]
    whole = [column for column, amount in ranked if amount > _WHOLE]
    others = [column for column, amount in ranked if amount <= _WHOLE][: settings.dive_choices]
    return [[*whole, column] for column in others]


def _holdings(master: Master, columns: list[Column]) -> list[tuple[int, int]]:
    waiting = [list(menu.seats) for menu in master.menus]
    holder: dict[int, int] = {}
    for index, bundle, _ in columns:
        if waiting[index] and bundle.items.isdisjoint(holder):
            chosen = sorted(bundle.items - master.menus[index].terms.held)
            holder |= dict.fromkeys(chosen, waiting[index].pop())
    return [(seat, item) for item, seat in holder.items()]
