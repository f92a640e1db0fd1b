"""Waiting for machine code: clocks stand still meanwhile, and a stopped run waits no more."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class StoppedError(BaseException):
    """Unwinds a block under `abandoned_on`. Like KeyboardInterrupt, it is nobody's fault."""


class _Pause:
    """The time in which at least one thread waited."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.waiters = 0
        # One value, so that it can be read without the lock: the past total, and since when.
        self.state: tuple[float, float | None] = (0.0, None)


_pause = _Pause()
_abandon: ContextVar[threading.Event | None] = ContextVar("abandon", default=None)
# For each solve that is under way, by its thread: whether it has been told to stop.
_runs: list[tuple[int, Callable[[], bool]]] = []
_steady_blocks: list[None] = []


def working_time() -> float:
    """A monotonic clock that leaves out the waits for the compiler."""
    waited, since = _pause.state
    return (time.monotonic() if since is None else since) - waited


def is_waiting() -> bool:
    """Whether anything in this process is now waiting for the compiler."""
    return _pause.waiters > 0


@contextmanager
def clocks_paused() -> Iterator[None]:
    with _pause.lock:
        _pause.waiters += 1
        if _pause.waiters == 1:
            _pause.state = (_pause.state[0], time.monotonic())
    try:
        yield
    finally:
        with _pause.lock:
            _pause.waiters -= 1
            waited, since = _pause.state
            if _pause.waiters == 0 and since is not None:
                _pause.state = (waited + time.monotonic() - since, None)


@contextmanager
def steady() -> Iterator[None]:
    """Within it, a process's first run gets as much done in its time as later ones do.

    Clocks stand still for all that is done only once: compiling, loading and importing, and
    the interpreting that comes before them.
    """
    _steady_blocks.append(None)
    try:
        yield
    finally:
        _steady_blocks.pop()


def is_steady() -> bool:
    return bool(_steady_blocks)


@contextmanager
def stoppable_run(is_stopped: Callable[[], bool]) -> Iterator[None]:
    """A run that must still give its result when stopped, if need be from the interpreter."""
    run = (threading.get_ident(), is_stopped)
    _runs.append(run)
    try:
        yield
    finally:
        _runs.remove(run)


def is_solving() -> bool:
    return bool(_runs)


def run_is_stopped() -> bool:
    """A search thread does not know whose it is, and so goes by all the runs."""
    runs = list(_runs)
    own = [run for run in runs if run[0] == threading.get_ident()] or runs
    return bool(own) and all(is_stopped() for _, is_stopped in own)


@contextmanager
def abandoned_on(stop: threading.Event) -> Iterator[None]:
    """For work with no result to save, such as reading: once `stop` is set, raise StoppedError.

    It is raised in this thread, by the next compiled function, wait or `check_abandoned`.
    """
    token = _abandon.set(stop)
    try:
        yield
    finally:
        _abandon.reset(token)


def check_abandoned() -> None:
    if (stop := _abandon.get()) is not None and stop.is_set():
        raise StoppedError
