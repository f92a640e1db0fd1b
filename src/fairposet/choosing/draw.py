"""The seeded draw. Agents are seated by lot before solving, so no method sees the listed order."""

import hashlib
from dataclasses import replace

import numpy as np

from fairposet.model.problem import Problem
from fairposet.native.arrays import IntGrid, Ints


def draw_seats(problem: Problem, seed: int) -> tuple[Problem, Ints]:
    """The problem with its agents reordered, and the original number of the agent in each seat."""
    lots = [
        hashlib.sha256(f"{seed}:{agent}".encode(errors="backslashreplace")).digest()
        for agent in problem.agents
    ]
    seated = sorted(range(len(lots)), key=lots.__getitem__)
    seat_of = np.argsort(seated).astype(np.int32)

    def reseated(rules: IntGrid) -> IntGrid:
        return np.column_stack((seat_of[rules[:, 0]], rules[:, 1])) if len(rules) else rules

    drawn = replace(
        problem,
        agents=tuple(problem.agents[agent] for agent in seated),
        views=tuple(problem.views[agent] for agent in seated) if problem.views else (),
        give=reseated(problem.give),
        forbid=reseated(problem.forbid),
    )
    return drawn, np.array(seated, np.int32)
