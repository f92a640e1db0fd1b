"""The `kernel` and `helper` decorators, and the choice between interpreter and machine code.

Importing numba costs more than solving a small problem in the interpreter, so a kernel stays plain
Python until its input is large or the interpreter has used up its allowance. A kernel must give
the same answer both ways: wrap array elements in `int()` wherever 32 bits could overflow.
"""

import functools
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast, overload

import numpy as np

from fairposet.native import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# About what loading the machine code from its cache costs.
_INTERPRETER_ALLOWANCE_SECONDS = 0.25
_NOTICEABLE_SECONDS = 1
_SMALL_ARRAY = 4000
# Under a time limit, arrays up to this many times larger do not wait for the compiler.
_LINEAR_STRETCH = 50
_SUPERLINEAR_STRETCH = 6


class _Mode:
    # "compiled" or "interpreted" pins the choice, for tests and debugging.
    pinned = os.environ.get("FAIRPOSET_KERNELS", "")
    compiled = False
    interpreted_seconds = 0.0


mode = _Mode()
# One entry for each solve that is under way.
_timed_runs: list[None] = []


@contextmanager
def against_the_clock() -> Iterator[None]:
    """Within it, mid-sized inputs are interpreted for as long as the first compilation runs."""
    _timed_runs.append(None)
    try:
        yield
    finally:
        _timed_runs.pop()


def runs_compiled() -> bool:
    """Whether small inputs, too, now run as machine code."""
    if mode.pinned in ("compiled", "interpreted"):
        return mode.pinned == "compiled"
    if not mode.compiled and mode.interpreted_seconds > _INTERPRETER_ALLOWANCE_SECONDS:
        mode.compiled = cache.is_ready_or_start()
    return mode.compiled


def work_slice() -> int:
    """The work between two looks at the clock: some 10 ms, compiled or interpreted."""
    return 2_000_000 if runs_compiled() else 10_000


def _largest_array(arguments: tuple[Any, ...]) -> int:
    largest = 0
    pending = list(arguments)
    while pending:
        value = pending.pop()
        if isinstance(value, tuple):
            pending.extend(value)
        elif isinstance(value, np.ndarray):
            largest = max(largest, value.size)
    return largest


class Kernel:
    """A function over arrays that Python code calls."""

    def __init__(self, function: Callable[..., Any], small: int) -> None:
        functools.update_wrapper(self, function)
        self.source_function = function
        self._small = small
        self._machine_code: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if not runs_compiled() and self._suits_interpreter(_largest_array(arguments)):
            started = time.perf_counter()
            answer = self.source_function(*arguments)
            mode.interpreted_seconds += time.perf_counter() - started
            return answer
        if self._machine_code is None:
            self._machine_code = self._load()
        try:
            return self._machine_code(*arguments)
        except SystemError as error:
            # numba reports a Ctrl-C that arrives while it wraps the return value this way.
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    def _suits_interpreter(self, size: int) -> bool:
        if mode.pinned == "interpreted" or size <= self._small:
            return True
        stretch = _LINEAR_STRETCH if self._small == _SMALL_ARRAY else _SUPERLINEAR_STRETCH
        if not _timed_runs or size > stretch * self._small or cache.is_ready_or_start():
            return False
        if mode.interpreted_seconds > _NOTICEABLE_SECONDS:
            cache.announce()
        return True

    def _load(self) -> Callable[..., Any]:
        cache.wait_until_ready()
        from fairposet.native.compiler import machine_code

        mode.compiled = True
        return machine_code(self.source_function)


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, small: int) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, small: int = _SMALL_ARRAY) -> Any:
    """Mark a function as a kernel. It takes positional arguments only.

    `small` is the largest array that is worth interpreting; lower it for superlinear work.
    """
    if function is None:
        return lambda decorated: Kernel(decorated, small)
    return Kernel(function, small)


def helper(function: Function) -> Function:
    """Mark a function that kernels call. It allocates nothing, so it counts no references."""
    cast(Any, function).source_function = function
    return function
