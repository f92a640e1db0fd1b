"""The `compiled` and `helper` decorators, and the choice between interpreter and machine code.

Importing numba costs more than solving a small problem in the interpreter, and compiling costs more
again. So a function stays plain Python until its input is large, or the interpreter has spent what
the change would cost. It must give the same answer both ways: wrap array elements in `int()`
wherever 32 bits could overflow.
"""

import functools
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

import numpy as np

from fairposet.native import memory
from fairposet.native.waiting import check_abandoned, clocks_paused, is_steady, run_is_stopped
from fairposet.tuning.native import settings

if TYPE_CHECKING:
    from fairposet.native.supply import Supply

Function = TypeVar("Function", bound=Callable[..., Any])


class _Mode:
    # "compiled" or "interpreted" pins the choice, for tests and debugging.
    pinned = os.environ.get("FAIRPOSET_KERNELS", "")
    # Whether numba is loaded, after which each further function loads in milliseconds.
    compiled = False
    interpreted_seconds = 0.0


mode = _Mode()
# One entry for each solve that is under way.
_timed_runs: list[None] = []
# Functions that go on in the interpreter while they are being compiled, or because they cannot be.
_behind: set["CompiledFunction"] = set()


@contextmanager
def against_the_clock() -> Iterator[None]:
    """Within it, only large inputs wait for the compiler."""
    if memory.is_capped():
        from fairposet.native.libraries import watch_imports

        watch_imports()
    before = mode.interpreted_seconds
    _timed_runs.append(None)
    try:
        yield
        if mode.interpreted_seconds - before > settings.worth_waiting:
            for function in list(_behind):
                function.explain_if_slow()
    finally:
        _timed_runs.pop()


def runs_compiled() -> bool:
    """Whether small inputs, too, now run as machine code, as far as is known."""
    if mode.pinned == "interpreted":
        return False
    caught_up = all(function.is_ready() for function in list(_behind))
    return caught_up and (mode.compiled or mode.pinned == "compiled")


def work_slice(*functions: Callable[..., Any]) -> int:
    """The work between two looks at the clock: some 10 ms, compiled or interpreted.

    Name the compiled functions that will do it, since each is compiled by itself.
    """
    if functions:
        fast = all(cast(CompiledFunction, function).is_ready() for function in functions)
    else:
        fast = runs_compiled()
    return settings.compiled_slice if fast else settings.interpreted_slice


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


class CompiledFunction:
    """A function over arrays that Python code calls."""

    def __init__(self, function: Callable[..., Any], small: int | None) -> None:
        functools.update_wrapper(self, function)
        self.source_function = function
        self._small = small
        self._machine_code: Callable[..., Any] | None = None
        self._interpreted_seconds = 0.0

    @functools.cached_property
    def supply(self) -> "Supply":
        from fairposet.native.supply import Supply

        return Supply(self.source_function)

    def __call__(self, *arguments: Any) -> Any:
        check_abandoned()
        if mode.pinned == "interpreted":
            return self.source_function(*arguments)
        machine_code = self._machine_code or self._choose(_largest_array(arguments))
        if machine_code is None:
            return self._interpret(arguments)
        try:
            return machine_code(*arguments)
        except SystemError as error:
            # numba reports a Ctrl-C that arrives while it wraps the return value this way.
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    def is_ready(self) -> bool:
        """Whether the next call will run as machine code, whatever its size."""
        return mode.pinned != "interpreted" and bool(self._machine_code or self._choose(0))

    def explain_if_slow(self) -> None:
        if self._interpreted_seconds > settings.worth_waiting and self.supply.order() is not None:
            from fairposet.native.supply import explain_slow_run

            explain_slow_run()

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        is_for_now = is_steady() and not self._is_worth_compiling()
        with clocks_paused() if is_for_now else nullcontext():
            # Processor time, so that neither other threads nor a busy machine tip the choice.
            started = time.thread_time()
            answer = self.source_function(*arguments)
            spent = time.thread_time() - started
        self._interpreted_seconds += spent
        mode.interpreted_seconds += spent
        if not is_steady() and self._is_worth_compiling() and self.supply.order() is not None:
            _behind.add(self)
            if self._interpreted_seconds > settings.worth_waiting:
                from fairposet.native.supply import announce

                announce()
        return answer

    def _is_worth_compiling(self) -> bool:
        in_earnest = mode.compiled or mode.interpreted_seconds > settings.allowance
        return in_earnest and self._interpreted_seconds > settings.worth_compiling

    def _choose(self, size: int) -> Callable[..., Any] | None:
        """The machine code, if a call of this size is to have it."""
        is_large = size > (settings.small_array if self._small is None else self._small)
        is_wanted = is_large or self._is_worth_compiling()
        if mode.pinned == "compiled":
            self._machine_code = self.supply.build_here()
        elif is_wanted and is_steady():
            self._machine_code = self.supply.get_here()
        elif is_wanted or mode.compiled:
            self._machine_code = self.supply.load()
            while self._machine_code is None and self._should_wait(size):
                self.supply.wait(lambda: not self._should_wait(size))
                self._machine_code = self.supply.load()
            if self._machine_code is None and is_large:
                self.supply.order()
            if self.supply.is_left_to_us:
                self._machine_code = self.supply.get_here()
        else:
            return None
        if self._machine_code is not None:
            mode.compiled = True
            _behind.discard(self)
        elif self.supply.has_failed:
            _behind.add(self)
        return self._machine_code

    def _should_wait(self, size: int) -> bool:
        if self.supply.has_failed or self.supply.is_left_to_us:
            return False
        if not _timed_runs and self._interpreted_seconds > settings.worth_waiting:
            return True
        if self._small is not None:
            return size > settings.superlinear_stretch * self._small
        stretch = settings.stopped_stretch if run_is_stopped() else settings.linear_stretch
        return size > stretch * settings.small_array


@overload
def compiled(function: Function, /) -> Function: ...
@overload
def compiled(*, small: int) -> Callable[[Function], Function]: ...
def compiled(function: Any = None, /, *, small: int | None = None) -> Any:
    """Mark a function, at the top of its module, to be compiled. Its arguments are positional.

    `small` is for superlinear work: the largest array that is worth interpreting.
    """
    if function is None:
        return lambda decorated: CompiledFunction(decorated, small)
    return CompiledFunction(function, small)


def helper(function: Function) -> Function:
    """Mark a function that compiled ones call. It allocates nothing, so it counts no references."""
    cast(Any, function).source_function = function
    return function
