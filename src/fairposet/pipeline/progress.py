"""What a run tells its listener."""

from dataclasses import dataclass

from fairposet.figures import Figure


@dataclass(frozen=True)
class Progress:
    """The best value so far, the proved bound, and the seconds since solving began."""

    value: Figure
    lower_bound: Figure
    seconds: float
