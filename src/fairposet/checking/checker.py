"""Checking a result against its question. Nothing here comes from a solver.

A solver may put forward a rival allocation, which counts only as the scorer finds it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fairposet.checking import verdict
from fairposet.checking.certificates.assignment import has_best_profile
from fairposet.checking.certificates.kind import WORK_LIMIT
from fairposet.checking.certificates.kinds import Floor, recount
from fairposet.checking.claims import recount_claims
from fairposet.checking.verdict import CheckReport, refuted, unconfirmed
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.common.words import item_list, number, person_name
from fairposet.native.arrays import Ints, Longs
from fairposet.question import scoring
from fairposet.question.asking import as_division, question_of, values_by_item
from fairposet.question.parts import Parts
from fairposet.question.problem import Problem
from fairposet.question.question import Question
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.feasibility import UndecidedError, satisfy
from fairposet.question.rules.table import Rules
from fairposet.question.scoring import broken_rules, obeys, outcome, owner_array, score

# It returns the best allocation that it finds, or raises `InputError` to refute the result.
Challenger = Callable[[Question, Record], Ints | None]

_NAMED = 6
_CONFIRMED = "Valid: every figure is right, and the certificate proves the allocation optimal."


def verify(
    parts: Parts,
    record: Record,
    challenger: Challenger = lambda *_: None,
    values: Any = None,
    keep: object = None,
) -> CheckReport:
    """Hold the record against the parts, score it again, and recount its certificate.

    The challenger is asked only about a claim that the certificate does not confirm. `values` and
    `keep` are what the record's own must be, where they are given.
    """
    question = question_of(record, parts.preferences)
    # A slip in these is the caller's, and must not refute the result.
    values = None if values is None else values_by_item(values, question.preferences.names)
    kept = None if keep is None else as_division(keep, has_places=True)
    try:
        report = _verify(question, record, challenger)
        compared = verdict.compare_premises(question, parts, record, values, kept)
    except InputError as error:
        report, compared = refuted(str(error)), CheckReport(True, False, ())
    if not compared:
        report = refuted(*(() if report.valid else report.reasons), *compared.reasons)
    premises = {**verdict.premises_of(question, parts, record), **compared.premises}
    warnings = (*verdict.warnings_about(premises), *compared.warnings, *report.warnings)
    return replace(report, premises={**premises, **report.premises}, warnings=warnings)


def _verify(question: Question, record: Record, challenger: Challenger) -> CheckReport:
    problem = question.problem
    if record.item_count != (count := problem.thing_count):
        return refuted(f"item_count is {record.item_count}, but there are {count} items")
    if record.status in ("infeasible", "unknown"):
        return _verify_empty(question, record, challenger)
    if record.value is None or record.lower_bound is None or record.proof is None:
        return refuted(f"a result that is {record.status} needs value, lower_bound and proof")
    owner = owner_array(problem, record.allocation, record.bundles)
    missed = score(problem, owner)
    faults, uncounted = recount_claims(question, record, owner)
    faults = [*_wrong_figures(problem, record, owner, missed), *faults]
    try:
        floor = recount(question.certified, record.certificate)
    except InputError as error:
        return refuted(*faults, str(error))
    reached = outcome(problem.objective, missed)
    # In whole units, rounded up.
    bound = problem.unit.units(record.lower_bound)
    bound += problem.unit.figure(max(0, bound)) < record.lower_bound
    claimed = reached if record.status == "optimal" else [bound]
    if faults := faults or _overclaims(problem, record, claimed, floor):
        return refuted(*faults)
    if claimed > floor.proved or record.proof == "theorem":
        rival = challenger(question, record)
        if fault := rival is not None and _beaten_by(problem, record, rival, claimed):
            return refuted(fault)
    report = _unrefuted(problem, record, reached, claimed, floor)
    proved: dict[str, Any] = {"proved_bound": problem.unit.figure(floor.proved[0])}
    if report.optimality_confirmed and not floor.is_cut and has_best_profile(record):
        proved["best_profile"] = True
    doubts = tuple(f"not confirmed: {claim}" for claim in uncounted)
    return replace(report, premises=proved, warnings=doubts)


def _wrong_figures(problem: Problem, record: Record, owner: Ints, missed: Longs) -> Iterator[str]:
    yield from _unlisted_items(problem, record, owner)
    yield from broken_rules(problem, owner, quoted, quoted)
    for person, actual in scoring.dissatisfactions(problem, missed).items():
        if (stated := record.dissatisfaction.get(person)) != actual:
            yield f"the dissatisfaction of {quoted(person)} is {actual}, not {stated}"
    value = problem.unit.figure(outcome(problem.objective, missed)[0])
    bound = record.lower_bound or 0
    if record.value != value:
        yield f"the value is {value}, not {record.value}"
    if bound > value:
        yield f"lower_bound {bound} is above the value {value}"
    if record.status == "optimal" and bound < value:
        yield f"it is called optimal, but lower_bound {bound} is below {value}"
    if record.at_most is None:
        if record.answer in ("yes", "no"):
            yield f"the answer is {record.answer}, but the question (at_most) is missing"
    elif record.answer == "yes" and value > record.at_most:
        yield f"the answer is yes, but the value {value} is above {record.at_most}"
    elif record.answer == "no" and bound <= record.at_most:
        yield f"the answer is no, but lower_bound {bound} allows {record.at_most}"


def _unlisted_items(problem: Problem, record: Record, owner: Ints) -> Iterator[str]:
    listed = owner != NOBODY
    for places in problem.stock.places.values():
        listed[places] = listed[places].any()
    for item in record.unallocated:
        item_id = problem.names.require(item, "unallocated")
        if listed[item_id]:
            yield f"{quoted(item)} is listed twice, once as unallocated"
            return
        listed[problem.stock.places_of(item_id)] = True
    if not listed.all():
        yield f"{quoted(problem.names[int(listed.argmin())])} is in no bundle and not unallocated"


def _verify_empty(question: Question, record: Record, challenger: Challenger) -> CheckReport:
    if record.value is not None or any(record.allocation.values()) or record.answer == "yes":
        return refuted(f"a result that is {record.status} cannot have a value or an allocation")
    if record.status == "unknown":
        if record.answer == "no" or record.lower_bound:
            return refuted("it gives an answer or a bound, but the result is unknown")
        reason = "the result has no allocation and claims nothing"
        return unconfirmed("Valid, but it settles nothing:", reason)
    problem, conflict = question.problem, record.conflict or Rules()
    own = {f"{rule.key} {rule.typed()}" for rule in problem.rules.conditions()}
    if foreign := {f"{rule.key} {rule.typed()}" for rule in conflict.conditions()} - own:
        return refuted(f"the conflict lists {quoted(min(foreign))}, which is not among the rules")
    listed = replace(question, rules=conflict).problem
    try:
        if _can_be_met(listed):
            return refuted("the rules that are listed as clashing can all be met")
        # A limit for everyone else is stricter without the people whom it leaves out.
        if not set(listed.stated) <= set(problem.stated) and _can_be_met(problem):
            return refuted("the rules can all be met")
    except UndecidedError:
        if (rival := challenger(question, record)) is not None and obeys(problem, rival):
            return refuted(f"the rules can all be met: {_listed(problem, rival)}")
        claim = "Not confirmed: the result claims that no division meets the rules."
        reason = "not confirmed: that the listed rules clash; telling is past the checker's limits"
        return unconfirmed(claim, reason)
    reason = "confirmed: the listed rules cannot all be met"
    return unconfirmed("Valid: no division meets the rules.", reason)


def _can_be_met(problem: Problem) -> bool:
    holder = satisfy(problem.constraints)
    if holder is not None and not obeys(problem, holder):
        raise UndecidedError
    return holder is not None


def _overclaims(problem: Problem, record: Record, claimed: list[int], floor: Floor) -> list[str]:
    if record.proof != "certificate" or claimed <= floor.stated:
        return []
    if claimed[0] == floor.stated[0]:
        return ["it is called optimal, but its certificate does not cover every place"]
    certified = problem.unit.figure(floor.stated[0])
    return [f"lower_bound is {record.lower_bound}, but its certificate gives {certified}"]


def _beaten_by(problem: Problem, record: Record, rival: Ints, claimed: list[int]) -> str:
    """Why the rival refutes the claim, or nothing."""
    reached = outcome(problem.objective, score(problem, rival))
    if not obeys(problem, rival) or reached >= claimed:
        return ""
    place = next(at for at, figure in enumerate(reached) if figure != claimed[at])
    better, stated = (problem.unit.figure(one[place]) for one in (reached, claimed))
    claim = "it is called optimal" if record.status == "optimal" else f"lower_bound is {stated}"
    if record.answer == "no" and record.at_most is not None and not place:
        claim = "the answer is no" if better <= record.at_most else claim
    figure = f"{better}, not {stated}, in place {place + 1}" if place else f"the value {better}"
    return f"{claim}, but a better division has {figure}: {_listed(problem, rival)}"


def _listed(problem: Problem, owner: Ints) -> str:
    holder, bundles = problem.holders(owner), []
    for index, person in enumerate(problem.people[:_NAMED]):
        items = problem.names.of(np.flatnonzero(holder == index).tolist())
        bundles.append(f"{person_name(person)} gets {item_list(items, _NAMED) or 'nothing'}")
    return "; ".join([*bundles, *["and so on"] * (len(problem.people) > _NAMED)])


def _unrefuted(
    problem: Problem, record: Record, reached: list[int], claimed: list[int], floor: Floor
) -> CheckReport:
    if reached <= floor.proved:
        return CheckReport(True, True, (), headline=_CONFIRMED)
    proved = problem.unit.figure(floor.proved[0])
    reasons = [f"confirmed: the allocation, its figures, and that the optimum is at least {proved}"]
    is_no = record.answer == "no" and record.at_most is not None and proved > record.at_most
    if is_no or record.answer == "yes":
        asked = f"at most {record.at_most}?"
        reasons.append(f"confirmed: that the answer to '{asked}' is {record.answer}")
    if claimed <= floor.proved:
        reasons.append("the result does not claim to be optimal")
        return unconfirmed("Valid, as far as it claims:", *reasons)
    stated, is_optimal = number(record.lower_bound or 0), record.status == "optimal"
    claim = f"the value {stated} is optimal" if is_optimal else f"the optimum is at least {stated}"
    shown = f"only {number(proved)} is proved"
    if claimed[0] == floor.proved[0]:
        place = next(at for at, figure in enumerate(claimed) if figure != floor.proved[at])
        figures = [number(problem.unit.figure(one[place])) for one in (claimed, floor.proved)]
        claim = f"{figures[0]} is optimal in place {place + 1}"
        shown = f"only {figures[1]} is proved there"
    elif record.answer == "no" and not is_no:
        claim = f"{claim} and the answer is no"
    reasons.append(f"not confirmed: that {claim}; {_basis(record, floor)}")
    return unconfirmed(f"Not confirmed: the result claims that {claim}, but {shown}.", *reasons)


def _basis(record: Record, floor: Floor) -> str:
    if floor.stated != floor.proved:
        return f"the certificate is past the checker's limits, which allow {WORK_LIMIT:,} steps"
    source = f"the theorem {quoted(record.method)}" if record.proof == "theorem" else "a search"
    return f"the result says that this rests on {source}, but has no certificate for it"
