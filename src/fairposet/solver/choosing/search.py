"""Tabu search among the optimal divisions, one aim after another, for counted steps."""

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

from fairposet.checking.assessment import MOST_SCORED_ITEMS
from fairposet.checking.envy import can_compare
from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.question.scoring import obeys, score
from fairposet.solver.choosing.aims.aim import Aim, CostlyAim
from fairposet.solver.choosing.aims.totals import TOTAL_GAP
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Parcels, Position, Step
from fairposet.solver.clock import Clock

# Whether a rule is broken, and then a figure for each aim. Less is better.
Verdict = list[Any]


class Judge:
    """Keeps the best division that it has seen."""

    def __init__(self, board: Board, order: list[Aim]) -> None:
        self.board, self.order = board, order
        self.best: Ints = np.zeros(0, np.int32)
        self.verdict: Verdict = [2]

    def figure(self, aim: Aim) -> Any:
        """The best division's."""
        return self.verdict[self.order.index(aim) + 1]

    def consider(self, owner: Ints, missed: Longs | None = None) -> Verdict:
        problem = self.board.problem
        missed = score(problem, owner) if missed is None else missed
        verdict = [
            not obeys(problem, owner),
            *(aim.count(self.board, owner, missed) for aim in self.order),
        ]
        if verdict < self.verdict:
            self.best, self.verdict = owner, verdict
        return verdict


