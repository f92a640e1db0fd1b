"""Workers on this machine: one child process each, so a death costs only the case at hand."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Self

from fairposet.batch.cases import Case
from fairposet.batch.rows import Key
from fairposet.batch.work import BestSoFar, Outcome, Remark, lost, solve_case
from fairposet.solver.clock import Clock
from fairposet.solver.exact.child import Child, ChildFailedError

_ATTEMPTS = 2


class Pool:
    """Worker processes on this machine, which end with the `with` block or with this process."""

    def __init__(self, size: int, threads: int) -> None:
        self._size = size
        self._threads = threads
        self._supervisors = ThreadPoolExecutor(size)
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        self._children = ExitStack()
        self._closing = threading.Event()
        self._under_way: dict[Key, BestSoFar] = {}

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
                outcome = self._finished.get(timeout=1).result()
                self._under_way.pop(outcome.row.key, None)
                return outcome

    def best_so_far(self) -> dict[Key, BestSoFar]:
        return dict(self._under_way)

    def _supervise(self, case: Case) -> Outcome:
        clock = Clock(stop=self._closing)
        for _ in range(_ATTEMPTS):
            child = self._take_child()
            with suppress(ChildFailedError):
                reports = child.stream(f"{__name__}.run_in_child", (case, self._threads), clock)
                outcome = self._follow(case.key, reports)
                self._idle.put(child)
                return outcome
        return lost(case.key)

    def _follow(self, key: Key, reports: Iterator[Remark | BestSoFar | Outcome]) -> Outcome:
        for report in reports:
            if isinstance(report, Remark):
                report.show(key)
            elif isinstance(report, BestSoFar):
                self._under_way[key] = report
            else:
                outcome = report
        return outcome

    def _take_child(self) -> Child:
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return self._children.enter_context(Child())


def run_in_child(report: Callable[[object], None], case: Case, threads: int) -> None:
    report(solve_case(case, threads, report))
