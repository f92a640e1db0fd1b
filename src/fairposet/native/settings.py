"""When a function leaves the interpreter for machine code. Seconds are the processor's."""

from dataclasses import dataclass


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