class Search:
    """Whatever it meets goes to the judge, who keeps the best."""

    def __init__(self, judge: Judge, minimal: bool, rng: Random, clock: Clock) -> None:
        self._board, self._judge, self._clock = judge.board, judge, clock
        self._settings = judge.board.settings
        self._minimal, self._rng = minimal, rng
        self.work = 0

    def improve(
        self,
        guide: list[Aim],
        aim: Aim,
        patience: int,
        is_enough: Callable[[], bool] = lambda: False,
        start: Ints | None = None,
    ) -> Ints:
        """Follow `guide` for the sake of `aim`, until `patience` steps in a row bring no gain.

        It starts from the judge's best by default, and returns where it ends. It leaves a problem
        alone whose items are too many to compare.
        """
        judge, board, settings = self._judge, self._board, self._settings
        if not can_compare(board.problem) or is_enough() or self._clock.expired():
            return judge.best
        position = Position(board, judge.best if start is None else start)
        earlier = guide[: guide.index(aim)]
        larger = settings.money_parcels if TOTAL_GAP in guide else settings.parcels
        # A step that sees only a sample must not climb as soon as it finds no way down.
        is_sample = board.size > settings.step_kits or board.seats > settings.step_seats
        looks = 2 + board.seats // settings.step_seats if is_sample else 1
        patience *= looks
        if TOTAL_GAP in earlier:
            looks = max(looks, settings.money_looks)
        is_unjudged, idle, climbs = start is not None, 0, 0
        end, last = self.work + patience, self.work + settings.most_steps
        while self.work < min(end, last) and not self._clock.expired():
            self.work += 1
            step = Step(position, self._parcels(position, aim, *larger))
            if not step.gives.size:
                position.barred_until[:] = 0
                continue
            if climbs == settings.climbs_per_leap:
                # Whatever mends the earlier aims after this completes a cycle of three or more.
                self._narrow(step, guide[len(earlier) :])
                self._exchange(position, step)
                climbs = 0
                continue
            trend, decisive = self._narrow(step, guide)
            if trend >= 0 and is_unjudged:
                is_unjudged = False
                if self._is_best_yet(position):
                    end = self.work + (0 if is_enough() else patience)
            idle = 0 if trend < 0 else idle + 1
            if trend <= 0 or idle >= looks or not (is_sample or decisive in earlier):
                self._exchange(position, step)
                is_unjudged, climbs = trend < 0, climbs + (trend >= 0)
                idle = 0 if trend else idle
        if is_unjudged:
            self._is_best_yet(position)
        return board.owner(position.seating)

    def _is_best_yet(self, position: Position) -> bool:
        before, owner = self._judge.verdict, self._board.owner(position.seating)
        return self._judge.consider(owner, position.missed[:-1]) < before

    def _draw(self, count: int) -> Floats:
        return np.asarray(np.frombuffer(self._rng.randbytes(4 * count), "<u4") / 2**32)

    def _parcels(self, position: Position, aim: Aim, count: int, largest: int) -> Parcels:
        """An empty parcel for each seat, one for each kit, and `count` larger ones by lot."""
        board, seating, most = self._board, position.seating, self._settings.step_kits
        if board.size > MOST_SCORED_ITEMS:
            # A step's cost grows with the items and with the square of its parcels.
            most, count = most // 2, count // 2
        seats, is_in = self._seats(position, aim), np.zeros(board.seats + 1, np.bool_)
        is_in[seats] = True
        kits = (is_in[seating] & board.is_movable).nonzero()[0]
        if len(kits) > most:
            # Each seat has the same chances, however many kits it has.
            keys = self._draw(board.size) * np.bincount(seating)[seating] / aim.pull(board, seating)
            kits = kits[keys[kits].argsort(kind="stable")[:most]]
        kits = kits[seating[kits].argsort(kind="stable")]
        held, count = seating[kits], min(count, len(kits) ** 2)
        drawn = self._draw((largest + 1) * count).reshape(largest + 1, count)
        holder = held[(drawn[0] * len(kits)).astype(np.intp)]
        first, end = held.searchsorted(holder), held.searchsorted(holder, "right")
        picks = first + (drawn[1:] * (end - first)).astype(np.intp)
        # Repeating the first pick gives parcels of every size from two up.
        for size in range(2, largest):
            picks[size:, size - 2 :: largest - 1] = picks[0, size - 2 :: largest - 1]
        contents = np.eye(len(kits), len(seats) + len(kits) + count, len(seats))
        contents[picks, np.arange(-count, 0)] = 1
        return Parcels(seats, kits, np.concatenate((seats, held, holder)), contents, largest)

    def _seats(self, position: Position, aim: Aim) -> Longs:
        """All, or the worst-off, the best-off and some by lot. Nobody is one, if it has a kit."""
        board, most = self._board, self._settings.step_seats
        seats = list(range(board.seats))
        if board.seats > most:
            figures = aim.standing(position)[:-1]
            extremes = [
                self._rng.choice((figures == extreme).nonzero()[0].tolist())
                for extreme in (figures.min(), figures.max())
            ]
            seats = sorted([*dict.fromkeys(extremes + self._rng.sample(seats, most))][:most])
        if not self._minimal and position.seating.max() == board.seats:
            seats.append(board.seats)
        return np.array(seats, np.int64)

    def _narrow(self, step: Step, guide: list[Aim]) -> tuple[int, Aim | None]:
        """Keep the best exchanges. Returns the sign of their first change, and its aim."""
        trend, decisive = step.keep_least(step.more_broken()), None
        for place, aim in enumerate(guide):
            if trend and step.gives.shape[1] == 1:
                break
            if isinstance(aim, CostlyAim):
                later = self._narrow_costly(step, aim, guide[place + 1 :])
                return (trend, decisive) if trend else (later, None)
            if (later := step.keep_least(aim.change(step))) and not trend:
                trend, decisive = later, aim
        return trend, decisive

    def _narrow_costly(self, step: Step, aim: CostlyAim, later: list[Aim]) -> int:
        """A few exchanges are tested for the fault, in the order of the aims after it."""
        changes = [change for one in later if (change := one.change(step)) is not None]
        ranked = np.lexsort((self._draw(step.gives.shape[1]), *changes[::-1]))
        tried = ranked[: self._settings.costly_trials]
        faults = aim.faults(step.board, np.vstack((step.seating, step.seatings_after(tried))))
        now, fewest, column = next(faults), np.inf, 0
        for candidate, count in zip(tried, faults, strict=True):
            if count < fewest:
                column, fewest = candidate, count
            if not count:
                break
        step.keep_only(step.gives[:, column, None])
        figures = fewest - now, *(one[column] for one in changes)
        return int(np.sign(next(filter(None, figures), 0)))

    def _exchange(self, position: Position, step: Step) -> None:
        """Make one of the exchanges that are left, by lot."""
        column, parcels = self._rng.randrange(step.gives.shape[1]), step.parcels
        seats = step.seats[:, column].tolist()
        position.turn += 1
        for parcel, giver, taker in zip(step.gives[:, column], seats, seats[::-1], strict=True):
            if len(kits := parcels.kits[parcels.contents[:, parcel] > 0]):
                position.move(kits, giver, taker, self._rng.randint(*self._settings.tenures))
