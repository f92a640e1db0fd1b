"""Compiling in child processes, which keeps Ctrl-C and time limits working and uses every core."""

import atexit
import importlib
import os
import pickle
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from subprocess import Popen

from fairposet.native.cache import Entry
from fairposet.native.libraries import using_numba
from fairposet.native.memory import describe_death, describe_failure
from fairposet.native.processes import available_cores, start_module, stop

_MOST_COMPILERS = 4
# A compiler's first function costs it a second or two more than later ones, so it lingers.
_LINGER_SECONDS = 5


class Job:
    """Once it is `done`, it has the entry's `stored` bytes or else a `failure`."""

    def __init__(self, entry: Entry) -> None:
        self.entry, self.done = entry, threading.Event()
        self.stored, self.failure = b"", ""


class _Compilers:
    def __init__(self) -> None:
        self._begin()
        atexit.register(self._close)
        if hasattr(os, "register_at_fork"):
            # A fork has none of our threads, and our children are not its own.
            os.register_at_fork(after_in_child=self._begin)

    def _begin(self) -> None:
        self.jobs: dict[str, Job] = {}
        self._change = threading.Condition()
        self._queue: deque[Job] = deque()
        self._children: list[Popen[bytes]] = []
        self._running = self._idle = 0

    def order(self, entry: Entry, is_pressing: bool, is_awaited: bool) -> Job:
        """A pressing job goes first. One core is left to the run, until it waits."""
        with self._change:
            if (job := self.jobs.get(entry.name)) is None:
                job = self.jobs[entry.name] = Job(entry)
                with suppress(OSError):
                    entry.lock.touch()
                self._queue.append(job)
                self._change.notify()
            if is_pressing and job in self._queue:
                self._queue.remove(job)
                self._queue.appendleft(job)
            most = min(max(available_cores() - (not is_awaited), 1), _MOST_COMPILERS)
            if len(self._queue) > self._idle and self._running < most:
                threading.Thread(target=self._serve, daemon=True).start()
                self._running += 1
                self._idle += 1
        return job

    def _serve(self) -> None:
        child = None
        while (job := self._next_job()) is not None:
            try:
                child = child or self._start_child()
                job.stored, job.failure = _compile(child, job.entry)
            except (OSError, ValueError, MemoryError) as error:
                job.failure = str(error) or type(error).__name__
                if child:
                    stop(child)
                child = None
            with self._change:
                self._idle += 1
            job.done.set()
        if child:
            stop(child)

    def _next_job(self) -> Job | None:
        with self._change:
            self._change.wait_for(lambda: self._queue, _LINGER_SECONDS)
            self._idle -= 1
            if self._queue:
                return self._queue.popleft()
            self._running -= 1
            return None

    def _start_child(self) -> Popen[bytes]:
        with self._change:
            self._children.append(start_module(__name__))
            return self._children[-1]

    def _close(self) -> None:
        with self._change:
            self._queue.clear()
            for child in self._children:
                child.kill()
                child.wait()


def _compile(child: Popen[bytes], entry: Entry) -> tuple[bytes, str]:
    assert child.stdin is not None
    assert child.stdout is not None
    function = entry.function
    pickle.dump((function.__module__, function.__name__, entry.name, entry.place), child.stdin)
    child.stdin.flush()
    try:
        stored, failure = pickle.load(child.stdout)
    except (EOFError, pickle.UnpicklingError):
        raise OSError(describe_death("the compiler")) from None
    return stored, failure


def _reply(module: str, function: str, name: str, place: Path) -> tuple[bytes, str]:
    try:
        source = getattr(importlib.import_module(module), function).source_function
        if Entry(source, place).name != name:
            return b"", "fairposet has changed since this run began"
        with using_numba() as compiler:
            return compiler.build(source, place)[1], ""
    except Exception as error:
        return b"", describe_failure(error)


def main() -> None:
    """Child process: reply to each request, until it is stopped."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        pickle.dump(_reply(*pickle.load(sys.stdin.buffer)), replies)
        replies.flush()


compilers = _Compilers()
