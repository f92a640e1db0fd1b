"""The general method: a first allocation, the search, and ever stronger means of proof."""

import logging
from contextlib import suppress
from itertools import count

from fairposet import special
from fairposet.bounds import relaxation as prices
from fairposet.dealing.complete import completed
from fairposet.exact.child import ChildFailedError
from fairposet.model.clock import Clock, OutOfTimeError
from fairposet.model.scoring import obeys
from fairposet.pipeline.active_core import ActiveCore
from fairposet.pipeline.prover import Prover, Question
from fairposet.search.exhaustive import exhaust
from fairposet.search.goals import Found, outcome
from fairposet.search.greedy import greedy
from fairposet.search.portfolio import Portfolio

# Search work. An stage takes about a second at first, and doubles every other time.
_GLANCE = 20_000
_OPENING = 20_000_000
_FIRST_STAGE = 300_000_000
# For the first stage: CP-SAT's deterministic time, and the row members times agents that it may be
# given. On larger or denser cores it rarely helps, and would take a thread from the search.
_FIRST_EFFORT = 0.3
_FIRST_MODEL_SIZE = 20_000
_EFFORT_ALONE = 5.0

_log = logging.getLogger("fairposet")


def cp_sat_alone(active: ActiveCore, seed: int) -> None:
    """CP-SAT, from the allocation that handing out the items in order gives."""
    active.offer_whole(active.state.owner, "cp-sat")
    with Prover() as prover:
        for stage in count():
            if active.is_over():
                return
            question = Question(active, stage, _EFFORT_ALONE * (1 << stage // 2), seed)
            try:
                prover.ask(question, active.clock)
            except ChildFailedError as error:
                _log.warning("CP-SAT failed (%s), so this is the best so far.", error)
                return
            finally:
                question.enter_replies()


class GeneralMethod:
    def __init__(self, active: ActiveCore, seed: int, threads: int) -> None:
        self._active, self._seed, self._threads = active, seed, threads
        self._state, self._clock = active.state, active.clock
        self._problem = self._state.problem
        self._search: Portfolio | None = None
        self._prices: prices.Prices | None = None

    def run(self, search_only: bool) -> None:
        steps = [self._glance, self._exhaust, self._open]
        if not search_only and self._state.traits.classic:
            steps.append(self._try_costly_theorems)
        self._first_allocation()
        for step in steps:
            if self._active.is_over():
                return
            step()
        with Prover() as prover:
            prover.is_usable = not search_only
            for stage in count():
                if self._active.is_over():
                    return
                self._run_stage(prover, stage)

    def improve(self, work: int) -> None:
        """Local search alone, from the incumbent, for about `work` steps."""
        if not self._active.is_over():
            self._restart(self._active.found(self._state.owner))
            self._search_for(work, self._clock)

    def _first_allocation(self) -> None:
        active, state = self._active, self._state
        core, found = active.core, None
        if state.traits.common:
            goal = 0 if self._problem.objective == "sum" else state.floor[0]
            found = Found(*greedy(core, active.set_aside(), goal, self._clock))
            whole = active.lots.whole_owner(found.owner)
            active.offer_whole(whole, "search")
            usable = active.core is core and obeys(self._problem, whole)
            found = active.found(whole) if usable else None
        else:
            active.offer_whole(state.owner, "search")
        if not active.is_over():
            self._restart(found or active.found(state.owner))

    def _glance(self) -> None:
        self._search_for(_GLANCE, self._clock)

    def _open(self) -> None:
        self._search_for(_OPENING, self._clock)

    def _exhaust(self) -> None:
        active, state, core = self._active, self._state, None
        while core is not active.core and not active.is_over():
            core = active.core
            exhausted = exhaust(core, state.best, state.traits.interchangeable, self._clock)
            if exhausted is None:
                return
            least = state.best
            if exhausted.owner is not None:
                found = active.found(core.lift(exhausted.owner))
                least = outcome(self._problem.objective, found.missed)
                active.offer(found, "search")
            state.raise_floor(least, "search")

    def _try_costly_theorems(self) -> None:
        with suppress(OutOfTimeError):
            if solved := special.solve_if_affordable(self._problem, self._clock):
                self._state.accept_theorem(*solved)

    def _run_stage(self, prover: Prover, stage: int) -> None:
        core, scale = self._active.core, 1 << stage // 2
        cells, work = core.size * core.agent_count, _FIRST_STAGE * scale
        if not self._state.traits.unconstrained and cells <= prices.MOST_CELLS:
            self._raise_prices(work, stage)
        if self._active.is_over():
            return
        model_size = len(core.rows.members) * core.agent_count
        if not prover.is_usable or model_size > _FIRST_MODEL_SIZE * scale:
            self._search_for(work, self._clock)
            return
        question = Question(self._active, stage, _FIRST_EFFORT * scale, self._seed)
        try:
            prover.ask_beside(question, lambda clock: self._search_for(work, clock), self._threads)
        except ChildFailedError as error:
            _log.warning("CP-SAT failed (%s), so the search goes on alone.", error)
            prover.is_usable = False
        if not self._state.is_settled and question.enter_replies():
            self._restart(self._active.found(self._state.owner))

    def _raise_prices(self, work: int, stage: int) -> None:
        if self._prices is None or self._prices.core is not self._active.core:
            self._prices = prices.Prices(self._active.core)
        bound = self._prices.improve(work, self._state.best[0], self._clock)
        self._state.raise_floor([bound], "search")
        # Only where agents differ does the relaxation say who should get what.
        if stage == 0 and not self._state.traits.common and not self._active.is_over():
            rounded = self._active.found(self._prices.rounded())
            if (owner := completed(self._problem, *rounded)[0]) is not None:
                self._restart(self._active.found(owner))

    def _restart(self, found: Found) -> None:
        lots, traits = self._active.lots, self._state.traits
        self._search = Portfolio(lots, traits, found, self._seed, self._threads)
        self._offered = outcome(self._problem.objective, found.missed)

    def _search_for(self, work: int, clock: Clock) -> None:
        active = self._active
        while work > 0 and not self._state.is_settled and not clock.expired():
            search = self._search
            assert search is not None
            if search.core is not active.core:
                self._restart(active.found(self._state.owner))
                continue
            work -= search.advance(active.target(), clock, work)
            reached = outcome(self._problem.objective, search.best.missed)
            if reached < self._offered:
                self._offered = reached
                active.offer(search.best, "search")
            self._state.announce()
