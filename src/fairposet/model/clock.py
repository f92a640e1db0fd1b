"""The time limit, and the other reasons to stop early."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fairposet.model.phases import PhaseLog
from fairposet.native.waiting import stoppable_run, working_time


class OutOfTimeError(Exception):
    """Unwinds a method that the clock stopped. The pipeline catches it; users never see it."""


class Clock:
    """Runs from its creation, and expires at the limit, on Ctrl-C or when `stop` is set.

    It stands still while the run waits for the compiler.
    """

    def __init__(self, limit: float = float("inf"), stop: threading.Event | None = None) -> None:
        self._started = working_time()
        self._limit = limit
        self._stop = stop
        self._reserved = self._held_back = 0.0
        self._parent: Clock | None = None
        self.interrupted = False
        self.phase = PhaseLog(self.elapsed)

    def reserve(self, seconds: float) -> None:
        """Expire this much early, to leave time for wrapping up."""
        self._reserved = seconds

    @contextmanager
    def holding_back(self, share: float, most: float) -> Iterator[None]:
        """Keep a share of the limit, up to `most` seconds, for what comes after the block."""
        before = self._held_back
        self._held_back += min(share * self._limit, most) if share else 0.0
        try:
            yield
        finally:
            self._held_back = before

    def branch(self) -> "Clock":
        """A clock that expires with this one, and can also be cancelled by itself."""
        branch = Clock()
        branch._parent, branch.phase = self, self.phase
        return branch

    def cancel(self) -> None:
        self._limit = 0.0

    def elapsed(self) -> float:
        return working_time() - self._started

    def is_stopped(self) -> bool:
        return self.interrupted or (self._stop is not None and self._stop.is_set())

    def remaining(self) -> float:
        if self.is_stopped():
            return 0.0
        own = max(0.0, self._limit - self._reserved - self._held_back - self.elapsed())
        return own if self._parent is None else min(own, self._parent.remaining())

    def expired(self) -> bool:
        return self.remaining() <= 0

    def check(self) -> None:
        if self.expired():
            raise OutOfTimeError

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C expire the clock; a second one interrupts as usual.

        Ctrl-C and `stop` also end a wait for the compiler.
        """
        with stoppable_run(self.is_stopped), self._noting_ctrl_c():
            yield

    @contextmanager
    def _noting_ctrl_c(self) -> Iterator[None]:
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        def note_interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        signal.signal(signal.SIGINT, note_interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
