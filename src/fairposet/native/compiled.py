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
from fairposet.native.policy import Usage, settings, timed_runs
from fairposet.native.policy import mode as mode
from fairposet.native.waiting import check_abandoned, clocks_paused, is_steady, run_is_stopped

if TYPE_CHECKING:
    from fairposet.native.supply import Supply

Function = TypeVar("Function", bound=Callable[..., Any])


_processor_time = getattr(time, "thread_time", time.perf_counter)
# Functions that go on in the interpreter while they are being compiled, or because they cannot be.
_behind: set["CompiledFunction"] = set()


@contextmanager
def against_the_clock() -> Iterator[None]:
    """Within it, small inputs go on in the interpreter for as long as the compiler runs."""
    if memory.is_capped():
        from fairposet.native.libraries import watch_imports

        watch_imports()
    timed_runs.append(None)
    try:
        yield
    finally:
        timed_runs.pop()
    for function in list(_behind):
        function.explain_if_slow()


def runs_compiled() -> bool:
    """Whether small inputs, too, now run as machine code, as far as is known."""
    if mode.pinned == "interpreted":
        return False
    caught_up = all(function.is_ready() for function in list(_behind))
    return caught_up and (mode.compiled or mode.pinned == "compiled")


def is_loaded(function: Callable[..., Any]) -> bool:
    """Whether it runs as machine code now, for a caller whose other way beats interpreting it."""
    return cast(CompiledFunction, function).is_ready()


def work_slice(*functions: Callable[..., Any]) -> int:
    """The work between two looks at the clock: some 10 ms, compiled or interpreted.

    Name the compiled functions that will do it, since each is compiled by itself.
    """
    sliced = [cast(CompiledFunction, function) for function in functions]
    for function in sliced:
        function.usage.is_sliced = True
    fast = all(function.is_ready() for function in sliced) if sliced else runs_compiled()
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
        self.usage = Usage(small)
        self._machine_code: Callable[..., Any] | None = None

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
            if (machine_code := self._choose(size)) is None:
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

    def is_ready(self) -> bool:
        """Whether the next call will run as machine code, whatever its size."""
        return mode.pinned != "interpreted" and bool(self._machine_code or self._choose(0))

    def explain_if_slow(self) -> None:
        """Say why a run was slow, if it ended with the search still in the interpreter."""
        if self.usage.is_sliced and self.usage.is_slow() and self.supply.order() is not None:
            from fairposet.native.supply import explain_slow_run

            explain_slow_run()

    def _choose(self, size: int) -> Callable[..., Any] | None:
        """The machine code, if a call of this size is to have it."""
        is_wanted = self.usage.is_large(size) or self.usage.is_worth_compiling()
        if mode.pinned == "compiled":
            self._machine_code = self.supply.build_here()
        elif is_wanted and is_steady() and not run_is_stopped():
            self._machine_code = self.supply.get_here()
        elif is_wanted or mode.compiled:
            self._machine_code = self.supply.get(functools.partial(self.usage.should_wait, size))
        else:
            return None
        if self._machine_code is not None:
            mode.compiled = True
            _behind.discard(self)
        elif self.supply.has_failed:
            _behind.add(self)
        return self._machine_code

    def _interpret(self, arguments: tuple[Any, ...], size: int) -> Any:
        usage = self.usage
        if usage.is_large(size) and not usage.is_sliced:
            self._order()
        is_free = usage.is_off_the_clock(size) and not self.supply.has_failed
        with clocks_paused() if is_free else nullcontext():
            # Processor time, so that neither other threads nor a busy machine tip the choice.
            started = _processor_time()
            answer = interpret(self.source_function, arguments)
            usage.add(_processor_time() - started)
        if usage.is_worth_compiling():
            self._order()
        return answer

    def _order(self) -> None:
        if not is_steady() and self.supply.order(is_pressing=self.usage.is_slow()) is not None:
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
