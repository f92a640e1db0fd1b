"""Bids: prices for large problems, where a sum takes the place of the search for a bundle.

A seat bids on each item up to its weight, so it misses at least the bids that it does not cover.
An item is priced at the most that a seat has bid on all that it covers. No allocation covers more
bids than the prices add up to. This is the dual of the linear relaxation.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.covers import Covers, list_coverers
from fairposet.checking.certificates.kind import Kind, Meter, PastLimitError, item_ids, person_ids
from fairposet.checking.certificates.menus import Menu
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.native.arrays import Ints, Longs
from fairposet.question.problem import Problem


@dataclass(frozen=True)
class Bidder:
    """The bids of every share of these agents, each at most `scale` times the item's weight."""

    agents: tuple[Hashable, ...]
    scale: int
    rent: int
    bids: Mapping[Hashable, int]


class Bidding(NamedTuple):
    """Some seats of one menu, each with this scale and rent, and bids that come to `total`."""

    menu: Menu
    seats: int
    scale: int
    rent: int
    total: int
    # For each item, the bids on all that it covers.
    offers: Longs


@dataclass(frozen=True, kw_only=True)
class Bids(Kind):
    kind = "bids"

    bidders: tuple[Bidder, ...]

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        biddings = self.biddings(problem, meter)
        if uncovered_bids(biddings) <= scaled_allowance(problem, limits, biddings):
            raise InputError(f"the certificate's bids do not reach the bound {self.bound}")

    def biddings(self, problem: Problem, meter: Meter) -> list[Bidding]:
        case, biddings = Case(problem, covers=meter.covers), []
        people = person_ids(problem, (agent for one in self.bidders for agent in one.agents))
        if len(set(people)) < len(people):
            raise InputError("the certificate lets a person bid twice")
        terms_of = {seat: terms for terms, seats in case.seats_by_terms.items() for seat in seats}
        for bidder in self.bidders:
            items = item_ids(problem, bidder.bids)
            seats = np.flatnonzero(np.isin(problem.person, person_ids(problem, bidder.agents)))
            alike = [terms_of[seat] for seat in seats.tolist()]
            for terms in dict.fromkeys(alike):
                meter.charge(50_000 + 30 * problem.size)
                menu = case.menu(terms)
                bids = _checked_bids(bidder, menu.covers, items)
                coverers = list_coverers(menu.covers, items, problem.size, meter)
                offers = coverers.offers(bids, problem.size)
                figures = bidder.scale, bidder.rent, int(bids.sum())
                biddings.append(Bidding(menu, alike.count(terms), *figures, offers))
        return biddings


def uncovered_bids(biddings: Sequence[Bidding]) -> int:
    """No allocation leaves less of the bids uncovered."""
    total, prices = 0, np.zeros(len(biddings[0].offers) if biddings else 0, np.int64)
    for menu, seats, _, rent, bids, offers in biddings:
        total += seats * (bids - rent * menu.terms.room - sum(offers[menu.held].tolist()))
        np.maximum(prices, (offers - rent * menu.counted) * menu.allowed, out=prices)
    return total - sum(prices[prices > 0].tolist())


def scaled_allowance(problem: Problem, limits: list[int], biddings: Sequence[Bidding]) -> int:
    """The most that the seats can miss within the limits, with each one's figure scaled."""
    scales = sorted((one.scale for one in biddings for _ in range(one.seats)), reverse=True)
    if problem.objective == "max":
        return sum(scales) * limits[0]
    return sum(scale * limit for scale, limit in zip(scales, limits, strict=False))


def _checked_bids(bidder: Bidder, covers: Covers, items: Ints) -> Longs:
    if ((ids := covers.position[items]) < 0).any():
        raise InputError("the certificate has a bid on an item outside a person's preferences")
    for (item, bid), weight in zip(bidder.bids.items(), covers.weights[ids].tolist(), strict=True):
        if not 0 <= bid <= bidder.scale * weight:
            raise InputError(f"the certificate's bid on {quoted(item)} is outside its range")
    if min(bidder.scale, bidder.rent) < 0:
        raise InputError("the certificate has a negative scale or rent")
    if max(sum(bidder.bids.values()), bidder.rent) > 1 << 60:
        raise PastLimitError
    return np.array(list(bidder.bids.values()), np.int64)
