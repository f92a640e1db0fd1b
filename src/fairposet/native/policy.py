"""When to interpret a function, when to load its machine code, and when to wait for the compiler.

The choice is that of renting or buying: interpret until that has cost what the change would, unless
the input's size settles it at once. It never affects a result, only how soon it comes.
"""

import os
from dataclasses import dataclass

from fairposet.native.waiting import is_steady, run_is_stopped


@dataclass
class NativeSettings:
    # Seconds in the interpreter, for all functions together, before numba is loaded. It is about
    # what loading costs, so no run loses more than that by the wrong choice.
    allowance: float = 0.25
    # A function that has taken this many seconds is worth compiling, and then worth waiting for.
    worth_compiling: float = 0.02
    worth_waiting: float = 0.5
    # For linear work: the array worth loading numba for, the one on which the interpreter would eat
    # up a time limit, and the one that it would be slower to interpret than to compile for.
    large_array: int = 50_000
    untimely_array: int = 200_000
    huge_array: int = 500_000
    # A run that is told to stop waits only for arrays this many times larger than huge ones.
    stopped_stretch: int = 8
    # For superlinear work, arrays are huge at this many times the function's own `small`.
    superlinear_stretch: int = 6
    # Work between two looks at the clock: some 10 ms each.
    compiled_slice: int = 2_000_000
    interpreted_slice: int = 10_000


settings = NativeSettings()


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
