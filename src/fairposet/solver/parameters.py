"""How a run goes about its question. None of it changes what is asked."""

import math
from dataclasses import dataclass

from fairposet.common.figures import Figure, as_figure, whole_number
from fairposet.common.notices import option
from fairposet.native.processes import available_cores
from fairposet.solver.tuning import TUNING, Tuning

DEFAULT_TIME_LIMIT = 60


@dataclass(frozen=True)
class Parameters:
    method: str = "auto"
    # In seconds. None is no limit.
    time_limit: Figure | None = DEFAULT_TIME_LIMIT
    threads: int = 1
    tuning: Tuning = TUNING

    @property
    def seconds(self) -> float:
        return math.inf if self.time_limit is None else float(self.time_limit)


def checked_parameters(
    method: str = "auto", time_limit: object = DEFAULT_TIME_LIMIT, threads: object = None
) -> Parameters:
    """Parameters from what a user gave. By default a run has all cores."""
    return Parameters(
        method,
        None if time_limit in (None, math.inf) else as_figure(time_limit, option("time_limit")),
        available_cores() if threads is None else whole_number(threads, option("threads"), 1),
        TUNING,
    )
