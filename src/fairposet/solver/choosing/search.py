"""Iterated local search among the optimal divisions, one aim after another, for counted steps."""

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np

from fairposet.native.arrays import Floats, Ints, Longs
from fairposet.question.scoring import obeys, score
from fairposet.solver.choosing.aims.aim import Aim, CostlyAim
from fairposet.solver.choosing.aims.misses import MISSES
from fairposet.solver.choosing.aims.moves import MOVES
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Step
from fairposet.solver.clock import Clock

# Whether a rule is broken, and then a figure for each aim. Less is better.
Verdict = list[Any]


class Judge:
    """Keeps the best division that it has seen."""

    def __init__(self, board: Board, order: list[Aim]) -> None:
        self.board, self.order = board, order
        self.best: Ints = np.zeros(0, np.int32)
        self.verdict: Verdict = [2]

    def figure(self, verdict: Verdict, aim: Aim) -> Any:
        return verdict[self.order.index(aim) + 1]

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
        steps: int,
        is_enough: Callable[[Verdict], bool] = lambda _: False,
        start: Ints | None = None,
    ) -> None:
        """Descend by `guide`, then shake within the aims before `aim`, and so on."""
        settings = self._settings
        judge, board = self._judge, self._board
        patience = settings.patience + 2 * board.seats
        self._go_to(judge.best if start is None else start)
        home = judge.verdict if start is None else judge.consider(start)
        resting, last = self._seating.copy(), self.work + steps
        while not is_enough(judge.verdict) and self.work < last and not self._clock.expired():
            idle, pause = 0, min(last, self.work + 3 * patience)
            while idle < patience and self.work < pause and not self._clock.expired():
                idle = 0 if self._step(guide, aim, settings.moves_per_step) else idle + 1
                if idle == 2 and self._is_new and is_enough(self._report()):
                    return
            if (verdict := self._report()) <= home:
                home, resting = verdict, self._seating.copy()
            elif idle == patience:
                self._go_to(board.owner(resting))
            for _ in range(2 if idle == patience else 0):
                self._step(guide[: guide.index(aim)], aim, settings.moves_per_shake)

    def wander(self, guide: list[Aim], steps: int) -> Ints:
        """A division far from the judge's best, and as good by the guide."""
        self._go_to(self._judge.best)
        for _ in range(steps):
            self._step(guide, MISSES, self._settings.moves_per_step)
        return self._board.owner(self._seating)

    def _go_to(self, owner: Ints) -> None:
        self._seating = self._board.seating(owner)
        self._missed, self._is_new = self._board.missed(self._seating), True

    def _report(self) -> Verdict:
        self._is_new = False
        return self._judge.consider(self._board.owner(self._seating), self._missed)

    def _step(self, guide: list[Aim], aim: Aim, count: int) -> bool:
        self.work += 1
        kits, to = self._moves(aim, count)
        if not kits:
            return False
        step = Step(self._board, self._seating, self._missed, np.array(kits), np.array(to))
        is_better = _take(step, guide, self._rng)
        self._is_new |= is_better
        return is_better

    def _moves(self, aim: Aim, count: int) -> tuple[list[int], list[int]]:
        """Some kits of two or three seats, each with another of those seats to go to."""
        board, rng, seating = self._board, self._rng, self._seating
        seats, wishes = self._seats(aim), []
        for place, seat in enumerate(seats):
            held = ((seating == seat) & board.is_movable).nonzero()[0]
            # Mostly round the circle, so that sizes can stay as they are.
            for turn, share in ((1, 1.0), (2, 0.4))[: len(seats) - 1]:
                target = seats[(place + turn) % len(seats)]
                kits = self._likely(
                    held[board.may_hold[board.person[target], held]], seat, target, aim, count
                )
                wishes += [
                    ((at + rng.random()) / share, kit, target) for at, kit in enumerate(kits)
                ]
        chosen: dict[int, int] = {}
        for _, kit, target in sorted(wishes):
            if len(chosen) < count:
                chosen.setdefault(kit, target)
        return list(chosen), list(chosen.values())

    def _likely(self, kits: Longs, seat: int, target: int, aim: Aim, count: int) -> list[int]:
        """A sample of the kits, which leans to those that the other seat has more use for."""
        board, rng = self._board, self._rng
        pull: Floats | None = None
        if len(kits) > count // 2 and rng.random() < self._settings.leaning:
            giver, taker = board.person[seat], board.person[target]
            pull = aim.pull(board, kits, giver, taker)
            if aim is not MOVES and board.aims.home is not None:
                pull = -board.at_home[giver, kits]
        if pull is not None:
            kits = kits[(-pull).argsort(kind="stable")]
            return sorted(kits[: 3 * count].tolist(), key=_leaning(rng))[:count]
        return rng.sample(kits.tolist(), min(count, len(kits)))

    def _seats(self, aim: Aim) -> list[int]:
        """Often the worst-off or the best-off, and now and then nobody."""
        board, rng, seating = self._board, self._rng, self._seating
        places = board.seats + bool(not self._minimal and seating.max() == board.seats)
        seats = rng.sample(
            range(places), min(places, 3 if rng.random() < self._settings.trios else 2)
        )
        if places > 3 and rng.random() < 0.6:
            figures = aim.standing(board, seating, self._missed)
            extreme = figures.min() if rng.random() < 0.6 else figures.max()
            if (seat := int(rng.choice((figures == extreme).nonzero()[0].tolist()))) not in seats:
                seats[0] = seat
        return seats


def _leaning(rng: Random) -> Callable[[int], float]:
    """A sort key that shuffles a list a little."""
    places = iter(range(2, 1 << 30))
    return lambda _: next(places) * rng.random()


def _take(step: Step, guide: list[Aim], rng: Random) -> bool:
    """Make the best moves, by lot among equals. True if that is better than none."""
    step.keep_least(step.broken_rules())
    for place, aim in enumerate(guide):
        if len(step.codes) == 1:
            break
        if isinstance(aim, CostlyAim):
            return _take_costly(step, aim, guide[place + 1 :], rng)
        step.keep_least(aim.after(step))
    is_better = bool(step.codes[0])
    step.make(int(rng.random() * len(step.codes)))
    return is_better


def _take_costly(step: Step, aim: CostlyAim, later: list[Aim], rng: Random) -> bool:
    """A few subsets are tested for the fault, in the order of the aims after it."""
    figures = (one.after(step) for one in later)
    keys = np.vstack([np.zeros(len(step.codes)), *(row for row in figures if row is not None)])
    kit = (step.codes + 1) * (int(rng.random() * 1e6) | 1) % 1021
    ranked = np.lexsort((kit, *keys[::-1]))
    can_stay = not step.codes[0]
    tried = ranked[: step.board.settings.costly_trials]
    if can_stay:
        tried = np.append(tried, 0)
    seatings = np.tile(step.seating, (len(tried), 1))
    seatings[:, step.kits] = np.where(step.bits[:, tried].T, step.to, step.source)
    is_faulty = aim.fault_test(step.board, seatings)
    if can_stay and not is_faulty(len(tried) - 1):
        chosen = next(at for at in range(len(tried)) if not is_faulty(at))
        if (keys[:, tried[chosen]].tolist()) > keys[:, 0].tolist():
            return False
    elif (chosen := next((at for at in range(len(tried)) if not is_faulty(at)), -1)) >= 0:
        can_stay = False
    column = int(tried[max(chosen, 0)])
    step.make(column)
    return not can_stay or keys[:, column].tolist() < keys[:, 0].tolist()
