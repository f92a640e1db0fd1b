"""Running counted work in slices and on threads, so that neither changes any result."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeVar

from fairposet.native.arrays import Longs
from fairposet.native.compiled import work_slice
from fairposet.native.processes import has_threads
from fairposet.solver.clock import Clock
from fairposet.solver.search.gain_table import WORK

Value = TypeVar("Value")
Halted = Callable[[], bool]


def run_until(
    end: int, counters: Longs, halted: Halted, search: Callable[..., None], *arguments: object
) -> bool:
    """Run a compiled search until `counters[WORK]` is `end`. True if it has stopped by itself.

    The search takes a limit on its work last, and resumes where it stopped.
    """
    while counters[WORK] < end and not halted():
        limit = min(end, int(counters[WORK]) + work_slice(search))
        search(*arguments, limit)
        if counters[WORK] < limit:
            return True
    return False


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
    # The least of `ends` is how many results are wanted. Neither `next` nor `append` needs a lock.
    numbers, ends = count(), [len(tasks)]

    def take_tasks() -> None:
        while (index := next(numbers)) < min(ends):
            results[index] = tasks[index](lambda: index >= min(ends) or clock.expired())
            if is_enough(results[index]):
                ends.append(index + 1)

    def lead() -> None:
        if first is not None and first():
            ends.append(0)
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
                ends.append(0)
                raise
    return [results[index] for index in range(min(ends))]
