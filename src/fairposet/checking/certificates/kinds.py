"""A whole certificate: the table of its kinds, its form in a file, and the floor that it shows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from fairposet.checking.certificates.kind import Kind, Meter, PastLimitError
from fairposet.checking.certificates.set_aside import set_aside_ids, total_shortfall
from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.question.problem import Problem
from fairposet.question.record import Argument, Certificate

# Each kind's module and class. Most runs need only the first, so they are imported on demand.
KINDS = {
    "set-aside": ("set_aside", "SetAside"),
    "prices": ("prices", "Prices"),
    "branching": ("branching", "Branching"),
    "assignment": ("assignment", "Assignment"),
    "bids": ("bids", "Bids"),
    "crowds": ("fractional_cliques", "FractionalCliques"),
    "cliques": ("cliques", "Cliques"),
}


def kind_named(name: str) -> type[Kind]:
    fields.require_known([name], KINDS, "kind of certificate")
    module, attribute = KINDS[name]
    kind: type[Kind] = getattr(import_module(f"{__package__}.{module}"), attribute)
    return kind


def as_kind(argument: Argument) -> Kind:
    if not isinstance(argument, Kind):
        raise fields.damaged("arguments")
    return argument


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    data = fields.changed_fields(certificate, "set_aside", "bound", "ranks")
    arguments = [{"kind": one.kind} | fields.written(one, Kind) for one in certificate.arguments]
    return data | {"arguments": arguments} if arguments else data


def certificate_from_json(data: Mapping[str, Any]) -> Certificate:
    counted: Certificate = fields.read({**data, "arguments": None}, Certificate, "certificate")
    arguments = fields.field(data, "arguments", list, [])
    return replace(counted, arguments=tuple(map(_argument_from_json, arguments)))


def _argument_from_json(data: Any) -> Any:
    kind = kind_named(fields.field(data, "kind", str))
    return fields.read({key: data[key] for key in data if key != "kind"}, kind, "arguments")


class Floor(NamedTuple):
    """Outcomes in whole units. None is below `proved`.

    `stated` also takes on trust the arguments that were past the limit on work.
    """

    proved: list[int]
    stated: list[int]
    # Whether any argument was past that limit.
    is_cut: bool = False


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
    for argument in map(as_kind, certificate.arguments):
        limits, *_ = refuted = argument.refutes(problem)
        every += refuted
        try:
            meter.charge(len(limits))
            argument.recount(problem, limits, meter)
        except PastLimitError:
            continue
        shown += refuted
    is_cut = len(shown) < len(every)
    return Floor(_walk(problem, counts, shown), _walk(problem, counts, every), is_cut)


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
