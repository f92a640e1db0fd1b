"""The general method: a first allocation, the search, and ever stronger means of proof.

Most runs end with the greedy, so each later step imports what it needs.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from itertools import count
from typing import TYPE_CHECKING

from fairposet.native.arrays import Ints
from fairposet.question.scoring import obeys, outcome
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.clock import OutOfTimeError
from fairposet.solver.dealing.deal import completed
from fairposet.solver.paper import registry as paper
from fairposet.solver.search.goals import Found
from fairposet.solver.search.greedy import greedy

if TYPE_CHECKING:
    from fairposet.solver.prover import Prover
    from fairposet.solver.search.portfolio import Portfolio
    from fairposet.solver.strengthening import Strengthening

_log = logging.getLogger("fairposet")


def cp_sat_alone(active: ActiveCore, seed: int) -> None:
    """CP-SAT, from the allocation that handing out the items in order gives."""
    from fairposet.solver.exact.child import ChildFailedError
    from fairposet.solver.prover import Inquiry, Prover

    active.offer_whole(active.state.owner, "cp-sat")
    with Prover() as prover, active.clock.phase("cp-sat"):
        for stage in count():
            if active.is_over():
                return
            effort = active.state.tuning.search.cp_sat_effort_alone * (1 << stage // 2)
            inquiry = Inquiry(active, stage, effort, seed)
            try:
                prover.ask(inquiry, active.clock)
            except ChildFailedError as error:
                _log.warning("CP-SAT failed (%s), so this is the best so far.", error)
                return
            finally:
                inquiry.enter_replies()


class GeneralMethod:
    """Improves the incumbent and the bounds until they meet or the clock expires.

    The greedy takes time in proportion to the core's members; the rest is exponential at worst.
    Work is counted, so a run that ends by itself is the same on any number of threads.
    """

    def __init__(self, active: ActiveCore, seed: int, threads: int) -> None:
        self._active, self._seed, self._threads = active, seed, threads
        self._state, self._clock = active.state, active.clock
        self._problem, self._settings = self._state.problem, self._state.tuning.search
        self._portfolio: Portfolio | None = None
        self._start: Found | None = None
        self._suggested: list[Ints] = []
        # The search's work since certificates last raised the bound.
        self._fruitless = 0

    def run(self, search_only: bool) -> None:
        settings = self._settings
        self._first_allocation()
        steps: list[Callable[[], None]] = [
            partial(self._search, settings.glance_work),
            partial(self._exhaust, settings.glance_work * 2),
            partial(self._search, settings.glance_work * 3),
            self._price_early,
            partial(self._exhaust, settings.exhaustive_work),
            partial(self._search, settings.opening_work),
            partial(self._search, settings.stage_work // 16, proves=True),
        ]
        if not search_only and self._state.traits.classic:
            steps.append(self._try_costly_theorems)
        steps += [
            partial(self._search, settings.stage_work // 3, proves=True),
            partial(self._run_stages, not search_only),
        ]
        for step in steps:
            if self._active.is_over():
                return
            step()

    @cached_property
    def strengthening(self) -> "Strengthening":
        from fairposet.solver.strengthening import Strengthening

        return Strengthening(self._state)

    def _first_allocation(self) -> None:
        active, state, core = self._active, self._state, self._active.core
        with self._clock.phase("greedy"):
            goal = 0 if self._problem.objective == "sum" else state.floor[0]
            owner, missed = greedy(core, active.set_aside(), goal, self._clock)
            active.offer(Found(owner, missed), "search")
            is_usable = not active.is_over() and active.core is core
            if is_usable and obeys(self._problem, active.lift(owner)):
                self._start = Found(owner, missed)

    def _exhaust(self, work: int) -> None:
        from fairposet.solver.search.exhaustive import exhaust, is_tiny

        active, state, core = self._active, self._state, None
        while core is not active.core and not active.is_over() and is_tiny(active.core):
            core = active.core
            with self._clock.phase("branch and bound") as phase:
                exhausted = exhaust(
                    core, state.best, state.traits.interchangeable, work, self._clock
                )
                if exhausted is None:
                    return
                least, phase.work = state.best, exhausted.work
                if exhausted.owner is not None:
                    found = active.found(core.lift(exhausted.owner))
                    least = outcome(self._problem.objective, found.missed)
                    active.offer(found, "search")
                state.raise_floor(least, "search")

    def _price_early(self) -> None:
        """With weights, tight limits or own graphs, a search seldom meets the first bound."""
        is_weak = self._problem.rules.weights or not self._state.traits.roomy
        if is_weak and self._active.core.size <= self._settings.early_price_items:
            self._strengthen(self._settings.early_price_work)

    def _try_costly_theorems(self) -> None:
        with self._clock.phase("exponential methods"), suppress(OutOfTimeError):
            if solved := paper.solve_if_affordable(self._problem, self._clock):
                self._state.accept_theorem(*solved)

    def _run_stages(self, uses_cp_sat: bool) -> None:
        from fairposet.solver.exact.child import has_cp_sat
        from fairposet.solver.prover import Prover

        with Prover() as prover:
            prover.is_usable = uses_cp_sat and has_cp_sat()
            for stage in count():
                if self._active.is_over():
                    return
                self._run_stage(prover, stage)

    def _run_stage(self, prover: "Prover", stage: int) -> None:
        from fairposet.solver.exact.child import ChildFailedError
        from fairposet.solver.prover import Inquiry

        settings = self._settings
        core, scale = self._active.core, 1 << stage // 2
        model_size = len(core.rows.members) * core.agent_count
        # These leave the count no slack to speak of, which suits CP-SAT.
        is_tight = self._state.open_place or (
            self._state.traits.roomy and self._problem.rules.weights
        )
        favour = settings.cp_sat_favour if is_tight else 1
        work = settings.stage_work * scale
        if not prover.is_usable or model_size > settings.cp_sat_model_size * scale * favour:
            self._search(work, proves=True)
            return
        # CP-SAT's own count of effort understates its time on a large model.
        work = max(work // min(favour, 2), work * model_size // settings.cp_sat_slow_size)
        search = partial(self._search, work, proves=True)
        inquiry = Inquiry(self._active, stage, settings.cp_sat_effort * scale * favour, self._seed)
        try:
            prover.ask_beside(inquiry, search, self._threads)
        except ChildFailedError as error:
            _log.warning("CP-SAT failed (%s), so the search goes on alone.", error)
            prover.is_usable = False
        if not self._state.is_settled:
            with self._clock.phase("cp-sat"):
                inquiry.enter_replies()

    def _search(self, work: int, proves: bool = False) -> None:
        """Rounds of the portfolio. If it `proves`, certificates are sought beside each round."""
        active, state = self._active, self._state
        if not proves and work < len(active.core.rows.members):
            # Scoring its gains would cost more than the search.
            return
        with self._clock.phase("search") as phase:
            while phase.work < work and not active.is_over():
                portfolio = self._current_portfolio()
                before = outcome(self._problem.objective, portfolio.best.missed)
                beside = self._strengthen if proves else None
                phase.work += portfolio.advance(
                    active.target(), self._clock, work - phase.work, beside
                )
                is_better = outcome(self._problem.objective, portfolio.best.missed) < before
                if is_better and not state.is_settled:
                    active.offer(portfolio.best, "search")
                state.announce()

    def _strengthen(self, searched: int) -> bool:
        """Look for certificates, for a share of the search's work. True if that settles it."""
        settings = self._settings
        state, floor = self._state, self._state.floor
        share = settings.proof_share if state.traits.roomy else settings.priced_proof_share
        is_large = self._active.core.size > settings.large_core
        if (is_large or state.traits.roomy) and self._fruitless > settings.proof_patience:
            share = settings.fruitless_proof_share
        elif is_large:
            share = settings.large_proof_share
        if not state.is_settled:
            self._suggested = self.strengthening.advance(int(searched * share), "certificates")
        self._fruitless = self._fruitless + searched if state.floor == floor else 0
        return state.is_settled

    def _current_portfolio(self) -> "Portfolio":
        """The portfolio for the present core, told of what the other methods have found."""
        from fairposet.solver.search.portfolio import Portfolio

        active, state, portfolio, suggested = self._active, self._state, self._portfolio, None
        if self._suggested:
            rounded, self._suggested = self._suggested[-1], []
            estimate = active.found(rounded).missed
            suggested = completed(self._problem, rounded, estimate)[0]
            # This comes first, as an offer can widen the core.
            if suggested is not None:
                active.offer_whole(suggested, "search")
        if portfolio is None or portfolio.kits is not active.kits:
            start = self._start or active.found(state.owner)
            portfolio = Portfolio(active.kits, state.traits, start, self._seed, self._threads)
        elif state.best < outcome(self._problem.objective, portfolio.best.missed):
            portfolio.adopt(active.found(state.owner))
        if suggested is not None:
            portfolio.suggest(active.found(suggested))
        self._portfolio, self._start = portfolio, None
        return portfolio
