"""From the objective and what is proved, to the goals that the local searches steer toward."""

from typing import NamedTuple

import numpy as np

from fairposet.model.record import Objective
from fairposet.native.arrays import Longs


class Target(NamedTuple):
    """Outcomes: the best that is conceivable, and the worst that would end the run."""

    floor: list[int]
    enough: list[int]


def outcome(objective: Objective, missed: Longs) -> list[int]:
    """A list that compares as the objective does."""
    if objective == "leximin":
        return sorted(missed.tolist(), reverse=True)
    return [int(missed.sum() if objective == "sum" else missed.max())]


def goals(objective: Objective, missed: Longs, wanted: list[int]) -> Longs:
    """The dissatisfaction that each agent should reach for the outcome `wanted`."""
    if objective != "leximin":
        return np.full(len(missed), 0 if objective == "sum" else wanted[0], np.int64)
    goal = np.empty(len(missed), np.int64)
    goal[np.argsort(-missed, kind="stable")] = wanted
    return goal


def next_better(best: list[int], floor: list[int], turn: int) -> list[int]:
    """An outcome a step better than `best`; under leximin `turn` picks among the open places."""
    first_open = next((p for p, figure in enumerate(best) if figure > floor[p]), len(best) - 1)
    place = first_open + turn % (len(best) - first_open)
    lowered = max(0, best[place] - 1)
    return best[:place] + [min(figure, lowered) for figure in best[place:]]
