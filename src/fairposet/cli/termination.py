"""SIGTERM, which a scheduler sends when time is up, is treated as Ctrl-C with another status."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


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
