"""Finding bids: the linear relaxation, by the primal-dual iteration of Chambolle and Pock.

Seats hold fractions of items, and bid on the items that they do not cover in full. Seats with the
same terms move as one. The floats only suggest bids, which are then rounded and counted exactly.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.checking.certificates.bids import (
    Bidder,
    Bidding,
    Bids,
    scaled_allowance,
    uncovered_bids,
)
from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.covers import Covers, list_coverers
from fairposet.checking.certificates.kind import Meter, stated
from fairposet.checking.certificates.menus import Menu
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.native.processes import is_installed
from fairposet.question.rules.constraints import NOBODY

# How many coverers are listed in all, and for how many steps a gain is awaited.
_MOST_ENTRIES, _PATIENCE = 3_000_000, 200
_STEPS_PER_REVIEW = 10
_STEP_WORK = 30_000
_SHARE_STEP = 0.3
_SCALES = (1, 10, 1000, 100_000)

_Sums = Callable[[Floats], NDArray[Any]]


def _summing(start: Ints, members: Ints, size: int) -> tuple[_Sums, _Sums]:
    """Sums along the rows, and down the columns. SciPy gives the same floats sooner."""
    if is_installed("scipy"):
        from scipy.sparse import csr_array

        matrix = csr_array((np.ones(len(members)), members, start), shape=(len(start) - 1, size))
        return matrix.__matmul__, matrix.T.tocsr().__matmul__
    rows = np.arange(len(start) - 1).repeat(np.diff(start))
    return (
        lambda by_column: np.bincount(rows, by_column[members], len(start) - 1),
        lambda by_row: np.bincount(members, by_row[rows], size),
    )


class _Rows:
    """The items of one order that have few enough coverers to take bids."""

    def __init__(self, covers: Covers, longest: int, meter: Meter) -> None:
        top = covers.order.top(longest)
        items = covers.items[top[covers.weights[top] > 0]]
        listed = list_coverers(covers, items, longest, meter)
        self.coverers = listed._replace(counts=listed.counts[listed.counts > 0])
        self.items = items[listed.counts > 0]
        self.weights = covers.weights[covers.position[self.items]]
        start = np.append(0, np.cumsum(self.coverers.counts)).astype(np.int32)
        self.over_coverers, self.over_reach = _summing(start, listed.members, len(covers.position))
        self.bid_step = 1 / np.diff(start)
        self.holding_step = 1 / (self.over_reach(np.ones(len(self.items))) + 1)


class _Seats:
    """The iterates for each seat of one menu. Weights are in units of about one item."""

    def __init__(self, menu: Menu, rows: _Rows, unit: float) -> None:
        self.menu, self.rows, self.count = menu, rows, len(menu.seats)
        self.weights, self.share, self.rent = rows.weights / unit, 1.0, 0.0
        self.holding, self.bids = np.zeros(len(menu.allowed)), np.zeros(len(rows.items))
        self.holding[menu.held] = 1

    def step(self, prices: Floats) -> Floats:
        """Returns the holding, carried on as far again as it moved."""
        rows, menu = self.rows, self.menu
        wish = self.holding + rows.holding_step * (rows.over_reach(self.bids) - prices)
        wish *= menu.allowed
        if not menu.is_roomy:
            wish -= rows.holding_step * menu.counted * self._fitted_rent(wish * menu.counted)
        holding = np.maximum(wish, 0, out=wish)
        holding[menu.held] = 1
        ahead, self.holding = 2 * holding - self.holding, holding
        self.bids += rows.bid_step * (1 - rows.over_coverers(ahead))
        np.clip(self.bids, 0, self.weights * self.share, out=self.bids)
        return np.asarray(ahead)

    def missed(self) -> float:
        uncovered = np.maximum(1 - self.rows.over_coverers(self.holding), 0)
        return float((uncovered * self.weights).sum())

    def _fitted_rent(self, wish: Floats) -> float:
        """Newton steps toward the charge per item at which the bundle just fits its room."""
        for _ in range(2):
            left = np.maximum(wish - self.rows.holding_step * self.rent, 0)
            slope = self.rows.holding_step[left > 0].sum()
            excess = left.sum() - self.menu.terms.room
            self.rent = max(0.0, self.rent + excess / slope) if slope else self.rent * 0.9
        return self.rent


class Relaxation:
    def __init__(self, case: Case) -> None:
        self._problem = problem = case.problem
        menus, meter = [case.menu(terms) for terms in case.seats_by_terms], Meter()
        views = {menu.terms.view: menu.covers for menu in menus}
        longest = max(_MOST_ENTRIES // (problem.size * len(views)), 2 * problem.agent_count)
        rows = {view: _Rows(covers, longest, meter) for view, covers in views.items()}
        self._unit = max(1.0, float(problem.weights.mean()))
        self._seats = [_Seats(menu, rows[menu.terms.view], self._unit) for menu in menus]
        self._prices = np.zeros(problem.size)
        # What listing the rows took, which checking takes for each menu.
        self.listing_work = meter.spent
        self.checking_work = len(menus) * (meter.spent // len(views) + 100 * problem.size)
        sizes = (2 * len(one.rows.coverers.members) // 3 + 10 * problem.size for one in self._seats)
        self._step_work = int(sum(size + _STEP_WORK for size in sizes))

    def bounds(self) -> Generator[int | tuple[int, int], None, None]:
        """Yields its work, and now and then the bound with the scale for `argument`."""
        best = last_gain = next_review = 0
        for step in count(1):
            demand = sum(one.count * one.step(self._prices) for one in self._seats)
            self._prices = np.maximum(self._prices + (demand - 1) / self._problem.agent_count, 0)
            yield self._step_work
            if step % _STEPS_PER_REVIEW:
                continue
            if step >= next_review:
                next_review = step + step // 5
                bound, scale = max((self._bound(scale), -scale) for scale in self._scales())
                yield 8 * self._step_work
                if bound > best:
                    best, last_gain = bound, step
                    yield bound, -scale
                if step > _PATIENCE + 1.5 * last_gain:
                    return
            if self._problem.objective != "sum":
                self._shift_shares()

    def argument(self, bound: int, scale: int) -> Bids:
        problem, bidders = self._problem, []
        for one in self._seats:
            own_scale, rent, bids = self._whole(one, scale)
            names = problem.names.of(one.rows.items[bids > 0])
            agents = tuple(sorted({problem.agents[seat] for seat in one.menu.seats}, key=str))
            named = dict(zip(names, bids[bids > 0].tolist(), strict=True))
            bidders += [Bidder(agents, own_scale, rent, named)] if named else []
        return Bids(bidders=tuple(bidders), **stated(problem, (), bound - 1))

    def rounded(self) -> Ints:
        """Each item with whoever has most of it, as far as there is room."""
        owner = self._problem.constraints.promised_to.copy()
        holdings = np.array([one.holding * one.count for one in self._seats])
        is_open = (owner == NOBODY) & (holdings.max(axis=0) > 0)
        for index, one in enumerate(self._seats):
            items = np.flatnonzero(is_open & (holdings.argmax(axis=0) == index))
            items = items[np.argsort(-one.holding[items], kind="stable")]
            items = items[: one.count * max(0, one.menu.terms.room)]
            owner[items] = np.resize(one.menu.seats, len(items))
        return owner

    def _scales(self) -> Iterator[int]:
        most = max(one.share for one in self._seats) * int(self._problem.weights.sum())
        return (scale for scale in _SCALES if scale == 1 or scale * most < 1 << 59)

    def _whole(self, one: _Seats, scale: int) -> tuple[int, int, Longs]:
        own_scale = 1 if scale == 1 and one.share > 0.5 else round(scale * one.share)
        factor = own_scale * self._unit / one.share
        bids = np.minimum(np.rint(one.bids * factor).astype(np.int64), own_scale * one.rows.weights)
        return own_scale, round(one.rent * factor), bids

    def _bound(self, scale: int) -> int:
        problem, biddings = self._problem, []
        for one in self._seats:
            own_scale, rent, bids = self._whole(one, scale)
            if total := int(bids.sum()):
                offers = one.rows.coverers.offers(bids, problem.size)
                biddings.append(Bidding(one.menu, one.count, own_scale, rent, total, offers))
        places = problem.agent_count if problem.objective == "leximin" else 1
        per_unit = scaled_allowance(problem, [1] * places, biddings)
        return -(-uncovered_bids(biddings) // per_unit) if per_unit else 0

    def _shift_shares(self) -> None:
        """Move the objective's weight toward the seats that are worst off in the relaxation."""
        missed = [one.missed() for one in self._seats]
        worst = max(*missed, 1e-9)
        for one, figure in zip(self._seats, missed, strict=True):
            one.share *= 1 + _SHARE_STEP * (figure - worst) / worst
        mean = sum(one.share * one.count for one in self._seats) / self._problem.agent_count
        for one in self._seats:
            one.share = max(one.share / mean, 1e-6)
