"""One step of the search: a few kits, each with a place to go, and the best subset of those moves.

All subsets are judged at once, as the columns of arrays, and each aim keeps only its best columns.
This is a very large-scale neighbourhood: it holds moves, swaps, cycles and uneven exchanges alike.
"""

from collections.abc import Callable
from functools import cache, cached_property
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.checking.envy import is_anyone_beaten
from fairposet.native.arrays import FloatGrid, Floats, LongGrid, Longs
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.priorities import Aim
from fairposet.solver.tuning.choosing import settings

# A figure for each subset, or rows of them that compare in turn.
_Figures = NDArray[Any]
# These are counted for a few subsets only, in the order of the aims after them.
_COSTLY = (Aim.BEATEN, Aim.ENVY)


@cache
def _subsets(moves: int) -> FloatGrid:
    return (np.arange(1 << moves) >> np.arange(moves)[:, None] & 1).astype(np.float64)


class Step:
    """`seating` and `missed` are changed in place. Column 0, while it lasts, moves nothing."""

    def __init__(self, board: Board, seating: Longs, missed: Longs, kits: Longs, to: Longs) -> None:
        self._board, self._seating, self._missed = board, seating, missed
        self._kits, self._from, self._to = kits, seating[kits], to
        self._seats = np.array(sorted({*self._from.tolist(), *to.tolist()} - {board.seats}))
        self._change = 1.0 * (to == self._seats[:, None]) - (self._from == self._seats[:, None])
        self._holders, self._people, self._person_change = seating, self._seats, self._change
        if board.seats > board.people:
            self._holders, seated = board.person[seating], board.person[self._seats]
            self._people = np.array(sorted(set(seated.tolist())))
            self._person_change = (self._people[:, None] == seated) @ self._change
        self._codes, self._bits = np.arange(1 << len(kits)), _subsets(len(kits))

    def take(self, guide: list[Aim], rng: Random) -> bool:
        """Make the best moves, by lot among equals. True if that is better than none."""
        self._keep_least(self._broken_rules())
        for place, aim in enumerate(guide):
            if len(self._codes) == 1:
                break
            if aim in _COSTLY:
                return self._take_costly(aim, guide[place + 1 :], rng)
            self._keep_least(_FIGURES[aim](self))
        is_better = bool(self._codes[0])
        self._make(int(rng.random() * len(self._codes)))
        return is_better

    def _keep_least(self, figures: _Figures | None) -> None:
        if figures is None:
            return
        kept = np.arange(len(self._codes))
        for row in figures if figures.ndim > 1 else [figures]:
            left = row[kept] if len(kept) < len(row) else row
            kept = kept[left == left.min()]
        if len(kept) < len(self._codes):
            self._codes, self._bits = self._codes[kept], self._bits.take(kept, 1)

    def _take_costly(self, aim: Aim, later: list[Aim], rng: Random) -> bool:
        figures = (_FIGURES[one](self) for one in later if one not in _COSTLY)
        keys = np.vstack([np.zeros(len(self._codes)), *(row for row in figures if row is not None)])
        kit = (self._codes + 1) * (int(rng.random() * 1e6) | 1) % 1021
        ranked = np.lexsort((kit, *keys[::-1]))
        can_stay = not self._codes[0]
        tried = ranked[: settings.costly_trials]
        if can_stay:
            tried = np.append(tried, 0)
        seatings = np.tile(self._seating, (len(tried), 1))
        seatings[:, self._kits] = np.where(self._bits[:, tried].T, self._to, self._from)
        is_faulty = self._fault_test(aim, seatings)
        if can_stay and not is_faulty(len(tried) - 1):
            chosen = next(at for at in range(len(tried)) if not is_faulty(at))
            if (keys[:, tried[chosen]].tolist()) > keys[:, 0].tolist():
                return False
        elif (chosen := next((at for at in range(len(tried)) if not is_faulty(at)), -1)) >= 0:
            can_stay = False
        column = int(tried[max(chosen, 0)])
        self._make(column)
        return not can_stay or keys[:, column].tolist() < keys[:, 0].tolist()

    def _fault_test(self, aim: Aim, seatings: LongGrid) -> Callable[[int], bool]:
        board, common = self._board, self._board.aims.common
        if aim is Aim.ENVY:
            return board.has_envy(seatings).tolist().__getitem__  # type: ignore[no-any-return]
        assert common is not None
        return lambda at: bool(is_anyone_beaten(common, board.owner(seatings[at]), board.seats))

    def _make(self, column: int) -> None:
        if self._codes[column]:
            self._codes, self._bits = self._codes[column : column + 1], self._bits[:, column, None]
            self._missed[self._seats] = self._missed_after()[:, 0]
            self._seating[self._kits] = np.where(self._bits[:, 0], self._to, self._from)

    # Sums and gaps. Each has a row for every seat or person in the step, and a column per subset.

    def _by_seat(self, amounts: Floats) -> tuple[FloatGrid, Floats]:
        """The sums after each subset of moves, and every seat's sum now."""
        now: _Figures = np.bincount(self._seating, amounts, self._board.seats + 1)[:-1]
        return (self._change * amounts[self._kits]) @ self._bits + now[self._seats, None], now

    def _by_person(self, amounts: Floats) -> tuple[FloatGrid, Floats]:
        now: _Figures = np.bincount(self._holders, amounts, self._board.people + 1)[:-1]
        after = (self._person_change * amounts[self._kits]) @ self._bits
        return after + now[self._people, None], now

    @staticmethod
    def _gap(after: FloatGrid, now: Floats, involved: Longs) -> Floats:
        others = now.tolist()
        for index in involved[::-1].tolist():
            del others[index]
        highest = after.max(axis=0, initial=max(others, default=0))
        return np.asarray(highest - after.min(axis=0, initial=min(others, default=np.inf)))

    @cached_property
    def _exposed(self) -> list[tuple[int, int, dict[int, int]]]:
        """For each seat: what it misses anyway, the moves that take a kit from it, and the weight
        that rests on each set of the kits."""
        board, exposed = self._board, []
        others = self._seating.copy()
        others[self._kits] = board.seats
        for seat, change in zip(self._seats.tolist(), self._change.tolist(), strict=True):
            covers, parts, leaving = (
                board.covers(seat),
                {0: board.uncovered(seat, others == seat)},
                0,
            )
            for move, kit in enumerate(self._kits.tolist()):
                leaving |= (change[move] < 0) << move
                for kits, items in list(parts.items()) if change[move] else ():
                    if reached := items & covers[kit]:
                        parts[kits], parts[kits | 1 << move] = items ^ reached, reached
            certain = board.weight(parts.pop(0))
            weights = {kits: board.weight(items) for kits, items in parts.items() if items}
            exposed.append((certain, leaving, weights))
        return exposed

    def _missed_after(self) -> LongGrid:
        missed = np.empty((len(self._seats), len(self._codes)), np.int64)
        for row, (certain, leaving, weights) in enumerate(self._exposed):
            missed[row] = certain
            if weights:
                sets, amounts = np.array([list(weights), list(weights.values())])
                missed[row] += amounts @ ((self._codes ^ leaving) & sets[:, None] == 0)
        return missed

    # The aims.

    def _broken_rules(self) -> _Figures | None:
        board, rules, broken = self._board, self._board.rules, None
        if board.limits_sizes:
            sizes, people = self._by_person(board.bulk)[0], self._people[:, None]
            outside = np.maximum(sizes - rules.max_items[people], rules.min_items[people] - sizes)
            broken = np.maximum(outside, 0).sum(axis=0)
        for index in {index for kit in self._kits.tolist() for index in board.sets_of.get(kit, ())}:
            held = self._by_person(
                np.bincount(board.exclusive[index], None, board.size).astype(float)
            )[0]
            broken = np.maximum(held - 1, 0).sum(axis=0) + (0 if broken is None else broken)
        return broken

    def _objective(self) -> _Figures:
        board, missed = self._board, self._missed_after()
        if board.problem.objective == "leximin":
            return _worst_first(missed)
        if board.problem.objective == "max":
            return np.asarray(np.maximum(missed - board.reached[0], 0).sum(axis=0))
        others = self._missed.sum() - self._missed[self._seats].sum()
        return np.asarray(np.maximum(missed.sum(axis=0) + others, board.reached[0]))

    def _unheld(self) -> _Figures | None:
        gained = self._change.sum(axis=0)
        return -(gained * self._board.bulk[self._kits]) @ self._bits if gained.any() else None

    def _moves(self) -> _Figures:
        at_home, person, kits = self._board.at_home, self._board.person, self._kits
        lost = at_home[person[self._from], kits] - at_home[person[self._to], kits]
        return np.asarray(lost @ self._bits)

    def _total_gap(self) -> _Figures:
        board = self._board
        after, now = self._by_person(board.worth)
        scales = board.scales[self._people, None]
        gap = self._gap(after * scales, now * board.scales, self._people)
        return np.maximum(gap, board.tolerance)

    def _total_spread(self) -> _Figures | None:
        board = self._board
        if board.tolerance and self._total_gap()[0] <= board.tolerance:
            return None
        after, now = self._by_person(board.worth)
        shares = board.rules.shares[self._people, None]
        above = after - shares * (now.sum() // board.seats)
        return np.asarray((above * above / shares).sum(axis=0))

    def _swaps(self) -> _Figures:
        """The wanted swaps of the kits, as a quadratic form. Exclusive sets are ignored."""
        table, holders = self._board.would_swap, self._holders
        kits = np.concatenate((self._kits, self._kits))
        people = self._board.person[np.concatenate((self._from, self._to))]
        gives = table[people, :, kits]
        among = gives[:, kits]
        gives[:, self._kits] = False
        outside = (gives & table[holders, kits[:, None], np.arange(len(holders))]).sum(axis=1)
        placed = np.concatenate((1 - self._bits, self._bits))
        return np.asarray((((among & among.T) * 0.5 @ placed + outside[:, None]) * placed).sum(0))

    def _own_scores(self) -> _Figures:
        return _worst_first(-self._own_sums())

    def _wishes(self) -> _Figures:
        """It lets one seat lose a little where another gains much, which leximin does not."""
        ratios = self._board.typical_own_score / (1 + self._own_sums())
        for _ in range(settings.wish_squarings):
            ratios = ratios * ratios
        return np.asarray(ratios.sum(axis=0) + settings.swap_price * self._swaps())

    def _own_sums(self) -> FloatGrid:
        scores, seats = self._board.own_scores, self._seats
        own = scores[self._board.person[seats]]
        now = (own * (self._seating == seats[:, None])).sum(axis=1)
        return np.asarray((self._change * own[:, self._kits]) @ self._bits + now[:, None])


def _worst_first(figures: _Figures) -> _Figures:
    """Each column sorted from the highest down. With so few rows, exchanges beat `np.sort`."""
    rows = list(figures)
    for end in range(1, len(rows)):
        for at in range(end, 0, -1):
            rows[at - 1], rows[at] = (
                np.maximum(rows[at - 1], rows[at]),
                np.minimum(rows[at - 1], rows[at]),
            )
    return np.array(rows)


_FIGURES: dict[Aim, Callable[[Step], _Figures | None]] = {
    Aim.OBJECTIVE: Step._objective,
    Aim.UNHELD: Step._unheld,
    Aim.MOVES: Step._moves,
    Aim.TOTAL_GAP: Step._total_gap,
    Aim.TOTAL_SPREAD: Step._total_spread,
    Aim.SWAP: Step._swaps,
    Aim.OWN_SCORES: Step._own_scores,
    Aim.WISHES: Step._wishes,
    Aim.MISSES: lambda step: _worst_first(step._missed_after()),
    Aim.SIZE_GAP: lambda step: step._gap(*step._by_seat(step._board.bulk), step._seats),
    Aim.SIZE_SPREAD: lambda step: (step._by_seat(step._board.bulk)[0] ** 2).sum(axis=0),
    Aim.SCORE_GAP: lambda step: step._gap(*step._by_seat(step._board.scores), step._seats),
    Aim.SCORE_SPREAD: lambda step: (step._by_seat(step._board.scores)[0] ** 2).sum(axis=0),
}
