"""When to interpret a function, when to load its machine code, and when to wait for the compiler.

The choice is that of renting or buying: interpret until that has cost what the change would, unless
the input's size settles it at once. It never affects a result, only how soon it comes.
"""

import os

from fairposet.native.settings import settings
from fairposet.native.waiting import is_steady, run_is_stopped


class _Mode:
    # "compiled" or "interpreted" pins the choice, for tests and debugging.
    pinned = os.environ.get("FAIRPOSET_KERNELS", "")
    # Whether numba is loaded, after which each further function loads in milliseconds.
    compiled = False
    interpreted_seconds = 0.0


mode = _Mode()
# One entry for each solve that is under way.
timed_runs: list[None] = []


class Usage:
    """What one function has cost so far, and what follows from that for a call of some size."""

    def __init__(self, small: int | None) -> None:
        self._small = small
        self.seconds = 0.0
        # Whether each call does a slice of counted work, which the arrays' size does not tell.
        self.is_sliced = False

    def add(self, seconds: float) -> None:
        self.seconds += seconds
        mode.interpreted_seconds += seconds

    def is_large(self, size: int) -> bool:
        return size > (settings.large_array if self._small is None else self._small)

    def is_worth_compiling(self) -> bool:
        in_earnest = mode.compiled or mode.interpreted_seconds > settings.allowance
        return in_earnest and self.seconds > settings.worth_compiling

    def is_slow(self) -> bool:
        return self.seconds > settings.worth_waiting

    def is_off_the_clock(self, size: int) -> bool:
        """Whether interpreting stands in for a wait, and so is left out of the time limit too."""
        return not self.is_worth_compiling() if is_steady() else size > settings.untimely_array

    def should_wait(self, size: int, was_left_unfinished: bool) -> bool:
        """Runs that are all shorter than the compilation would never see it finished otherwise."""
        is_stopped = run_is_stopped()
        if self._small is not None:
            huge = settings.superlinear_stretch * self._small
        else:
            huge = settings.huge_array * (settings.stopped_stretch if is_stopped else 1)
        if size > huge and not self.is_sliced:
            return True
        if is_stopped:
            return False
        if was_left_unfinished:
            return self.is_slow() or self.is_large(size)
        return self.is_slow() and (size > settings.untimely_array or not timed_runs)
