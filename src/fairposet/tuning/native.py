"""When a function leaves the interpreter for machine code."""

from dataclasses import dataclass


@dataclass
class NativeSettings:
    # Processor seconds in the interpreter, for all functions together, before numba is loaded.
    # It is about what loading costs, so no run loses more than that by the wrong choice.
    allowance: float = 0.25
    # A function that has taken this many seconds is worth compiling.
    worth_compiling: float = 0.02
    # Outside a solve, a function that has taken this many seconds waits for the compiler.
    worth_waiting: float = 1.0
    # From this size on, an array is worth loading numba for, if the work on it is linear.
    small_array: int = 20_000
    # Arrays up to this many times larger than small ones do not wait for the compiler.
    linear_stretch: int = 10
    superlinear_stretch: int = 6
    # The same once a run has been told to stop. Beyond it, compiling is the quicker way out.
    stopped_stretch: int = 200
    # Work between two looks at the clock: some 10 ms each.
    compiled_slice: int = 2_000_000
    interpreted_slice: int = 10_000


settings = NativeSettings()
