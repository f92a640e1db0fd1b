"""What holds for a division beside its objective. Like the scorer, it knows of no solver."""

from collections.abc import Hashable, Iterator
from itertools import zip_longest
from operator import add
from typing import Any, NamedTuple, cast

import numpy as np

from fairposet.checking import envy
from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints
from fairposet.question.aims import GONE, Aims, wanted_things
from fairposet.question.problem import Problem, Unit
from fairposet.question.record import Guarantees, Move, Payment
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.traits import is_interchangeable

# Beyond this many items, rank scores are counted only for a ranking without ties.
MOST_SCORED_ITEMS = 160


class Swap(NamedTuple):
    """`person` would give `gives` to `other` for `gets`, and both would gain."""

    person: Hashable
    gives: Hashable
    other: Hashable
    gets: Hashable


class Assessment(NamedTuple):
    totals: dict[Hashable, Figure]
    payments: list[Payment]
    moved: list[Move] | None
    guarantees: Guarantees
    wanted_swap: Swap | None

    def fields(self) -> dict[str, Any]:
        """The assessment as arguments of a record."""
        return {name: getattr(self, name) for name in ("totals", "payments", "moved", "guarantees")}


def assess(problem: Problem, aims: Aims, owner: Ints) -> Assessment:
    """Count every total, move and guarantee of any allocation, by docs/choosing.md.

    The gap is called smallest, and the moves fewest, only if a simple count shows it. Whatever
    would take more than near-linear time on a large problem stays None.
    """
    holder = problem.holders(owner)
    holds: dict[str, Any] = {"lottery": _is_lottery(problem, aims, owner)}
    totals, payments, moved, swap = {}, [], None, None
    if (common := aims.common) is not None:
        beaten = envy.is_anyone_beaten(common, owner, problem.agent_count)
        holds["unbeaten"] = None if beaten is None else not beaten
        if problem.size <= MOST_SCORED_ITEMS or common.is_strict_ranking:
            scores = envy.bundle_sums(common.scores, owner, problem.agent_count)
            holds["rank_score_gap"] = int(scores.max() - scores.min())
    if aims.own and envy.can_compare(problem):
        if pair := next(envy.wanted_swaps(problem, aims.own, holder), None):
            first, second = ((problem.people[holder[item]], problem.names[item]) for item in pair)
            swap = Swap(*first, *second)
        if swap or aims.knows_everyone:
            holds["no_swap"] = swap is None
    if aims.knows_everyone:
        own = [relation for relation in aims.own if relation is not None]
        is_free = envy.is_envy_free_up_to_one(problem, own, owner)
        if not is_free or envy.holds_whatever_is_uncompared(problem, own, owner):
            holds["envy_free_up_to_one"] = is_free
        if problem.constraints.max_items.max() > 1 and not wanted_things(aims).all():
            holds["no_gift"] = not any(wanted_gifts(problem, aims, holder))
    if aims.worth is not None:
        units = totals_of(problem, aims, owner)
        totals = dict(zip(problem.people, map(aims.unit.figure, units), strict=True))
        payments = even_out(problem, aims, units)
        gap, (cent, cents) = scaled_gap(aims, units), small_unit(aims)
        # With entitlements, the smallest counts as one share.
        per_share = max(aims.scales) if aims.is_unequal else aims.scales[0] * aims.dues[0]
        holds["total_gap"] = cent.figure(-(-gap * cents // per_share))
        is_all_out = bool((owner != NOBODY).all())
        holds["total_gap_is_smallest"] = gap <= (least_gap(problem, aims) if is_all_out else 0)
    if aims.home is not None:
        (items, moved), people = moved_items(problem, aims, holder), (*problem.people, None)
        for item in items:
            giver, taker = aims.earlier_holder[item], people[holder[item]]
            moved.append({"item": problem.names[item], "from": giver, "to": taker})
        holds["fewest_moves"] = len(moved) <= forced_moves(problem, aims)
    return Assessment(totals, payments, moved, Guarantees(**holds), swap)


def wanted_gifts(problem: Problem, aims: Aims, holder: Ints) -> Iterator[tuple[int, int]]:
    """Each item that its holder did not list, with someone who did and goes without."""
    wanted, held = wanted_things(aims), np.flatnonzero(holder != NOBODY)
    cells = holder[held], problem.stock.column[held]
    is_unlisted, wanted[cells] = ~wanted[cells], False
    for item in held[is_unlisted & np.asarray(wanted.any(axis=0))[cells[1]]].tolist():
        yield item, int(wanted[:, problem.stock.column[item]].argmax())


def totals_of(problem: Problem, aims: Aims, owner: Ints) -> list[int]:
    assert aims.worth is not None
    held = envy.bundle_sums(aims.worth, problem.holders(owner), len(problem.people)).tolist()
    return list(map(add, held, aims.advances))


def scaled_gap(aims: Aims, totals: list[int]) -> int:
    scaled = [total * scale for total, scale in zip(totals, aims.scales, strict=True)]
    return max(scaled) - min(scaled)


def least_gap(problem: Problem, aims: Aims) -> int:
    """A bound on `scaled_gap` for every division that hands out all the items."""
    assert aims.worth is not None
    values = np.sort(aims.worth)
    dearest = values[-len(aims.dues) :].tolist() + aims.advances + [min(0, int(values[0]))]
    whole, multiple = int(values.sum()) + sum(aims.advances), aims.scales[0] * aims.dues[0]
    poorest, richest = total_bounds(sorted(dearest, reverse=True), whole, aims.dues, multiple)
    return richest - poorest


def total_bounds(
    dearest: list[int], whole: int, shares: list[int], multiple: int
) -> tuple[int, int]:
    """The most for the poorest and the least for the richest, per share and times `multiple`.

    `dearest` descends. Unless it ends in a debt, someone has at least its first. And the j dearest
    are with at most j people, so the poorest has at most an even share of the rest.
    """
    seats, shares = sum(shares), sorted(shares, reverse=True)
    poorest, richest = whole * multiple // seats, -(-whole * multiple // seats)
    if not dearest or dearest[-1] < 0:
        return poorest, richest
    richest = max(richest, dearest[0] * multiple // shares[0])
    for value, share in zip(dearest, shares[:-1], strict=False):
        whole, seats = whole - value, seats - share
        poorest = min(poorest, whole * multiple // seats)
    return poorest, richest


def forced_moves(problem: Problem, aims: Aims) -> int:
    """A bound on the moves: items whose holder has gone, may not keep them, or has too many."""
    rules, home = problem.constraints, cast(Ints, aims.home)
    is_promised = rules.promised_to != NOBODY
    must_go = (home == GONE) | ((home >= 0) & is_promised & (rules.promised_to != home))
    must_go[rules.forbid[home[rules.forbid[:, 1]] == rules.forbid[:, 0], 1]] = True
    for places in map(problem.stock.places_of, aims.earlier_holders):
        must_go[places] = home[places] == GONE
    staying = np.where(is_promised, rules.promised_to, np.where(must_go, NOBODY, home))
    sizes = bundle_sizes(staying, rules.person_count)
    return int(must_go.sum() + np.maximum(sizes - rules.max_items, 0).sum())


def even_out(problem: Problem, aims: Aims, totals: list[int]) -> list[Payment]:
    """The order in which people were listed plays no part."""
    from fairposet.checking.payments import balances, transfers

    cent, cents = small_unit(aims)
    order = sorted(range(len(totals)), key=lambda person: str(problem.people[person]))
    owed = balances([totals[at] * cents for at in order], [aims.dues[at] for at in order])
    names = [problem.people[person] for person in order]
    return [
        {"from": names[payer], "to": names[payee], "amount": cent.figure(amount)}
        for payer, payee, amount in transfers(owed)
    ]


def small_unit(aims: Aims) -> tuple[Unit, int]:
    """A hundredth, or the values' own last digit if finer, and how many make one of their units."""
    places = max(aims.unit.places, 2)
    return Unit(1, places), aims.unit.multiple * 10 ** (places - aims.unit.places)


def moved_items(problem: Problem, aims: Aims, holder: Ints) -> tuple[list[int], list[Move]]:
    """The items with one place that changed hands, and the moves out of things with several."""
    has_moved, moves = np.asarray((aims.home != NOBODY) & (aims.home != holder)), list[Move]()
    for item, earlier in aims.earlier_holders.items():
        has_moved[places := problem.stock.places_of(item)] = False
        now, before = set(holder[places].tolist()), {person for person, _ in earlier}
        left = sorted((name for person, name in earlier if person not in now), key=str)
        come = sorted((problem.people[person] for person in now - before - {NOBODY}), key=str)
        for giver, taker in zip_longest(left, come[: len(left)]):
            moves.append({"item": problem.names[item], "from": giver, "to": taker})
    return np.flatnonzero(has_moved).tolist(), moves


def is_drawn(problem: Problem, aims: Aims) -> bool:
    """Whether any bundle could as well have gone to any other seat."""
    return is_interchangeable(problem) and not aims.is_personal


def _is_lottery(problem: Problem, aims: Aims, owner: Ints) -> bool:
    """Everything is handed out, nobody has two items, and nothing tells people apart."""
    return bool(
        problem.size <= problem.agent_count
        and len(problem.people) > 1
        and is_drawn(problem, aims)
        and (aims.worth is None or len(set(aims.scales)) == 1)
        and owner.min() >= 0
        and np.bincount(owner).max() == 1
    )
