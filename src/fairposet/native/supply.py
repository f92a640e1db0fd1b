"""Getting one function's machine code: from the cache, from a compiler, or not at all."""

import functools
import logging
import os
import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from fairposet.common.notices import printable
from fairposet.native import cache
from fairposet.native.background import Job, compilers
from fairposet.native.libraries import using_numba
from fairposet.native.memory import describe_failure, is_capped
from fairposet.native.processes import is_installed
from fairposet.native.waiting import check_abandoned, clocks_paused, is_steady

MachineCode = Callable[..., Any]

_GLANCE_SECONDS = 0.02
_COMPILING = "Compiling the parts of the solver that this run needs. It happens once for each part."
_said: set[str] = set()


class Supply:
    """Its `entry` is None if machine code cannot be had."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._lock = threading.RLock()
        self._code: MachineCode | None = None
        self.entry: cache.Entry | None = None
        if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            self._fail("NUMBA_DISABLE_JIT is set")
        elif not is_installed("numba"):
            self._fail("numba is not installed")
        elif (place := cache.folder()) is None:
            self._fail("no folder can be written to; name one in NUMBA_CACHE_DIR")
        else:
            self.entry = cache.Entry(function, place)
        # Bytes that are yet to be loaded.
        self._stored = self.entry.read() if self.entry else b""
        self._was_left_unfinished = self.entry is not None and os.path.exists(self.entry.lock)

    def order(self, is_pressing: bool = False, is_awaited: bool = False) -> Job | None:
        """The job that compiles it in the background, if one is needed, possible and not done."""
        with self._lock:
            if self.entry is None or self._stored or self._code:
                return None
            try:
                job = compilers.order(self.entry, is_pressing, is_awaited)
            except RuntimeError as error:
                self._fail(describe_failure(error))
                return None
        if is_pressing:
            say_once(_COMPILING)
        return None if job.done.is_set() else job

    def wait(self, keeps_waiting: Callable[[], bool] = lambda: True) -> None:
        if (job := self.order(is_pressing=True, is_awaited=True)) is not None:
            with clocks_paused():
                while not job.done.wait(_GLANCE_SECONDS) and keeps_waiting():
                    check_abandoned()

    def get(self, should_wait: Callable[[bool], bool]) -> MachineCode | None:
        """The machine code, if it is cached or is compiled for as long as we `should_wait`.

        That is told whether an earlier run ended before the compilation did.
        """
        keeps_waiting = functools.partial(should_wait, self._was_left_unfinished)
        if self._load() is None and keeps_waiting():
            self.wait(keeps_waiting)
        job = compilers.jobs.get(self.entry.name) if self.entry else None
        if self._code or job is None or not job.done.is_set():
            return self._code
        if job.failure and is_capped():
            # What killed the child would kill us.
            self._fail(job.failure)
        # Other failures leave it to us, as when the package was replaced under a running server.
        self._stored = job.stored
        return self.get_here()

    def get_here(self) -> MachineCode | None:
        """Load or compile it in this process, as one worker of many should, or give it up."""
        if self._load() is None and self.entry:
            say_once(_COMPILING)
            try:
                self.build_here()
            except Exception as error:
                self._fail(describe_failure(error))
        return self._code

    def build_here(self) -> MachineCode | None:
        """Load or compile it in this process, and let the compiler's errors through."""
        with self._lock:
            if self._load() is None and self.entry:
                with clocks_paused(), using_numba() as compiler:
                    self._code, _ = compiler.build(self.entry.function, self.entry.place)
            return self._code

    def _load(self) -> MachineCode | None:
        with self._lock:
            if self._code is None and self._stored and self.entry:
                pause = clocks_paused if is_steady() else nullcontext
                try:
                    with pause(), using_numba() as compiler:
                        self._code = compiler.load(self.entry.function, self._stored)
                except Exception as error:
                    self._fail(describe_failure(error))
            self._stored = b""
            return self._code

    def _fail(self, reason: str) -> None:
        self.entry = None
        say_once(
            "Machine code cannot be had (%s), so the interpreter does the work. "
            "The result is as good, but large problems take much longer.",
            printable(reason),
            level=logging.WARNING,
        )


def say_once(message: str, *details: str, level: int = logging.INFO) -> None:
    if message not in _said:
        _said.add(message)
        logging.getLogger("fairposet").log(level, message, *details, extra={"is_general": True})
