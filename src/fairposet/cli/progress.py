"""The line that shows a long run's value, bound and time on a terminal."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fairposet.pipeline.standing import Progress

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2
_CLEAR_LINE = "\r\x1b[K"


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the `progress` argument for `solve`: None unless standard error is a terminal."""
    if not sys.stderr.isatty():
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
                    f"{_CLEAR_LINE}value {progress.value:,}, bound {progress.lower_bound:,}, "
                    f"{time.monotonic() - started:.1f} s (Ctrl-C keeps the best)\r"
                )
                sys.stderr.flush()
        sys.stderr.write(_CLEAR_LINE)

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield note
    finally:
        done.set()
        painter.join()
