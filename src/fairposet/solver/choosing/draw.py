"""The seeded draw. People are seated by lot before solving, so no method sees the listed order."""

import hashlib
from dataclasses import replace

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem


def draw_seats(problem: Problem, seed: int) -> tuple[Problem, Ints]:
    """The problem with its people reordered, and each seat's number in the problem as listed."""
    lots = [
        hashlib.sha256(f"{seed}:{person}".encode(errors="backslashreplace")).digest()
        for person in problem.people
    ]
    order = sorted(range(len(lots)), key=lots.__getitem__)
    place = sorted(range(len(order)), key=order.__getitem__)
    renumbered = (rule.mapped(place.__getitem__, int) for rule in problem.conditions)
    drawn = replace(
        problem,
        people=tuple(problem.people[person] for person in order),
        own_views=tuple(problem.own_views[person] for person in order) if problem.own_views else (),
        conditions=tuple(sorted(renumbered, key=lambda r: (r.key, r.people, r.items, r.count))),
    )
    if not problem.has_shares:
        return drawn, np.array(order, np.int32)
    seated = np.empty(problem.agent_count, np.int32)
    by_listed_person = np.argsort(np.array(order)[drawn.person], kind="stable")
    seated[by_listed_person] = np.argsort(problem.person, kind="stable")
    return drawn, seated
