"""Running tasks on threads so that the number of threads changes no result."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from fairposet.native.processes import has_threads
from fairposet.solver.clock import Clock

Value = TypeVar("Value")
Halted = Callable[[], bool]


def run_tasks(
    tasks: Sequence[Callable[[Halted], Value]],
    threads: int,
    clock: Clock,
    is_enough: Callable[[Value], bool] = lambda _: False,
    first: Callable[[], bool] | None = None,
) -> list[Value]:
    """The tasks' results in order, up to the first that is enough; later tasks are then halted.

    `first` runs on this thread meanwhile. If it returns True, no result is wanted.
    """
    results: dict[int, Value] = {}
    waiting, lock, wanted = iter(range(len(tasks))), threading.Lock(), len(tasks)

    def want_only(count: int) -> None:
        nonlocal wanted
        with lock:
            wanted = min(wanted, count)

    def is_halted(index: int) -> bool:
        return index >= wanted or clock.expired()

    def take_tasks() -> None:
        while True:
            with lock:
                index = next(waiting, wanted)
            if index >= wanted:
                return
            results[index] = tasks[index](partial(is_halted, index))
            if is_enough(results[index]):
                want_only(index + 1)

    def lead() -> None:
        if first is not None and first():
            want_only(0)
        take_tasks()

    helpers = min(threads - 1, len(tasks) - (first is None))
    if helpers <= 0 or not has_threads():
        lead()
    else:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(helpers) as pool:
            try:
                running = [pool.submit(take_tasks) for _ in range(helpers)]
                lead()
                for helper in running:
                    helper.result()
            except BaseException:
                want_only(0)
                raise
    return [results[index] for index in range(wanted)]
