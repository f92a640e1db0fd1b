"""The `compiled` and `helper` decorators: one source, run by the interpreter or as machine code.

Importing numba costs more than solving a small problem in the interpreter, and compiling costs more
again, so a function stays plain Python until `policy` says otherwise. It must give the same answer
both ways, so it keeps to what `interpreter` allows, and its figures to 64 bits.
"""

import functools
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

import numpy as np

from fairposet.native import memory
from fairposet.native.interpreter import interpret
from fairposet.native.policy import UNTIMELY_ARRAY, Usage, mode
from fairposet.native.waiting import check_abandoned, clocks_paused, is_steady, run_is_stopped

if TYPE_CHECKING:
    from fairposet.native.supply import Supply

Function = TypeVar("Function", bound=Callable[..., Any])


# Work between two looks at the clock: some 10 ms each.
_COMPILED_SLICE, _INTERPRETED_SLICE = 2_000_000, 10_000

_processor_time = getattr(time, "thread_time", time.perf_counter)
# Functions that have gone on in the interpreter while they were being compiled.
_behind: set["CompiledFunction"] = set()


@contextmanager
def against_the_clock() -> Iterator[None]:
    """Around a solve. It says why that was slow, if it ends with the search still interpreted."""
    if memory.is_capped():
        from fairposet.native.libraries import watch_imports

        watch_imports()
    yield
    if any(f.usage.is_sliced and f.usage.is_slow() and f.supply.order() for f in list(_behind)):
        from fairposet.native.supply import say_once

        say_once(
            "Part of the solver was still being compiled, so this run was slower than it need be. "
            "To finish compiling, run: python -m fairposet.native.precompile"
        )


def is_loaded(function: Callable[..., Any]) -> bool:
    """Whether its next call will run as machine code, whatever the size."""
    return cast(CompiledFunction, function).machine_code_for(0) is not None


def work_slice(function: Callable[..., Any]) -> int:
    """The work that this function is to do between two looks at the clock."""
    cast(CompiledFunction, function).usage.is_sliced = True
    return _COMPILED_SLICE if is_loaded(function) else _INTERPRETED_SLICE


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
        self.usage = Usage(small)
        self._machine_code: Callable[..., Any] | None = None
        self._has_failed = False

    @functools.cached_property
    def supply(self) -> "Supply":
        from fairposet.native.supply import Supply

        return Supply(self.source_function)

    def __call__(self, *arguments: Any) -> Any:
        check_abandoned()
        if mode.pinned == "interpreted":
            return interpret(self.source_function, arguments)
        if (machine_code := self._machine_code) is None:
            size = _largest_array(arguments)
            mode.largest_array = max(mode.largest_array, size)
            if (machine_code := self.machine_code_for(size)) is None:
                return self._interpret(arguments, size)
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

    def machine_code_for(self, size: int) -> Callable[..., Any] | None:
        """The machine code, if a call of this size is to have it."""
        if mode.pinned == "interpreted":
            return None
        if self._machine_code is not None:
            return self._machine_code
        is_wanted = self.usage.is_large(size) or self.usage.is_worth_compiling()
        if mode.pinned == "compiled":
            self._machine_code = self.supply.build_here()
        elif is_wanted and is_steady() and not run_is_stopped():
            self._machine_code = self.supply.get_here()
        elif is_wanted or mode.compiled:
            self._machine_code = self.supply.get(functools.partial(self.usage.should_wait, size))
        else:
            return None
        mode.compiled |= self._machine_code is not None
        self._has_failed = self.supply.entry is None
        return self._machine_code

    def _interpret(self, arguments: tuple[Any, ...], size: int) -> Any:
        usage = self.usage
        if usage.is_large(size) and not usage.is_sliced:
            self._order(size)
        is_free = usage.is_off_the_clock(size) and not self._has_failed
        with clocks_paused() if is_free else nullcontext():
            # Processor time, so that neither other threads nor a busy machine tip the choice.
            started = _processor_time()
            answer = interpret(self.source_function, arguments)
            seconds = _processor_time() - started
        usage.seconds += seconds
        mode.interpreted_seconds += seconds
        if usage.is_worth_compiling():
            self._order(size)
        return answer

    def _order(self, size: int) -> None:
        is_pressing = self.usage.is_slow() or size > UNTIMELY_ARRAY
        if not is_steady() and self.supply.order(is_pressing) is not None:
            _behind.add(self)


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
