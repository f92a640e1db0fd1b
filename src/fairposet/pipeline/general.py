"""The general method: a first allocation, then the search and CP-SAT side by side."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from fairposet import special
from fairposet.exact.child import ChildFailedError
from fairposet.exact.request import Reply, Request
from fairposet.model.clock import Clock, OutOfTimeError
from fairposet.native.arrays import Ints
from fairposet.pipeline.dealing import deal, meets_minimum
from fairposet.pipeline.prover import Prover, make_request
from fairposet.pipeline.standing import Standing
from fairposet.search.core import Core, shallow_core, whole_core
from fairposet.search.goals import Target, outcome
from fairposet.search.greedy import greedy
from fairposet.search.lanes import Found
from fairposet.search.rounds import Search
from fairposet.search.rows import missed_in_rows

# Search work before CP-SAT is first asked: about a third of a second.
_FIRST_EPOCH = 100_000_000
_FIRST_EFFORT = 0.3
# Items times agents for which CP-SAT's model is worth building in the first epoch.
_FIRST_MODEL_SIZE = 10_000

_log = logging.getLogger("fairposet")


class GeneralMethod:
    def __init__(
        self, standing: Standing, core: Core | None, seed: int, threads: int, clock: Clock
    ) -> None:
        self._standing, self._seed, self._threads, self._clock = standing, seed, threads, clock
        self._problem = standing.problem
        self._core = core if core and standing.traits.shallow else whole_core(self._problem)
        self._search: Search | None = None
        self._offered: list[int] = []

    def first_allocation(self) -> None:
        problem, core, standing = self._problem, self._core, self._standing
        if not standing.traits.common:
            found = self._found(deal(problem, problem.promised_to, problem.min_items))
        else:
            goal = 0 if problem.objective == "sum" else standing.floor[0]
            found = Found(*greedy(core, self._set_aside(), goal, self._clock))
        self._begin(found)
        self._offer(found, "search")
        if not standing.traits.common or (
            problem.min_items and not meets_minimum(problem, found.owner)
        ):
            self._begin(self._found(standing.owner))

    def search(self, with_cp_sat: bool) -> None:
        self._search_for(_FIRST_EPOCH)
        if with_cp_sat and self._standing.traits.classic and not self._is_over():
            with suppress(OutOfTimeError):
                if solved := special.solve_if_affordable(self._problem, self._clock):
                    self._standing.accept_theorem(*solved)
        with Prover() as prover:
            epoch = 0
            while not self._is_over():
                scale = 1 << (epoch // 2)
                cells = self._core.size * self._core.agent_count
                if with_cp_sat and cells <= _FIRST_MODEL_SIZE * scale:
                    with_cp_sat = self._search_beside(prover, epoch, scale)
                else:
                    self._search_for(3 * _FIRST_EPOCH * scale)
                epoch += 1

    def cp_sat(self) -> None:
        """CP-SAT alone, from the allocation that handing out items in order gives."""
        self._offer(self._found(self._core.promised_to), "cp-sat")
        with Prover() as prover, suppress(OutOfTimeError):
            epoch = 0
            while not self._is_over():
                request = self._request(epoch, 5.0 * (1 << (epoch // 2)))
                replies: list[Reply] = []
                try:
                    prover.ask(request, self._clock, replies.append)
                finally:
                    self._enter(self._core, request, replies)
                epoch += 1

    def _is_over(self) -> bool:
        return self._standing.is_settled or self._clock.expired()

    def _found(self, owner: Ints) -> Found:
        core = self._core
        return Found(owner, missed_in_rows(core.rows, owner, core.unserved))

    def _set_aside(self) -> Ints:
        ladder = self._standing.ladder
        if ladder is None or self._problem.objective == "sum":
            return np.zeros(0, np.int32)
        items = ladder.items[: ladder.best_step()[0]]
        return np.searchsorted(self._core.items, items).astype(np.int32)

    def _begin(self, found: Found) -> None:
        self._search = Search(
            self._core, self._standing.traits, found, self._set_aside(), self._seed, self._threads
        )
        self._offered = []

    def _offer(self, found: Found, method: str) -> None:
        """Enter an allocation of the core, and widen the core if that has left out too much."""
        standing, problem, core = self._standing, self._problem, self._core
        self._offered = outcome(problem.objective, found.missed)
        short = standing.offer(core.lift(found.owner), found.missed, method)
        if short is None or core.size == problem.size or self._is_over():
            return
        assert problem.order is not None
        short[core.items] = True
        needed = problem.order.covering(np.flatnonzero(short).astype(np.int32))
        if needed.sum() > core.size:
            self._core = shallow_core(problem, needed)
            if self._search is not None:
                self._begin(self._found(core.lift(found.owner)[self._core.items]))

    def _search_for(self, work: int, cancel: Clock | None = None) -> None:
        standing, clock = self._standing, cancel or self._clock
        while work > 0 and not standing.is_settled and not clock.expired():
            search = self._search
            assert search is not None
            enough = standing.floor
            if standing.at_most is not None:
                enough = [standing.at_most] * len(enough)
            before = search.work_done
            search.advance(Target(standing.floor, enough), clock)
            work -= search.work_done - before
            reached = outcome(self._problem.objective, search.best.missed)
            if not self._offered or reached < self._offered:
                self._offer(search.best, "search")
            standing.announce()

    def _request(self, epoch: int, effort: float) -> Request:
        use_relaxation = (epoch % 2 == 0) != self._standing.traits.classic
        return make_request(self._core, self._standing, effort, use_relaxation, self._seed + epoch)

    def _search_beside(self, prover: Prover, epoch: int, scale: int) -> bool:
        """One epoch of both. Returns whether CP-SAT is still usable.

        Its allocations count only once the search has done its share, so that the result does not
        depend on which is quicker. A proof that the best is optimal ends the epoch at once.
        """
        core, request = self._core, self._request(epoch, _FIRST_EFFORT * scale)
        replies: list[Reply] = []
        searching, proving = self._clock.branch(), self._clock.branch()
        is_last_place = len(request.settled) + 1 == len(self._standing.best)

        def hear(reply: Reply) -> None:
            replies.append(reply)
            if reply.bound > request.highest and is_last_place and not request.any_will_do:
                searching.cancel()

        def ask() -> None:
            with suppress(OutOfTimeError):
                prover.ask(request, proving, hear)

        try:
            with ThreadPoolExecutor(1) as pool:
                try:
                    asked = pool.submit(ask)
                    if self._threads == 1:
                        asked.exception()
                    self._search_for(3 * _FIRST_EPOCH * scale, searching)
                    if not self._standing.is_settled:
                        asked.result()
                finally:
                    proving.cancel()
        except ChildFailedError as error:
            _log.info("CP-SAT failed (%s), so the search goes on alone.", error)
            return False
        if not self._standing.is_settled:
            self._enter(core, request, replies)
        return True

    def _enter(self, core: Core, request: Request, replies: list[Reply]) -> None:
        owners = [reply.owner for reply in replies if reply.owner is not None]
        if owners:
            found = self._found(core.lift(owners[-1])[self._core.items])
            if self._search is not None:
                self._search.adopt(found)
            self._offer(found, "cp-sat")
        bound = max((reply.bound for reply in replies), default=request.lowest)
        if bound > request.lowest:
            self._standing.raise_floor([*request.settled, bound], "cp-sat")
