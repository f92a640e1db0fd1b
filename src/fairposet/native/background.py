"""Compiling in child processes, which keeps Ctrl-C and time limits working and uses every core."""

import atexit
import importlib
import os
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from fairposet.native.cache import Entry
from fairposet.native.libraries import using_numba
from fairposet.native.memory import describe_death, describe_failure
from fairposet.native.processes import available_cores, start_module, stop

if TYPE_CHECKING:
    from subprocess import Popen

_MOST_COMPILERS = 4
# A compiler's first function costs it a second or two more than later ones, so it lingers.
_LINGER_SECONDS = 5


class Job:
    """`failure` is empty unless the entry could not be compiled."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.done = threading.Event()
        self.failure = ""
        self.process = os.getpid()


class _Compilers:
    def __init__(self) -> None:
        self._begin()
        atexit.register(self._close)
        if hasattr(os, "register_at_fork"):
            # A fork has none of our threads, and our children are not its own.
            os.register_at_fork(after_in_child=self._begin)

    def _begin(self) -> None:
        self._change = threading.Condition()
        self._queue: deque[Job] = deque()
        self._children: list[Popen[bytes]] = []
        self._running = self._idle = 0
        self._closed = False

    def submit(self, entry: Entry) -> Job:
        job = Job(entry)
        with self._change:
            self._queue.append(job)
            self._change.notify()
            # One core is left to the run, until it waits.
            self._hire(available_cores() - 1)
        return job

    def hurry(self, job: Job) -> None:
        """The run is held up by the job, so it goes first, and every core may compile."""
        with self._change:
            with suppress(ValueError):
                self._queue.remove(job)
                self._queue.appendleft(job)
            self._hire(available_cores())

    def _hire(self, most: int) -> None:
        if len(self._queue) > self._idle and self._running < min(max(most, 1), _MOST_COMPILERS):
            threading.Thread(target=self._serve, daemon=True).start()
            self._running += 1
            self._idle += 1

    def _serve(self) -> None:
        child = None
        while (job := self._next_job()) is not None:
            try:
                child = child or self._start_child(job.entry)
                job.failure = _compile(child, job.entry)
            except (OSError, ValueError, MemoryError) as error:
                job.failure = str(error) or type(error).__name__
                self._dismiss(child)
                child = None
            with self._change:
                self._idle += 1
            job.done.set()
        self._dismiss(child)

    def _next_job(self) -> Job | None:
        with self._change:
            self._change.wait_for(lambda: self._queue, _LINGER_SECONDS)
            self._idle -= 1
            if self._queue and not self._closed:
                return self._queue.popleft()
            self._running -= 1
            return None

    def _start_child(self, entry: Entry) -> "Popen[bytes]":
        with self._change:
            self._children.append(start_module(__name__, str(entry.place)))
            return self._children[-1]

    def _dismiss(self, child: "Popen[bytes] | None") -> None:
        if child is not None:
            with self._change:
                self._children.remove(child)
            stop(child)

    def _close(self) -> None:
        with self._change:
            self._closed = True
            for child in self._children:
                child.kill()
                child.wait()


def _compile(child: "Popen[bytes]", entry: Entry) -> str:
    assert child.stdin is not None
    assert child.stdout is not None
    function = entry.function
    child.stdin.write(f"{function.__module__} {function.__name__} {entry.name}\n".encode())
    child.stdin.flush()
    if not (reply := child.stdout.readline()):
        raise OSError(describe_death("the compiler"))
    return reply.decode().strip()


def main(place: str) -> None:
    """Child process: build each entry asked for, and reply with its failure, if any."""
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    for request in sys.stdin.buffer:
        module, function, name = request.decode().split()
        failure = ""
        try:
            marked = getattr(importlib.import_module(module), function)
            entry = Entry(marked.source_function, Path(place))
            if entry.name == name:
                with using_numba():
                    from fairposet.native.compiler import build

                    build(entry)
                failure = "" if entry.is_whole() else f"it cannot be saved in {place}"
            else:
                failure = "fairposet has changed since this run began"
        except Exception as error:
            failure = describe_failure(error)
        replies.write(failure.encode(errors="replace") + b"\n")


compilers = _Compilers()
