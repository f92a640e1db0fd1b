"""Keeping workers busy: on this machine a child process each, so a death costs only one case."""

import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any

from fairposet.batch.cases import Case
from fairposet.batch.rows import Key, Row
from fairposet.batch.work import Outcome, Remark, solve_case
from fairposet.solver.clock import Clock
from fairposet.solver.exact.child import Child, ChildFailedError
from fairposet.solver.state import Progress

POLL_SECONDS = 0.5
_ATTEMPTS = 2
_LOST = "its worker died repeatedly, perhaps out of memory; try again with fewer workers"


class Workers(ABC):
    def __init__(self) -> None:
        # The best figures of the cases that have no outcome yet, as far as they are known.
        self.best_so_far: dict[Key, Progress] = {}
        self._under_way: dict[Any, Key] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    @abstractmethod
    def _capacity(self) -> int:
        """How many cases may be under way now."""

    @abstractmethod
    def _submit(self, case: Case) -> Any:
        """The future of the case."""

    @abstractmethod
    def _outcome(self, future: Any, key: Key) -> Outcome | None:
        """None if the case's workers died."""

    def solve_all(self, cases: Iterable[Case | Row]) -> Iterator[Outcome]:
        """Each outcome as it finishes. Cases are drawn one by one, so few files are in memory."""
        for case in cases:
            if isinstance(case, Row):
                yield Outcome(case)
            else:
                self._under_way[future := self._submit(case)] = case.key
                future.add_done_callback(self._finished.put)
                yield from self._outcomes(is_last=False)
        yield from self._outcomes(is_last=True)

    def _outcomes(self, is_last: bool) -> Iterator[Outcome]:
        while self._under_way and (len(self._under_way) >= self._capacity() or is_last):
            # Windows delivers no Ctrl-C during a wait without end.
            with suppress(queue.Empty):
                key = self._under_way.pop(future := self._finished.get(timeout=POLL_SECONDS))
                self.best_so_far.pop(key, None)
                yield self._outcome(future, key) or Outcome(Row.failed(key, _LOST))


class Pool(Workers):
    """Worker processes on this machine, which end with the `stack` or with this process."""

    def __init__(self, stack: ExitStack, size: int, threads: int) -> None:
        super().__init__()
        self._size, self._threads = size, threads
        self._children = stack.enter_context(ExitStack())
        # Each of these threads looks after one child.
        self._supervisors, self._own = ThreadPoolExecutor(size), threading.local()
        stack.callback(self._supervisors.shutdown, cancel_futures=True)
        self._closing = threading.Event()
        stack.callback(self._closing.set)

    def _capacity(self) -> int:
        return self._size

    def _submit(self, case: Case) -> Future[Outcome | None]:
        return self._supervisors.submit(self._supervise, case)

    def _outcome(self, future: Future[Outcome | None], key: Key) -> Outcome | None:
        return future.result()

    def _supervise(self, case: Case) -> Outcome | None:
        clock, outcome = Clock(stop=self._closing), None
        for _ in range(_ATTEMPTS):
            child = vars(self._own).pop("child", None) or self._children.enter_context(Child())
            with suppress(ChildFailedError):
                for told in child.stream(f"{__name__}.run_in_child", (case, self._threads), clock):
                    if isinstance(told, Remark):
                        told.show(case.key)
                    elif isinstance(told, Progress):
                        self.best_so_far[case.key] = told
                    else:
                        outcome = told
                self._own.child = child
                break
        return outcome


def run_in_child(report: Callable[[object], None], case: Case, threads: int) -> None:
    report(solve_case(case, threads, report))
