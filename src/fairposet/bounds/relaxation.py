"""A bound that sees rules and personal graphs: the dual of the linear relaxation.

Give each agent a share of the objective, and let it bid up to share × weight on each of its rows.
An item's price is the most that any agent who may hold it has bid on the rows that it covers. The
bids less the prices are a lower bound, whatever the bids. A primal-dual iteration finds good ones.
"""

import math

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import FloatGrid, Ints
from fairposet.reduction.core import Core

# Items times agents past which an iteration's arrays are too large to be worth it.
MOST_CELLS = 8_000_000
_STEPS_PER_REVIEW = 10
_PATIENCE = 200
_STEP_OVERHEAD = 20_000
_SHARE_STEP = 0.3
# Far more than the rounding error of the sums below, so the bound is never overstated.
_ROUNDING_MARGIN = 1e-8


class Prices:
    """Arrays over rows have a column for each agent, or a single one with personal graphs."""

    def __init__(self, core: Core) -> None:
        from scipy.sparse import csr_array

        rows, agents = core.rows, core.agent_count
        self.core = core
        views = len(rows.view_start) - 1
        self._columns = agents // views
        ones = np.ones(len(rows.reach))
        self._reach = csr_array(
            (ones, rows.reach, rows.reach_start), shape=(core.size * views, len(rows.weight))
        )
        self._members = self._reach.T.tocsr()
        lengths = np.diff(rows.member_start)[:, None]
        row_view = np.repeat(np.arange(views), np.diff(rows.view_start))
        self._row_agent = row_view[:, None] + np.arange(self._columns)
        self._unit = max(1.0, float(rows.weight.mean()))
        # A row that was cut short has coverers that it does not list, so it takes no bids.
        self._weight = np.where(lengths < core.longest, rows.weight[:, None] / self._unit, 0.0)
        self._bid_step = 1 / lengths
        self._holding_step = 1 / (np.diff(rows.reach_start).reshape(core.size, views) + 1.0)

        promised = np.flatnonzero(core.promised_to != NOBODY)
        self._fixed = np.zeros((core.size, agents))
        self._fixed[promised, core.promised_to[promised]] = 1
        self._open = np.ones((core.size, agents), np.bool_)
        self._open[promised] = False
        self._open[core.forbid[:, 1], core.forbid[:, 0]] = False
        self._room = core.problem.max_items - self._fixed.sum(axis=0)
        self._is_capped = core.problem.max_items < core.size

        self._holding = self._fixed.copy()
        self._bids = np.zeros(self._row_agent.shape)
        self._price = np.zeros((core.size, 1))
        self._rent = np.zeros(agents)
        self._share = np.ones(agents)
        self._steps = self._last_gain = self.bound = 0

    def improve(self, work: int, enough: int, clock: Clock) -> int:
        """Iterate for up to `work`, and return the best bound so far in whole units."""
        cost = self._reach.nnz * self._columns + 10 * self._holding.size + _STEP_OVERHEAD
        for _ in range(work // cost):
            if self.bound >= enough or self._has_converged() or clock.expired():
                break
            self._steps += 1
            self._step()
            if self._steps % _STEPS_PER_REVIEW == 0:
                if (bound := self._current_bound()) > self.bound:
                    self.bound, self._last_gain = bound, self._steps
                if self.core.problem.objective != "sum":
                    self._shift_shares()
        return self.bound

    def rounded(self) -> Ints:
        """Each item with whoever has most of it in the relaxation, as far as there is room."""
        most = self._holding.max(axis=1)
        owner = np.where(most > 0, self._holding.argmax(axis=1), NOBODY).astype(np.int32)
        is_promised = self.core.promised_to != NOBODY
        queue = np.lexsort((-most, ~is_promised, owner))
        place = np.arange(len(queue)) - np.searchsorted(owner[queue], owner[queue])
        owner[queue[place >= self.core.problem.max_items]] = NOBODY
        return owner

    def _has_converged(self) -> bool:
        return self._steps > _PATIENCE + 1.5 * self._last_gain

    def _offers(self) -> FloatGrid:
        """What each agent has bid on the rows that each item covers."""
        return np.asarray(self._reach @ self._bids).reshape(self._holding.shape)

    def _uncovered(self, holding: FloatGrid) -> FloatGrid:
        return np.asarray(1 - self._members @ holding.reshape(-1, self._columns))

    def _step(self) -> None:
        wish = self._holding + self._holding_step * (self._offers() - self._price)
        wish *= self._open
        if self._is_capped:
            self._fit_rent(wish)
            wish -= self._holding_step * self._rent
        holding = np.maximum(wish, 0, out=wish) + self._fixed
        ahead, self._holding = 2 * holding - self._holding, holding
        self._bids += self._bid_step * self._uncovered(ahead)
        np.clip(self._bids, 0, self._weight * self._share[self._row_agent], out=self._bids)
        self._price += (ahead.sum(axis=1, keepdims=True) - 1) / len(self._share)
        np.maximum(self._price, 0, out=self._price)

    def _fit_rent(self, wish: FloatGrid) -> None:
        """Newton steps toward the charge per item at which each bundle just fits its room."""
        for _ in range(2):
            left = np.maximum(wish - self._holding_step * self._rent, 0)
            slope = ((left > 0) * self._holding_step).sum(axis=0)
            excess = left.sum(axis=0) - self._room
            stepped = self._rent + excess / np.maximum(slope, 1e-12)
            self._rent = np.where(slope > 0, np.maximum(stepped, 0), self._rent * 0.9)

    def _shift_shares(self) -> None:
        """Move the objective's weight toward the agents who are worst off in the relaxation."""
        short = np.maximum(self._uncovered(self._holding), 0) * self._weight
        missed = np.bincount(self._row_agent.ravel(), short.ravel(), len(self._share))
        scale = max(missed.max(), 1e-9)
        self._share *= np.exp(_SHARE_STEP * (missed - scale) / scale)
        self._share = np.maximum(self._share / self._share.mean(), 1e-6)

    def _current_bound(self) -> int:
        offers = self._offers()
        prices = np.maximum((offers - self._rent) * self._open, 0).max(axis=1)
        paid = prices.sum() + (offers * self._fixed).sum() + (self._rent * self._room).sum()
        bids = self._bids.sum()
        bound = bids - paid - _ROUNDING_MARGIN * (bids + paid)
        if self.core.problem.objective != "sum":
            bound /= self._share.sum()
        return max(0, math.ceil(bound * self._unit))
