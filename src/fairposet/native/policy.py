"""When to interpret a function, when to load its machine code, and when to wait for the compiler.

The choice is that of renting or buying: interpret until that has cost what the change would, unless
the input's size settles it at once. It never affects a result, only how soon it comes.
"""

import os

from fairposet.native.waiting import is_solving, is_steady, run_is_stopped

# Seconds in the interpreter, for all functions together, before numba is loaded. It is about what
# loading costs, so no run loses more than that by the wrong choice.
ALLOWANCE = 0.25
# A function that has taken so many seconds is worth compiling, then slow, then worth waiting for.
WORTH_COMPILING, SLOW, WORTH_WAITING = 0.02, 0.5, 2.0
# For linear work: the array worth loading numba for, the one on which the interpreter would eat up
# a time limit, and the one that takes as long to interpret as a running compiler takes.
LARGE_ARRAY, UNTIMELY_ARRAY, HUGE_ARRAY = 50_000, 200_000, 500_000
# Only a job with such an array repays the compiler's start. A stopped run waits for no smaller one.
VAST_ARRAY = 4_000_000
# For superlinear work, arrays are huge at this many times the function's own `small`.
SUPERLINEAR_STRETCH = 6


class _Mode:
    # "compiled" or "interpreted" pins the choice, for tests and debugging.
    pinned = os.environ.get("FAIRPOSET_KERNELS", "")
    # Whether numba is loaded, after which each further function loads in milliseconds.
    compiled = False
    interpreted_seconds = 0.0
    largest_array = 0


mode = _Mode()


class Usage:
    """What one function has cost so far, and what follows from that for a call of some size."""

    def __init__(self, small: int | None) -> None:
        self._small = small
        self.seconds = 0.0
        # Whether each call does a slice of counted work, which the arrays' size does not tell.
        self.is_sliced = False

    def is_large(self, size: int) -> bool:
        return size > (LARGE_ARRAY if self._small is None else self._small)

    def is_worth_compiling(self) -> bool:
        in_earnest = mode.compiled or mode.interpreted_seconds > ALLOWANCE
        return in_earnest and self.seconds > WORTH_COMPILING

    def is_slow(self) -> bool:
        return self.seconds > SLOW

    def is_off_the_clock(self, size: int) -> bool:
        """Whether interpreting stands in for a wait, and so is left out of the time limit too."""
        return not self.is_worth_compiling() if is_steady() else size > UNTIMELY_ARRAY

    def should_wait(self, size: int, was_left_unfinished: bool) -> bool:
        """Runs that are all shorter than the compilation would never see it finished otherwise."""
        is_stopped = run_is_stopped()
        if self._small is not None:
            huge = SUPERLINEAR_STRETCH * self._small
        else:
            huge = VAST_ARRAY if is_stopped or mode.largest_array <= VAST_ARRAY else HUGE_ARRAY
        if size > huge and not self.is_sliced:
            return True
        if is_stopped:
            return False
        if was_left_unfinished:
            return self.is_slow() or self.is_large(size)
        return self.seconds > WORTH_WAITING and (size > UNTIMELY_ARRAY or not is_solving())
