"""Running a function in a child process that the clock can kill.

CP-SAT has overrun its own limit, takes over Ctrl-C and clashes with other solvers' libraries, so
it is only ever imported in such a child.
"""

import importlib
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, Self

from fairposet.native.memory import describe_death, describe_failure
from fairposet.native.processes import has_threads, is_installed, start_module, stop
from fairposet.solver.clock import Clock

_POLL_SECONDS = 0.02


class ChildFailedError(RuntimeError):
    """The child raised an error or died, for instance for lack of memory."""


def has_cp_sat() -> bool:
    return is_installed("ortools") and has_threads()


class Child:
    """A child process for the length of a `with` block. It serves one call at a time."""

    def __init__(self, *preload: str) -> None:
        if not has_threads():
            raise ChildFailedError("it cannot run here")
        try:
            self._process = start_module(__name__, *preload)
        except OSError as error:
            raise ChildFailedError(describe_failure(error)) from error
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._reader.join()
        stop(self._process)

    def stream(self, function: str, arguments: tuple[Any, ...], clock: Clock) -> Iterator[Any]:
        """What `function(report, *arguments)` passes to `report`, until it returns.

        `function` is a dotted path. Raises `OutOfTimeError` when the clock expires.
        """
        # A full pipe blocks the writer while the child is still starting.
        threading.Thread(target=self._write, args=((function, arguments),), daemon=True).start()
        while True:
            clock.check()
            try:
                kind, content = self._messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "done":
                return
            if kind == "failed":
                raise ChildFailedError(content)
            yield content

    def _write(self, query: object) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):
            _send(self._process.stdin, query)

    def _read(self) -> None:
        assert self._process.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(self._process.stdout))
        self._messages.put(("failed", describe_death("the solver's process")))


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def main(*preload: str) -> None:
    """The child's side."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever a library prints must not land among the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    lock = threading.Lock()

    def reply(kind: str, content: object) -> None:
        with lock:
            _send(replies, (kind, content))

    try:
        for module in preload:
            importlib.import_module(module)
        while True:
            path, arguments = pickle.load(sys.stdin.buffer)
            module, _, name = path.rpartition(".")
            function: Callable[..., None] = getattr(importlib.import_module(module), name)
            function(lambda content: reply("report", content), *arguments)
            reply("done", None)
    except Exception as error:
        reply("failed", describe_failure(error))
