"""Beyond a few items: divisions to start from, and then a search for each aim in turn."""

from random import Random

import numpy as np

from fairposet.checking.assessment import MOST_SCORED_ITEMS, forced_moves, least_gap
from fairposet.checking.envy import can_compare
from fairposet.native.arrays import Flags, Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import obeys
from fairposet.solver.choosing import spares
from fairposet.solver.choosing.aims.aim import Aim
from fairposet.solver.choosing.aims.bundles import (
    BEATEN,
    SCORE_GAP,
    SCORE_SPREAD,
    SIZE_GAP,
    SIZE_SPREAD,
)
from fairposet.solver.choosing.aims.misses import MISSES
from fairposet.solver.choosing.aims.moves import MOVES
from fairposet.solver.choosing.aims.priorities import priorities
from fairposet.solver.choosing.aims.totals import TOTAL_GAP, TOTAL_SPREAD
from fairposet.solver.choosing.aims.unlisted import GIFTS
from fairposet.solver.choosing.aims.wishes import ENVY, OWN_SCORES, PRICED_WISHES, SWAP, WISHES
from fairposet.solver.choosing.board import Board
from fairposet.solver.choosing.brief import Brief, Choice
from fairposet.solver.choosing.search import Judge, Search
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.deal import deal_minimums
from fairposet.solver.dealing.waste import without_spares


