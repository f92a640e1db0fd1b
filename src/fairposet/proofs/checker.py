"""Checking a result against the graph alone. Nothing here comes from a solver."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from fairposet.errors import InputError, quoted
from fairposet.model.certificate import Certificate
from fairposet.model.graph import Preferences
from fairposet.model.problem import NOBODY, Problem, make_problem
from fairposet.model.record import Record
from fairposet.model.scoring import broken_rules, objective_value, owner_array, score
from fairposet.native.arrays import Ints
from fairposet.proofs.set_aside import total_shortfall
from fairposet.rules.table import Rules

_NOT_REPLAYABLE = {
    "search": "an exhaustive search, which leaves no certificate",
    "theorem": "a theorem about the method, which leaves no certificate",
}


@dataclass(frozen=True)
class CheckReport:
    """False when the result is refuted. `reasons` says why, or what could not be confirmed."""

    valid: bool
    optimality_confirmed: bool
    reasons: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.valid


def refuted(*reasons: str) -> CheckReport:
    return CheckReport(False, False, reasons)


def verify(preferences: Preferences, record: Record) -> CheckReport:
    try:
        problem = make_problem(preferences, list(record.allocation), record.objective, record.rules)
        if record.item_count != problem.size:
            return refuted(f"item_count is {record.item_count}, but there are {problem.size} items")
        if record.status in ("infeasible", "unknown"):
            return _verify_no_allocation(preferences, problem, record)
        return _verify_allocation(problem, record)
    except InputError as error:
        return refuted(str(error))


def _verify_allocation(problem: Problem, record: Record) -> CheckReport:
    if record.value is None or record.lower_bound is None or record.proof is None:
        return refuted(f"a result that is {record.status} needs value, lower_bound and proof")
    owner = owner_array(problem, record.allocation)
    missed = score(problem, owner)
    broken = broken_rules(problem, owner, quoted, quoted)
    faults = [*_unlisted_items(problem, record, owner), *broken]
    for agent, units in zip(problem.agents, missed.tolist(), strict=True):
        if (stated := record.dissatisfaction.get(agent)) != problem.unit.figure(units):
            actual = problem.unit.figure(units)
            faults.append(f"the dissatisfaction of {quoted(agent)} is {actual}, not {stated}")
    value = problem.unit.figure(objective_value(problem.objective, missed))
    if record.value != value:
        faults.append(f"the value is {value}, not {record.value}")
    descending = sorted(missed.tolist(), reverse=True)
    bounds = _certified_bounds(problem, record, descending)
    certified = problem.unit.figure(bounds[0])
    if record.certificate is not None and record.certificate.bound > certified:
        faults.append(
            f"the certificate gives the bound {certified}, not {record.certificate.bound}"
        )
    if record.lower_bound > value:
        faults.append(f"lower_bound {record.lower_bound} is above the value {value}")
    elif record.proof == "certificate" and record.lower_bound > certified:
        faults.append(f"lower_bound is {record.lower_bound}, but its certificate gives {certified}")
    if record.status == "optimal" and record.lower_bound < value:
        faults.append(
            f"it is called optimal, but lower_bound {record.lower_bound} is below {value}"
        )
    faults.extend(_wrong_answer(record))

    confirmed = certified >= value
    if problem.objective == "leximin":
        confirmed = bounds + [0] * (len(descending) - len(bounds)) >= descending
    if record.status == "optimal" and record.proof == "certificate" and not (confirmed or faults):
        faults.append("it is called optimal, but its certificate does not cover every place")
    if faults:
        return refuted(*faults)
    if confirmed:
        return CheckReport(True, True, ())
    doubts = [
        f"confirmed: the allocation, its figures, and that the optimum is at least {certified}"
    ]
    if record.proof != "certificate" and (
        record.lower_bound > certified or record.status == "optimal"
    ):
        claim = (
            "it is optimal"
            if record.status == "optimal"
            else f"it is at least {record.lower_bound}"
        )
        doubts.append(f"not confirmed: that {claim}; this rests on {_NOT_REPLAYABLE[record.proof]}")
    else:
        doubts.append("the result does not claim to be optimal")
    return CheckReport(True, False, tuple(doubts))


def _unlisted_items(problem: Problem, record: Record, owner: Ints) -> Iterator[str]:
    listed = owner != NOBODY
    for item in record.unallocated:
        item_id = problem.names.require(item, "unallocated")
        if listed[item_id]:
            yield f"{quoted(item)} is listed twice, once as unallocated"
            return
        listed[item_id] = True
    if not listed.all():
        yield f"{quoted(problem.names[int(listed.argmin())])} is in no bundle and not unallocated"


def _certified_bounds(problem: Problem, record: Record, descending: list[int]) -> list[int]:
    """What the certificate really shows for the value and, under leximin, for later places."""
    if record.certificate is None or record.certificate == Certificate((), 0):
        return [0]
    if problem.order is None:
        raise InputError("the result has a certificate, but those need a common graph")

    @cache
    def shortfall(items: tuple[Hashable, ...]) -> int:
        ids = [problem.names.require(item, "the certificate") for item in items]
        if len(set(ids)) < len(ids):
            raise InputError("the certificate sets an item aside twice")
        return total_shortfall(problem, np.array(ids, np.int32))

    later = record.certificate.ranks if problem.objective == "leximin" else ()
    bounds, missed_before = [], 0
    for place, items in enumerate((record.certificate.set_aside, *later)):
        sharers = problem.agent_count - len(items) - place
        if sharers < 1:
            raise InputError("the certificate sets aside too many items for this many agents")
        if problem.objective == "sum":
            return [shortfall(items)]
        bounds.append(max(0, -((missed_before - shortfall(items)) // sharers)))
        missed_before += descending[place]
    return bounds


def _wrong_answer(record: Record) -> Iterator[str]:
    if record.answer is None or record.answer == "unknown":
        return
    assert record.value is not None
    assert record.lower_bound is not None
    if record.at_most is None:
        yield f"the answer is {record.answer}, but the question (at_most) is missing"
    elif record.answer == "yes" and record.value > record.at_most:
        yield f"the answer is yes, but the value {record.value} is above {record.at_most}"
    elif record.answer == "no" and record.lower_bound <= record.at_most:
        yield f"the answer is no, but lower_bound {record.lower_bound} allows {record.at_most}"


def _verify_no_allocation(
    preferences: Preferences, problem: Problem, record: Record
) -> CheckReport:
    if record.value is not None or any(record.allocation.values()) or record.answer == "yes":
        return refuted(f"a result that is {record.status} cannot have a value or an allocation")
    if record.status == "unknown":
        if record.answer == "no":
            return refuted("the answer is no, but the result is unknown")
        return CheckReport(True, False, ("the result has no allocation and claims nothing",))
    conflict = record.conflict or Rules()
    if foreign := set(conflict.as_flags()) - set(problem.rules.as_flags()):
        return refuted(f"the conflict lists {quoted(min(foreign))}, which is not among the rules")
    if _can_be_met(make_problem(preferences, problem.agents, rules=conflict)):
        return refuted("the rules that are listed as clashing can all be met")
    return CheckReport(True, False, ("confirmed: the listed rules cannot all be met",))


def _can_be_met(problem: Problem) -> bool:
    """By a maximum flow from the items to the places that --min-items leaves open."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    promised, agents = problem.promised_to, problem.agent_count
    if problem.min_items > problem.max_items:
        return False
    sizes = np.bincount(problem.give[:, 0], minlength=agents)
    if (
        len(np.unique(problem.give[:, 1])) < len(problem.give)
        or (promised[problem.forbid[:, 1]] == problem.forbid[:, 0]).any()
        or sizes.max() > problem.max_items
    ):
        return False
    open_places = np.maximum(0, problem.min_items - sizes)
    restricted = np.setdiff1d(problem.forbid[:, 1], problem.give[:, 1])
    unrestricted = problem.size - len(problem.give) - len(restricted)
    allowed = np.ones((len(restricted), agents), np.bool_)
    forbid = problem.forbid[np.isin(problem.forbid[:, 1], restricted)]
    allowed[np.searchsorted(restricted, forbid[:, 1]), forbid[:, 0]] = False
    # Nodes: the agents, the restricted items, the source and the sink.
    items, holders = np.nonzero(allowed)
    source, sink = agents + len(restricted), agents + len(restricted) + 1
    tails = [np.full(len(restricted), source), agents + items, np.arange(agents)]
    heads = [agents + np.arange(len(restricted)), holders, np.full(agents, sink)]
    capacities = np.concatenate([np.ones(len(restricted) + len(items)), open_places])
    # SciPy 1.14 takes only 32-bit indices.
    ends = np.concatenate(tails, dtype=np.int32), np.concatenate(heads, dtype=np.int32)
    network = csr_array((capacities.astype(np.int32), ends), shape=(sink + 1, sink + 1))
    return bool(maximum_flow(network, source, sink).flow_value + unrestricted >= open_places.sum())
