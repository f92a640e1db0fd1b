"""The time limit, the other reasons to stop early, and the log of each phase of a run."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fairposet.common.figures import Figure
from fairposet.native.waiting import stoppable_run, working_time

_log = logging.getLogger("fairposet")


@dataclass
class Phase:
    """`work` is in the phase's own counted steps, and 0 if it counts none."""

    name: str
    seconds: float = 0.0
    work: int = 0
    value: Figure | None = None
    bound: Figure | None = None


def _no_figures() -> tuple[None, None]:
    return None, None


class PhaseLog:
    def __init__(self, elapsed: Callable[[], float]) -> None:
        self.elapsed = elapsed
        self.finished: list[Phase] = []
        # The best value and the proved bound; the pipeline sets it once there are any.
        self.figures: Callable[[], tuple[Figure | None, Figure | None]] = _no_figures

    def close(self) -> None:
        """Let go of the run, whose arrays would otherwise wait for the cycle collector."""
        self.figures = _no_figures

    def __call__(self, name: str) -> "_Running":
        """A context manager that yields the `Phase`."""
        return _Running(self, Phase(name))


class _Running:
    # A class and not a generator, since a small solve is over in a few hundred function calls.
    def __init__(self, log: PhaseLog, phase: Phase) -> None:
        self._log, self._phase, self._started = log, phase, log.elapsed()

    def __enter__(self) -> Phase:
        return self._phase

    def __exit__(self, *_: object) -> None:
        log, phase = self._log, self._phase
        phase.seconds, phase.work = round(log.elapsed() - self._started, 6), int(phase.work)
        phase.value, phase.bound = log.figures()
        log.finished.append(phase)
        if _log.isEnabledFor(logging.DEBUG):
            _log.debug("%s", _describe(phase))


def _describe(phase: Phase) -> str:
    known = {"work": phase.work or None, "value": phase.value, "bound": phase.bound}
    figures = (f"{label} {figure:,}" for label, figure in known.items() if figure is not None)
    return ", ".join([f"{phase.name}: {phase.seconds:.3f} s", *figures])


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

        def note_interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        is_main = threading.current_thread() is threading.main_thread()
        if is_ours := is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, note_interrupt)
        try:
            with stoppable_run(self.is_stopped):
                yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
