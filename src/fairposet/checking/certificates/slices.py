"""Running compiled work in slices, with a count that does not depend on how it was sliced."""

from collections.abc import Callable, Generator
from typing import Any

from fairposet.native.compiled import work_slice

_QUANTUM = 250_000


def in_slices(
    function: Callable[..., tuple[int, bool]], *arguments: Any, most_work: int = _QUANTUM
) -> Generator[int, None, tuple[int, bool]]:
    """Do one quantum of work, and return how much it was and whether the function has finished.

    The function takes a limit on its work last, and resumes where it stopped. Between slices this
    yields 0, so that the caller can look at the clock, and at the end it yields all the work.
    """
    goal, spent = min(most_work, _QUANTUM), 0
    while True:
        work, is_finished = function(*arguments, min(goal - spent, work_slice(function)))
        spent += int(work)
        if is_finished or spent >= goal:
            yield spent
            return spent, bool(is_finished)
        yield 0
