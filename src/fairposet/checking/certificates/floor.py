"""What a whole certificate shows: the least outcome, place by place."""

from functools import cache
from typing import NamedTuple

from fairposet.checking.certificates.kind import Meter, PastLimitError, limits_of
from fairposet.checking.certificates.kinds import as_kind
from fairposet.checking.certificates.set_aside import set_aside_ids, total_shortfall
from fairposet.common.errors import InputError
from fairposet.question.problem import Problem
from fairposet.question.record import Certificate


class Floor(NamedTuple):
    """In whole units. No outcome is below `proved`.

    `stated` also takes on trust the arguments that were past the limit on work.
    """

    proved: list[int]
    stated: list[int]


def recount(problem: Problem, certificate: Certificate | None) -> Floor:
    """Raises `InputError` with the first flaw."""
    certificate = certificate or Certificate((), 0)
    sets = [certificate.set_aside, *(certificate.ranks if problem.objective == "leximin" else ())]
    if problem.order is None and sets == [()]:
        sets = []
    counted = cache(lambda items: total_shortfall(problem, set_aside_ids(problem, items)))
    counts = [
        (counted(items), problem.agent_count - len(set_aside_ids(problem, items, place)) - place)
        for place, items in enumerate(sets)
    ]
    first = problem.unit.figure(_walk(problem, counts[:1], [])[0])
    if certificate.bound > first:
        raise InputError(f"the certificate gives the bound {first}, not {certificate.bound}")
    meter, shown, every = Meter(), [], []
    for argument in certificate.arguments:
        limits = limits_of(problem, argument)
        every.append(limits)
        try:
            meter.charge(len(limits))
            as_kind(argument).recount(problem, limits, meter)
        except PastLimitError:
            continue
        shown.append(limits)
    return Floor(_walk(problem, counts, shown), _walk(problem, counts, every))


def _walk(problem: Problem, counts: list[tuple[int, int]], refuted: list[list[int]]) -> list[int]:
    """Each place's bound holds for the allocations that meet the bounds before it exactly."""
    floor, missed_before = [], 0
    for place in range(problem.agent_count if problem.objective == "leximin" else 1):
        bound = max((limits[-1] + 1 for limits in refuted), default=0)
        if place < len(counts):
            total, sharers = counts[place]
            share = -((missed_before - total) // sharers)
            bound = max(bound, total if problem.objective == "sum" else share)
        refuted = [limits for limits in refuted if bound <= limits[place]]
        floor.append(bound)
        missed_before += bound
    return floor
