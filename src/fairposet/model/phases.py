"""The log of a run: each phase's time, work, value and bound."""

import logging
from collections.abc import Callable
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


def _no_figures() -> tuple[None, None]:
    return None, None


class PhaseLog:
    def __init__(self, elapsed: Callable[[], float]) -> None:
        self.elapsed = elapsed
        self.finished: list[Phase] = []
        # The best value and the proved bound; the pipeline sets it once there are any.
        self.figures: Callable[[], tuple[Figure | None, Figure | None]] = _no_figures

    def close(self) -> None:
        """Let go of the run, whose arrays would otherwise wait for the cycle collector."""
        self.figures = _no_figures

    def __call__(self, name: str) -> "_Running":
        """A context manager that yields the `Phase`."""
        return _Running(self, Phase(name))


class _Running:
    # A class and not a generator, since a small solve is over in a few hundred function calls.
    def __init__(self, log: PhaseLog, phase: Phase) -> None:
        self._log, self._phase, self._started = log, phase, log.elapsed()

    def __enter__(self) -> Phase:
        return self._phase

    def __exit__(self, *_: object) -> None:
        log, phase = self._log, self._phase
        phase.seconds, phase.work = round(log.elapsed() - self._started, 6), int(phase.work)
        phase.value, phase.bound = log.figures()
        log.finished.append(phase)
        if _log.isEnabledFor(logging.DEBUG):
            _log.debug("%s", _describe(phase))


def _describe(phase: Phase) -> str:
    known = {"work": phase.work or None, "value": phase.value, "bound": phase.bound}
    figures = (f"{label} {figure:,}" for label, figure in known.items() if figure is not None)
    return ", ".join([f"{phase.name}: {phase.seconds:.3f} s", *figures])
