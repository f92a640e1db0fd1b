"""Running tasks on threads so that the number of threads changes no result."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from fairposet.model.clock import Clock

Value = TypeVar("Value")
Halted = Callable[[], bool]


def run_tasks(
    tasks: Sequence[Callable[[Halted], Value]],
    threads: int,
    clock: Clock,
    is_enough: Callable[[Value], bool] = lambda _: False,
) -> list[Value]:
    """The tasks' results in order, up to the first that is enough; later tasks are then halted."""
    finished = threading.Event()

    def run(task: Callable[[Halted], Value]) -> Value:
        return task(lambda: finished.is_set() or clock.expired())

    def collect(spread: Callable[..., Iterable[Value]]) -> list[Value]:
        results = []
        try:
            for result in spread(run, tasks):
                results.append(result)
                if is_enough(result):
                    break
        finally:
            finished.set()
        return results

    if threads == 1 or len(tasks) == 1:
        return collect(map)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        return collect(pool.map)
