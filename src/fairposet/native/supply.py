"""Getting one function's machine code: from the cache, from a compiler, or not at all."""

import functools
import logging
import os
import threading
from collections.abc import Callable
from typing import Any

from fairposet.errors import printable
from fairposet.native import cache
from fairposet.native.background import Job, compilers
from fairposet.native.waiting import check_abandoned, clocks_paused

MachineCode = Callable[..., Any]

# An entry that was damaged or deleted as soon as it was compiled gets one more chance.
_ATTEMPTS = 2
_GLANCE_SECONDS = 0.02

_log = logging.getLogger("fairposet")
_numba_lock = threading.RLock()
_said: set[str] = set()


class Supply:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._lock = threading.RLock()
        self._job: Job | None = None
        self._attempts = 0
        self._is_missing = False
        self._code: MachineCode | None = None
        self.has_failed = False

    @functools.cached_property
    def _entry(self) -> cache.Entry | None:
        if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            self._fail("NUMBA_DISABLE_JIT is set")
        elif (place := cache.folder()) is None:
            self._fail("no folder can be written to; name one in NUMBA_CACHE_DIR")
        else:
            return cache.Entry(self._function, place)
        return None

    def is_cached(self) -> bool:
        """Whether `load` is likely to succeed. A miss is remembered until a compiler has run."""
        with self._lock:
            if self._job is not None and self._job.done.is_set():
                if self._job.failure:
                    self._fail(self._job.failure)
                self._job, self._is_missing = None, False
            if self._entry is None or self.has_failed or self._is_missing:
                return False
            self._is_missing = not self._entry.is_whole()
            return not self._is_missing

    def load(self) -> MachineCode | None:
        """The machine code, if it can be had without compiling."""
        with self._lock:
            if self._code is None and self.is_cached():
                try:
                    with _numba_lock:
                        from fairposet.native import compiler

                        assert self._entry is not None
                        self._code = compiler.load(self._entry)
                except MemoryError:
                    raise
                except Exception as error:
                    self._fail(f"{type(error).__name__}: {error}")
            return self._code

    def order(self) -> Job | None:
        """Have it compiled in the background, if that is needed and possible."""
        with self._lock:
            if not self.is_cached() and self._entry and not self._job and not self.has_failed:
                self._attempts += 1
                if self._attempts > _ATTEMPTS:
                    self._fail(f"the cache in {self._entry.place} does not keep it")
                else:
                    self._job = compilers.submit(self._entry)
            return self._job

    def wait(self, give_up: Callable[[], bool]) -> None:
        """Until it is cached, or cannot be."""
        while (job := self.order()) is not None and not give_up():
            announce()
            compilers.hurry(job)
            with clocks_paused():
                while not job.done.wait(_GLANCE_SECONDS) and not give_up():
                    check_abandoned()

    def build_here(self) -> MachineCode | None:
        """Load or compile it in this process, and let the compiler's errors through."""
        with self._lock:
            if self.load() is None and self._entry is not None:
                with clocks_paused(), _numba_lock:
                    from fairposet.native import compiler

                    self._code = compiler.build(self._entry)
            return self._code

    def _fail(self, reason: str) -> None:
        self.has_failed = True
        _say_once(
            logging.WARNING,
            "Machine code cannot be had (%s), so the interpreter does the work. "
            "The result is as good, but large problems take much longer.",
            printable(reason),
        )


def announce() -> None:
    _say_once(
        logging.INFO,
        "Compiling what this run needs for this machine. It happens once for each part.",
    )


def _say_once(level: int, message: str, *details: str) -> None:
    if message not in _said:
        _said.add(message)
        _log.log(level, message, *details)
