"""Prices: if the cheapest good bundles cost more than all there is, they cannot all be had.

This is the dual of the configuration LP. docs/problem.md has the proof.
"""

from collections.abc import Generator, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Kind, Meter, PastLimitError, item_ids, person_ids
from fairposet.checking.certificates.menus import Menu, Offer
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.native.arrays import Longs
from fairposet.question.problem import Problem

_MENU_WORK = 50_000


class Duals(NamedTuple):
    """A price list in ids: by item, by person, by place, and for each unit missed."""

    prices: Longs
    rents: dict[int, int]
    fees: list[int]
    rate: int

    def budget(self, case: Case, limits: list[int]) -> int:
        """The most that all the bundles of an allocation within the limits cost together."""
        rents = sum(rent * case.rooms[person] for person, rent in self.rents.items())
        return int(self.prices.sum()) + rents + sum(self.fees) + self.rate * limits[0]

    def levels(self, limits: list[int]) -> dict[int, int]:
        """The fee for each limit that is worth choosing: a lower limit must be cheaper."""
        levels, lowest = {}, None
        for limit, fee in zip(limits, self.fees or [0] * len(limits), strict=True):
            if lowest is None or fee < lowest:
                levels[limit] = lowest = fee
        return levels

    def offer(self, menu: Menu, limit: int, ceiling: int) -> Generator[int, None, Offer | None]:
        # No bundle costs or misses 2**61, so a higher ceiling or limit finds no more.
        rent, ceiling = self.rents.get(menu.terms.sharer, 0), min(ceiling, (1 << 61) + 1)
        return menu.offer(self.prices, rent, min(limit, 1 << 61), self.rate, ceiling)

    def fits(self, problem: Problem) -> bool:
        """Whether the search's 64-bit sums are safe."""
        paid = sum(self.prices[self.prices > 0].tolist()) + problem.size * sum(self.rents.values())
        return max(paid, self.rate * max(1, int(problem.weights.sum()))) <= 1 << 60


@dataclass(frozen=True, kw_only=True)
class PriceList:
    """`costs` has, for each share of a person, the least that a good bundle costs."""

    prices: Mapping[Hashable, int]
    costs: Mapping[Hashable, tuple[int, ...]]
    fees: tuple[int, ...] = ()
    rents: Mapping[Hashable, int] = field(default_factory=dict)
    rate: int = 0

    @property
    def only_counts(self) -> bool:
        """Whether it just says that some seats each need one of too few items."""
        figures = {*self.prices.values(), *self.fees}.union(*self.costs.values())
        return figures <= {0, 1} and not (self.rents or self.rate)

    def recount_in(self, case: Case, limits: list[int], meter: Meter) -> None:
        problem, agents = case.problem, case.problem.agents
        meter.charge(case.work)
        duals, costs = self.in_ids(problem, limits)
        if sum(costs) <= (budget := duals.budget(case, limits)):
            raise InputError(
                f"the certificate's bundles cost {sum(costs)} in all, which is no more than the "
                f"{budget} that there is"
            )
        for terms, seats in case.seats_by_terms.items():
            seat = max(seats, key=costs.__getitem__)
            if not costs[seat]:
                continue
            meter.charge(_MENU_WORK + 10 * problem.size)
            menu = case.menu(terms)
            for limit, fee in duals.levels(limits).items():
                offer = meter.run(duals.offer(menu, limit, costs[seat] - fee))
                enough = offer.ceiling + offer.paid if offer else 0
                if offer and meter.run(offer.cheapest(1 << 62, enough)).kits is not None:
                    raise InputError(
                        f"the certificate says that a good bundle for {quoted(agents[seat])} "
                        f"costs at least {costs[seat]}, but a cheaper one exists"
                    )

    def in_ids(self, problem: Problem, limits: list[int]) -> tuple[Duals, list[int]]:
        """The duals, and the cost that is claimed for each seat."""
        amounts = [*self.prices.values(), *self.rents.values(), *self.fees, self.rate]
        if min(amounts) < 0 or any(cost < 0 for listed in self.costs.values() for cost in listed):
            raise InputError("the certificate has a negative price")
        if len(self.fees) not in (0, len(limits)) or (self.rate and problem.objective != "sum"):
            raise InputError("the certificate has fees or a rate that do not fit the objective")
        if max(amounts) > 1 << 60:
            raise PastLimitError
        prices = np.zeros(problem.size, np.int64)
        prices[item_ids(problem, self.prices)] = list(self.prices.values())
        rents = dict(zip(person_ids(problem, self.rents), self.rents.values(), strict=True))
        duals, costs = Duals(prices, rents, list(self.fees), self.rate), [0] * problem.agent_count
        if not duals.fits(problem):
            raise PastLimitError
        people = person_ids(problem, self.costs)
        for person, listed in zip(people, self.costs.values(), strict=True):
            seats = np.flatnonzero(problem.person == person).tolist()
            if len(listed) != len(seats):
                raise InputError("the certificate must give a person one cost for each share")
            for seat, cost in zip(seats, listed, strict=True):
                costs[seat] = cost
        return duals, costs


@dataclass(frozen=True, kw_only=True)
class Prices(PriceList, Kind):
    kind = "prices"

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        self.recount_in(Case(problem, covers=meter.covers), limits, meter)


def named_list(problem: Problem, duals: Duals, costs: list[int]) -> dict[str, Any]:
    """The fields of a `PriceList`, from the duals and each seat's cost."""
    priced = np.flatnonzero(duals.prices).astype(np.int32)
    priced = priced[np.argsort(-duals.prices[priced], kind="stable")]
    by_person: dict[Hashable, tuple[int, ...]] = {}
    for person, cost in zip(problem.agents, costs, strict=True):
        by_person[person] = (*by_person.get(person, ()), cost)
    return {
        "prices": dict(zip(problem.names.of(priced), duals.prices[priced].tolist(), strict=True)),
        "costs": {one: by_person[one] for one in sorted(by_person, key=str) if any(by_person[one])},
        "fees": tuple(duals.fees) if any(duals.fees) else (),
        "rents": {problem.people[person]: rent for person, rent in duals.rents.items() if rent},
        "rate": duals.rate,
    }
