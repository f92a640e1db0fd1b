"""Workers on this machine: one child process each, so a death costs only the case at hand."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Self

from fairposet.batch.cases import Case
from fairposet.batch.work import Outcome, lost, solve_case
from fairposet.exact.child import Child, ChildFailedError
from fairposet.model.clock import Clock

_ATTEMPTS = 2


class Pool:
    """Its processes end with the `with` block, or with this process."""

    def __init__(self, size: int, threads: int) -> None:
        self._size = size
        self._threads = threads
        self._supervisors = ThreadPoolExecutor(size)
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        self._children = ExitStack()
        self._closing = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        with self._children:
            self._supervisors.shutdown(cancel_futures=True)

    def capacity(self) -> int:
        return self._size

    def submit(self, case: Case) -> None:
        self._supervisors.submit(self._supervise, case).add_done_callback(self._finished.put)

    def next_outcome(self) -> Outcome:
        while True:
            # Windows delivers no Ctrl-C during a wait without end.
            with suppress(queue.Empty):
                return self._finished.get(timeout=1).result()

    def _supervise(self, case: Case) -> Outcome:
        clock = Clock(stop=self._closing)
        for _ in range(_ATTEMPTS):
            child = self._take_child()
            with suppress(ChildFailedError):
                reports = child.stream(f"{__name__}.run_in_child", (case, self._threads), clock)
                outcomes: list[Outcome] = list(reports)
                self._idle.put(child)
                return outcomes[0]
        return lost(case.key)

    def _take_child(self) -> Child:
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return self._children.enter_context(Child())


def run_in_child(report: Callable[[Outcome], None], case: Case, threads: int) -> None:
    report(solve_case(case, threads))
