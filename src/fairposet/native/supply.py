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

# An entry that was damaged or deleted as soon as it was compiled gets one more chance.
_ATTEMPTS = 2
_GLANCE_SECONDS = 0.02

_log = logging.getLogger("fairposet")
_said: set[str] = set()


class Supply:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._lock = threading.RLock()
        self._job: Job | None = None
        self._attempts = 0
        self._is_missing = self._was_left_unfinished = False
        self._code: MachineCode | None = None
        # A child could not compile it, say because the package was replaced under a running server.
        self._is_left_to_us = False
        self.has_failed = False

    @functools.cached_property
    def _entry(self) -> cache.Entry | None:
        if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
            self._fail("NUMBA_DISABLE_JIT is set")
        elif not is_installed("numba"):
            self._fail("numba is not installed")
        elif (place := cache.folder()) is None:
            self._fail("no folder can be written to; name one in NUMBA_CACHE_DIR")
        else:
            entry = cache.Entry(self._function, place)
            self._was_left_unfinished = entry.is_wanted()
            return entry
        return None

    def is_cached(self) -> bool:
        """Whether `load` is likely to succeed. A miss is remembered until a compiler has run."""
        with self._lock:
            if (job := self._job) and (job.done.is_set() or job.process != os.getpid()):
                if job.failure and is_capped():
                    # What killed the child would kill us.
                    self._fail(job.failure)
                self._is_left_to_us = bool(job.failure)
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
                    with clocks_paused() if is_steady() else nullcontext(), using_numba():
                        from fairposet.native import compiler

                        assert self._entry is not None
                        self._code = compiler.load(self._entry)
                    self._is_missing = self._code is None
                except Exception as error:
                    self._fail(describe_failure(error))
            return self._code

    def order(self, is_pressing: bool = False) -> Job | None:
        """Have it compiled in the background, if that is needed and possible."""
        with self._lock:
            if self.is_cached() or self.has_failed or self._is_left_to_us:
                return None
            if self._job is None and self._entry is not None:
                self._submit(self._entry)
            if self._job is not None and is_pressing:
                announce()
                compilers.hurry(self._job)
            return self._job

    def get(self, should_wait: Callable[[bool], bool]) -> MachineCode | None:
        """The machine code, if it is cached or is compiled for as long as we `should_wait`.

        That is told whether an earlier run ended before the compilation did.
        """

        def keeps_waiting() -> bool:
            return should_wait(self._was_left_unfinished)

        while self.load() is None and not self.has_failed:
            if self._is_left_to_us:
                return self.get_here()
            if not keeps_waiting():
                break
            self.wait(keeps_waiting)
        return self._code

    def wait(self, keeps_waiting: Callable[[], bool] = lambda: True) -> None:
        if (job := self.order(is_pressing=True)) is not None:
            with clocks_paused():
                while not job.done.wait(_GLANCE_SECONDS) and keeps_waiting():
                    check_abandoned()

    def build_here(self) -> MachineCode | None:
        """Load or compile it in this process, and let the compiler's errors through."""
        with self._lock:
            if self.load() is None and self._entry is not None and not self.has_failed:
                with clocks_paused(), using_numba():
                    from fairposet.native import compiler

                    self._code = compiler.build(self._entry)
            return self._code

    def get_here(self) -> MachineCode | None:
        """Load or compile it in this process, as one worker of many should, or give it up."""
        if self.load() is None and not self.has_failed:
            announce()
            try:
                self.build_here()
            except Exception as error:
                self._fail(describe_failure(error))
        return self._code

    def _submit(self, entry: cache.Entry) -> None:
        self._attempts += 1
        if self._attempts > _ATTEMPTS:
            self._fail(f"the cache in {entry.place} does not keep it")
            return
        entry.note_wanted()
        try:
            self._job = compilers.submit(entry)
        except RuntimeError as error:
            self._fail(describe_failure(error))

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
        "Compiling the parts of the solver that this run needs. It happens once for each part.",
    )


def explain_slow_run() -> None:
    _say_once(
        logging.INFO,
        "Part of the solver was still being compiled, so this run was slower than it need be. "
        "To finish compiling, run: python -m fairposet.native.precompile",
    )


def _say_once(level: int, message: str, *details: str) -> None:
    if message not in _said:
        _said.add(message)
        _log.log(level, message, *details, extra={"is_general": True})
