"""People's own preferences: no wanted swap, no envy beyond one item, and high rank scores."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fairposet.checking.envy import can_compare, is_envy_free_up_to_one, wanted_swaps
from fairposet.native.arrays import FloatGrid, Floats, Ints, LongGrid, Longs
from fairposet.solver.choosing.aims.aim import Aim, CostlyAim, Price
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.step import Figures, Step, worst_first
from fairposet.solver.choosing.subsets import Tables


class OwnAim(Aim):
    def pull(self, board: Board, kits: Longs, giver: int, taker: int) -> Floats:
        return np.asarray(board.own_scores[taker, kits] - board.own_scores[giver, kits])

    def standing(self, board: Board, seating: Longs, missed: Longs) -> Floats:
        held = board.own_scores[board.person[seating], np.arange(board.size)]
        return board.sums(held, seating) * board.score_scales


class _Swap(OwnAim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        problem = board.problem
        return can_compare(problem) and any(
            wanted_swaps(problem, board.aims.own, problem.holders(owner))
        )

    def after(self, step: Step) -> Figures:
        """The wanted swaps of the kits, as a quadratic form. Exclusive sets are ignored."""
        table, holders = step.board.would_swap, step.holders
        kits = np.concatenate((step.kits, step.kits))
        people = step.board.person[np.concatenate((step.source, step.to))]
        gives = table[people, :, kits]
        among = gives[:, kits]
        gives[:, step.kits] = False
        outside = (gives & table[holders, kits[:, None], np.arange(len(holders))]).sum(axis=1)
        placed = np.concatenate((1 - step.bits, step.bits))
        return np.asarray((((among & among.T) * 0.5 @ placed + outside[:, None]) * placed).sum(0))


class _Envy(OwnAim, CostlyAim):
    def count(self, board: Board, owner: Ints, missed: Longs) -> Any:
        own = [relation for relation in board.aims.own if relation is not None]
        return is_envy_free_up_to_one(board.problem, own, owner) is False

    def fault_test(self, board: Board, seatings: LongGrid) -> Callable[[int], bool]:
        """All views must be rankings."""
        (kits, counts), everyone = board.turns, np.arange(board.seats)
        # Entry [s, v, b, i]: how many of the i best items of seat v's ranking are with seat b.
        held = (seatings[:, kits][:, :, None] == everyone[:, None]).cumsum(axis=3, dtype=np.int16)
        held -= held[:, everyone, everyone, None]
        has_envy: list[bool] = ((held > 1) & counts).any(axis=(1, 2, 3)).tolist()
        return has_envy.__getitem__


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

    def after(self, step: Step) -> Figures:
        return worst_first(-_own_sums(step))


class _Blend(OwnAim):
    """Only a guide: it lets one seat lose a little where another gains much, and prices swaps."""

    def after(self, step: Step) -> Figures:
        settings = step.board.settings
        ratios = step.board.typical_own_score / (1 + _own_sums(step))
        for _ in range(settings.wish_squarings):
            ratios = ratios * ratios
        return np.asarray(ratios.sum(axis=0) + settings.swap_price * SWAP.after(step))


def _own_sums(step: Step) -> FloatGrid:
    own = step.board.own_scores[step.board.person[step.seats]]
    now = (own * (step.seating == step.seats[:, None])).sum(axis=1)
    sums: FloatGrid = (step.change * own[:, step.kits]) @ step.bits + now[:, None]
    return sums * step.board.score_scales[step.seats, None] if step.board.aims.is_unequal else sums


SWAP, ENVY, OWN_SCORES, WISHES = _Swap(), _Envy(), _Scores(), _Blend()
