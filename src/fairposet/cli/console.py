"""Exit statuses, messages, SIGTERM, and sparing the inputs, shared by the commands."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from itertools import chain
from typing import TextIO

from fairposet.common.errors import InputError
from fairposet.common.files import is_same_file, require_writable
from fairposet.common.notices import Notice, as_flag, printable

CLEAR_LINE = "\r\x1b[K"
# The arguments that name a file to be read, in any command.
_INPUTS = ("file", "files", "weights", "values", "keep", "items", "agents_file")


class Exit(IntEnum):
    OK = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141
    TERMINATED = 143


def notice(message: str) -> None:
    """One line on standard error. If that cannot be written, the result matters more."""
    try:
        print(printable(message), file=sys.stderr)
    except OSError:
        silence(sys.stderr)


def note(*notices: str) -> None:
    for each in notices:
        notice(f"note: {each.worded(as_flag) if isinstance(each, Notice) else each}")


def silence(stream: TextIO) -> None:
    """Python would try a failed stream again when it exits, and change the exit status."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Termination:
    def __init__(self) -> None:
        self.has_come = False
        self._stop: threading.Event | None = None

    @contextmanager
    def caught(self, restore: bool) -> Iterator[None]:
        """Within it, SIGTERM raises KeyboardInterrupt, until `defer` is called."""
        self.has_come, self._stop = False, None
        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        )
        if is_ours:
            signal.signal(signal.SIGTERM, self._handle)
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGTERM, signal.SIG_DFL if restore else signal.SIG_IGN)

    def defer(self) -> threading.Event:
        """From now on there is a result to lose, so SIGTERM only sets the event returned."""
        if self._stop is None:
            self._stop = threading.Event()
        if self.has_come:
            # A library swallowed the exception.
            self._stop.set()
        return self._stop

    def _handle(self, *_: object) -> None:
        # `timeout` and some schedulers send it twice, which must not cut the wrapping up short.
        if self.has_come:
            return
        self.has_come = True
        if self._stop is None:
            raise KeyboardInterrupt
        self._stop.set()


termination = _Termination()


def input_paths(arguments: argparse.Namespace, but: str | None = None) -> list[str]:
    given = (getattr(arguments, name, None) for name in _INPUTS if name != but)
    paths = chain.from_iterable(each if isinstance(each, list) else [each] for each in given)
    return [path for path in paths if isinstance(path, str)]


def require_new_output(path: str, arguments: argparse.Namespace) -> None:
    require_writable(path)
    if any(is_same_file(path, source) for source in input_paths(arguments)):
        raise InputError(f"--output {printable(path)} would overwrite an input; rename it")
