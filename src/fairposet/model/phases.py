"""The log of a run: each phase's time, work, value and bound."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fairposet.figures import Figure

_log = logging.getLogger("fairposet")


@dataclass
class Phase:
    """`work` is in the phase's own counted steps, and 0 if it counts none."""

    name: str
    seconds: float = 0.0
    work: int = 0
    value: Figure | None = None
    bound: Figure | None = None


class PhaseLog:
    def __init__(self, elapsed: Callable[[], float]) -> None:
        self._elapsed = elapsed
        self.finished: list[Phase] = []
        # The best value and the proved bound; the pipeline sets it once there are any.
        self.figures: Callable[[], tuple[Figure | None, Figure | None]] = lambda: (None, None)

    @contextmanager
    def __call__(self, name: str) -> Iterator[Phase]:
        phase, started = Phase(name), self._elapsed()
        try:
            yield phase
        finally:
            phase.seconds = round(self._elapsed() - started, 6)
            phase.work = int(phase.work)
            phase.value, phase.bound = self.figures()
            self.finished.append(phase)
            if _log.isEnabledFor(logging.DEBUG):
                _log.debug("%s", _describe(phase))


def _describe(phase: Phase) -> str:
    known = {"work": phase.work or None, "value": phase.value, "bound": phase.bound}
    figures = (f"{label} {figure:,}" for label, figure in known.items() if figure is not None)
    return ", ".join([f"{phase.name}: {phase.seconds:.3f} s", *figures])