class Stages:
    def __init__(self, brief: Brief, clock: Clock) -> None:
        self._brief, self._clock = brief, clock
        self._settings = brief.settings
        self._problem, self._aims = brief.problem, brief.aims
        self._order = priorities(brief)
        self._judge = Judge(Board(brief), self._order)
        self._rng = Random(brief.seed)
        self._can_search = can_compare(self._problem)
        self.search = Search(self._judge, brief.minimal, self._rng, clock)
        self._improve = self.search.improve

    def run(self, known: Ints | None) -> Choice:
        """`known` is any division that is worth a look."""
        aims, judge, thrifty = self._aims, self._judge, self._brief.thrifty
        has_fewest_moves = False
        if known is not None:
            judge.consider(known)
        if aims.home is not None:
            has_fewest_moves = self._keep(aims.home)
        elif known is None:
            judge.consider(self._filled(thrifty, by_value=not aims.knows_everyone))
        if aims.worth is not None:
            self._even_totals()
        if aims.knows_everyone:
            has_short_lists = GIFTS in self._order and not self._brief.minimal
            if has_short_lists and self._can_search:
                self._make_gifts()
            self._grant_wishes()
            if has_short_lists:
                self._spread_leftovers()
        else:
            self._even_bundles()
        if self._brief.minimal:
            return Choice(self._cut_down(judge.best))
        return Choice(judge.best, has_fewest_moves=has_fewest_moves)

    def _filled(self, owner: Ints, by_value: bool) -> Ints:
        problem, aims = self._problem, self._aims
        if self._brief.minimal:
            return self._traded(self._cut_down(owner), owner)
        start = owner if aims.home is not None else self._traded(owner, owner)
        owner = (
            spares.with_debts(problem, aims, start) if problem.constraints.limits_sizes else start
        )
        if by_value and aims.worth is not None:
            owner = spares.by_value(problem, aims, owner)
        if aims.knows_everyone:
            owner = spares.by_turns(problem, aims, owner, self._rng)
            if aims.worth is not None and owner.min() == NOBODY:
                owner = spares.by_value(problem, aims, owner)
        return self._traded(spares.evenly(problem, aims, owner), start, by_value)

    def _traded(self, owner: Ints, needed: Ints, keeps_totals: bool = False) -> Ints:
        """The division after trades that cost no earlier aim. The objective needs `needed`."""
        problem, aims = self._problem, self._aims
        if not aims.knows_everyone:
            return owner
        from fairposet.solver.choosing.trading import swap_kept_apart, traded

        own = [relation for relation in aims.own if relation is not None]
        on_offer = np.ones(problem.size, np.bool_) if aims.common is None else needed == NOBODY
        if aims.home is not None:
            on_offer &= (aims.home == NOBODY) | (aims.home != problem.holders(owner))
        if keeps_totals and aims.worth is not None:
            on_offer &= aims.worth == 0
        owner = traded(problem, own, owner, on_offer)
        while on_offer.all() and swap_kept_apart(problem, own, owner, self._clock):
            owner = traded(problem, own, owner, on_offer)
        return owner

    def _cut_down(self, owner: Ints) -> Ints:
        thrifty = without_spares(self._problem, owner)
        if not obeys(self._problem, thrifty):
            thrifty = self._traded(deal_minimums(self._problem, thrifty), thrifty)
        owner = thrifty if obeys(self._problem, thrifty) else owner
        return spares.with_debts(self._problem, self._aims, owner)

    def _is_loose(self, owner: Ints) -> Flags:
        """The held items that no total, promise or earlier division depends on."""
        problem, aims = self._problem, self._aims
        is_loose = (owner != NOBODY) & (problem.constraints.promised_to == NOBODY)
        is_loose &= aims.worth is None or aims.worth == 0
        return np.asarray(is_loose & (aims.home is None or aims.home != problem.holders(owner)))

    def _make_gifts(self) -> None:
        problem, judge, best = self._problem, self._judge, self._judge.best
        gifts = judge.board.gifts[problem.holders(best), np.arange(problem.size)]
        if (gifts := gifts & self._is_loose(best) & self._is_spare(best)).any():
            owner = spares.with_gifts(problem, self._aims, best, gifts)
            judge.consider(self._traded(owner, owner, keeps_totals=True))

    def _spread_leftovers(self) -> None:
        judge, best = self._judge, self._judge.best
        leftovers = judge.board.unlisted & self._is_loose(best) & self._is_spare(best)
        if leftovers.any():
            judge.consider(
                spares.evenly(
                    self._problem, self._aims, np.where(leftovers, np.int32(NOBODY), best)
                )
            )

    def _is_spare(self, owner: Ints) -> Flags:
        return np.asarray(without_spares(self._problem, owner) == NOBODY)

    def _before(self, aim: Aim) -> list[Aim]:
        return self._order[: self._order.index(aim)]

    def _keep(self, home: Ints) -> bool:
        """Whether the moves are proved fewest."""
        from fairposet.solver.choosing.keeping import least_moves, mend, near_home, needed_moves

        problem, judge, brief, settings = self._problem, self._judge, self._brief, self._settings
        least, starts = forced_moves(problem, self._aims), []
        for start in near_home(brief, home):
            starts.append(self._filled(start, by_value=True))
            judge.consider(starts[-1])

        def is_enough() -> bool:
            return bool(judge.figure(MOVES) <= least)

        # These bounds would take a change of places within one thing for a move.
        has_bounds = not self._aims.earlier_holders
        if has_bounds and self._can_search and not is_enough():
            least = max(least, needed_moves(problem, home, brief.reached[0]))
        cells, guide = problem.size * problem.agent_count, [*self._before(MOVES), MOVES]
        if settings.least_mending_cells < cells <= settings.mending_cells and not is_enough():
            # A broken limit on sizes would stay broken.
            start = next((one for one in starts if obeys(problem, one)), judge.best)
            mend(brief, home, start, judge, self._clock)
        for begin in (starts[0], None):
            self._improve(guide, MOVES, settings.keep_patience, is_enough, begin)
        is_open = not (is_enough() or brief.minimal or self._clock.expired())
        if is_open and has_bounds and brief.may_use_cp_sat and cells <= settings.keep_literals:
            least = max(least, least_moves(brief, home, judge, self._clock))
        return is_enough()

    def _even_totals(self) -> None:
        problem, aims, judge = self._problem, self._aims, self._judge
        least = max(aims.tolerance, least_gap(problem, aims) if judge.best.min() >= 0 else 0)

        def is_enough() -> bool:
            return bool(judge.figure(TOTAL_GAP) <= least)

        guide = [*self._before(TOTAL_GAP), TOTAL_GAP, TOTAL_SPREAD]
        patience = self._settings.value_patience
        if aims.knows_everyone:
            self._improve([*guide, OWN_SCORES], TOTAL_GAP, patience // 4, is_enough)
            if not is_enough() and aims.home is None:
                judge.consider(self._filled(self._brief.thrifty, by_value=True))
        self._improve(guide, TOTAL_GAP, patience, is_enough)

    def _grant_wishes(self) -> None:
        problem, aims, judge, settings = self._problem, self._aims, self._judge, self._settings
        guide, cells = self._before(OWN_SCORES), problem.size * problem.agent_count
        is_large = ENVY in guide and cells * problem.agent_count > settings.envy_cells
        if is_large or cells > settings.own_search_cells:
            return

        def has_no_swap() -> bool:
            return not judge.figure(SWAP)

        # Descending by swaps or envy first would throw away the scores, so a blend leads. With
        # nothing else at stake, it makes every wanted swap by itself.
        is_free = aims.common is None and aims.worth is None and aims.home is None
        blend, patience = WISHES if is_free else PRICED_WISHES, settings.own_patience
        improve, easy = self._improve, [aim for aim in guide if aim not in (SWAP, ENVY)]
        end = improve([*easy, blend], blend, patience)
        if ENVY in guide:
            improve([*easy, ENVY, blend], blend, patience, start=end)
        earlier = self._before(SWAP)
        improve([*earlier, SWAP, WISHES], SWAP, patience, has_no_swap)
        if TOTAL_GAP in earlier:
            # Few divisions have the closest totals, so seek those among the ones without a swap.
            earlier.remove(TOTAL_GAP)
            swaps_first = [*earlier, SWAP, TOTAL_GAP, TOTAL_SPREAD]
            improve(swaps_first, TOTAL_GAP, 2 * settings.value_patience, has_no_swap)
        if GIFTS in guide and judge.figure(GIFTS):
            improve([*guide, WISHES], GIFTS, 2 * patience)
        if ENVY in guide or not is_free:
            improve([*guide, WISHES], WISHES, patience)
        improve([*guide, OWN_SCORES, SIZE_SPREAD], OWN_SCORES, settings.polish_patience)
        judge.consider(self._traded(judge.best, judge.best, keeps_totals=True))

    def _even_bundles(self) -> None:
        problem, aims, judge, settings = self._problem, self._aims, self._judge, self._settings
        assert aims.common is not None
        if aims.is_unequal:
            guide = [*self._before(SCORE_GAP), SCORE_GAP, SCORE_SPREAD]
            self._improve(guide, SCORE_GAP, settings.value_patience)
            return
        is_worth_it = problem.size <= MOST_SCORED_ITEMS or judge.figure(BEATEN)
        if not (self._can_search and is_worth_it):
            return
        seats, is_all_out = problem.agent_count, bool(judge.best.min() >= 0)
        size_gap = int(not is_all_out or problem.size % seats > 0)
        score_gap = int(aims.common.scores.sum() % seats > 0)
        are_misses_least = self._brief.are_misses_least and aims.worth is None

        def is_enough() -> bool:
            misses, sizes, beaten, scores = (
                judge.figure(aim) for aim in (MISSES, SIZE_GAP, BEATEN, SCORE_GAP)
            )
            are_even = sizes <= size_gap and not beaten and scores <= score_gap
            return are_even and not aims.own and (are_misses_least or misses[0] - misses[-1] <= 1)

        guide, improve = [*self._before(SIZE_GAP), SIZE_SPREAD], self._improve
        patience = settings.even_patience if aims.worth is None else settings.value_patience
        if problem.size <= MOST_SCORED_ITEMS:
            improve([*guide, SCORE_SPREAD], SIZE_SPREAD, patience, is_enough)
        # Close scores seldom leave anyone beaten, so that costly test comes only now.
        guide += [BEATEN, SCORE_GAP]
        if aims.own and problem.size * seats <= settings.own_search_cells:
            guide += [SWAP, OWN_SCORES]
        elif not judge.figure(BEATEN):
            patience = settings.polish_patience
        improve([*guide, SCORE_SPREAD], SIZE_SPREAD, patience, is_enough)
