"""People's own preferences: no wanted swap, no envy beyond one item, and high rank scores."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairposet.checking.envy import can_compare, is_envy_free_up_to_one, wanted_swaps
from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.solver.choosing.aims.aim import Aim, CostlyAim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Position, Step, both_sides, leximin_trend
from fairposet.solver.choosing.subsets import Tables

# Its power in the blend must not overflow.
_MOST_RATIO = 1e6


class OwnAim(Aim):
    def standing(self, position: Position) -> Figures:
        return _own_sums(position.board, position.seating) * position.board.score_scales


class _Swap(OwnAim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        problem = board.problem
        return can_compare(problem) and any(
            wanted_swaps(problem, board.aims.own, problem.holders(owner))
        )

    def change(self, step: Step) -> Figures:
        """Exclusive sets are ignored, and two kits that move together may count as a swap."""
        board, (seats, kits, holder, contents, _) = step.board, step.parcels
        holders, people = board.person[step.seating], board.person[seats]
        offers = board.would_swap[holders, kits[:, None], np.arange(board.size)]
        # The wanted swaps that each kit would be in with each seat, if no other kit moved.
        accepts = board.would_swap[people[:, None], :, kits]
        swaps = ((accepts & offers).sum(axis=2) @ contents)[seats.searchsorted(holder)]
        # A swap between the two parcels is counted twice before, and not at all after.
        offers = offers[:, kits]
        regrets = board.would_swap[holders[kits, None], kits[:, None], kits]
        across = contents.T @ (0.5 * (offers & offers.T) + 0.5 * (regrets & regrets.T)) @ contents
        more = swaps - swaps.diagonal()[:, None] + across
        return both_sides(step.between_people(step.of_pairs(more)))


class _Envy(OwnAim, CostlyAim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        own = [relation for relation in board.aims.own if relation is not None]
        return is_envy_free_up_to_one(board.problem, own, owner) is False

    def faults(self, board: Board, seatings: LongGrid) -> Iterator[int]:
        """All views must be rankings."""
        (kits, counts), everyone = board.turns, np.arange(board.seats)
        # Entry [s, v, b, i]: how many of the i best items of seat v's ranking are with seat b.
        held = (seatings[:, kits][:, :, None] == everyone[:, None]).cumsum(axis=3, dtype=np.int16)
        held -= held[:, everyone, everyone, None]
        yield from ((held > 1) & counts).sum(axis=(1, 2, 3)).tolist()


class _Scores(OwnAim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        own = (board.aims.own[person] for person in board.problem.person.tolist())
        scales = board.aims.scales if board.aims.is_unequal else [1] * board.seats
        scores = (
            -int(board.scores_in(view)[owner == seat].sum()) * scales[seat]
            for seat, view in enumerate(own)
            if view
        )
        return sorted(scores, reverse=True)

    def price(self, tables: Tables) -> Price:
        return tables.leximin(lambda who: who.own_scores, reverse=True)

    def change(self, step: Step) -> Figures:
        return leximin_trend(*-_own_scores(step))


class _Blend(OwnAim):
    """Only a guide: one seat may lose a little where another gains much. It may price swaps."""

    def __init__(self, *, prices_swaps: bool) -> None:
        self._prices_swaps = prices_swaps

    def change(self, step: Step) -> Figures:
        settings, scores = step.board.settings, 1 + _own_scores(step)
        lowest = scores[0].min(initial=np.inf, where=step.seats < step.board.seats)
        ratios = np.minimum(lowest / scores, _MOST_RATIO)
        for _ in range(settings.wish_squarings):
            ratios *= ratios
        change: Figures = both_sides(ratios[1] - ratios[0])
        return change + settings.swap_price * SWAP.change(step) if self._prices_swaps else change


def _own_sums(board: Board, seating: Longs) -> Figures:
    held = board.own_scores[board.person[seating], np.arange(board.size)]
    return np.bincount(seating, held, board.seats + 1)


def _own_scores(step: Step) -> Figures:
    """Each side's scaled score, now and after."""
    board = step.board
    now = _own_sums(board, step.seating).take(step.seats)
    scores = np.array((now, now + step.gain(board.own_scores)))
    return scores * board.score_scales.take(step.seats) if board.aims.is_unequal else scores


SWAP, ENVY, OWN_SCORES = _Swap(), _Envy(), _Scores()
WISHES, PRICED_WISHES = _Blend(prices_swaps=False), _Blend(prices_swaps=True)
