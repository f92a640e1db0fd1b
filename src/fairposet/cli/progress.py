"""Solving at a terminal: a line shows a long run's figures, and Ctrl-C keeps the best."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fairposet.api import Interrupted, answered
from fairposet.cli.console import CLEAR_LINE, termination
from fairposet.question.asking import Asked
from fairposet.result import Result
from fairposet.solver.parameters import Parameters
from fairposet.solver.state import Progress

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


def solve_with_progress(asked: Asked, parameters: Parameters) -> tuple[Result, bool]:
    """The result, and whether Ctrl-C or SIGTERM cut the run short."""
    stop = termination.defer()
    try:
        with _progress_line() as progress:
            return answered(asked, parameters, progress, stop), stop.is_set()
    except Interrupted as interrupted:
        return interrupted.result, True


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the `progress` argument for `solve`: None off a terminal, and beside the log."""
    if not sys.stderr.isatty() or logging.getLogger("fairposet").isEnabledFor(logging.DEBUG):
        yield None
        return
    started, done = time.monotonic(), threading.Event()
    latest: list[Progress] = []

    def note(progress: Progress) -> None:
        latest[:] = [progress]

    def draw() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        while not done.wait(_REFRESH_SECONDS):
            for progress in latest:
                sys.stderr.write(
                    f"{CLEAR_LINE}value {progress.value:,}, bound {progress.lower_bound:,}, "
                    f"{time.monotonic() - started:.1f} s (Ctrl-C keeps the best)\r"
                )
                sys.stderr.flush()
        sys.stderr.write(CLEAR_LINE)

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield note
    finally:
        done.set()
        painter.join()
