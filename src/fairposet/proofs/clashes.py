"""Checking a result that has no allocation."""

from fairposet.errors import quoted
from fairposet.model.problem import Problem, make_problem
from fairposet.model.record import Record
from fairposet.model.scoring import obeys
from fairposet.orders.graph import Preferences
from fairposet.proofs.verdict import CheckReport, refuted
from fairposet.rules.feasibility import UndecidedError, satisfy
from fairposet.rules.table import Rules


def verify_no_allocation(preferences: Preferences, problem: Problem, record: Record) -> CheckReport:
    """Raises `UndecidedError` if it is past the limit to tell whether the rules clash."""
    if record.value is not None or any(record.allocation.values()) or record.answer == "yes":
        return refuted(f"a result that is {record.status} cannot have a value or an allocation")
    if record.status == "unknown":
        if record.answer == "no" or record.lower_bound:
            return refuted("it gives an answer or a bound, but the result is unknown")
        reason = "the result has no allocation and claims nothing"
        return CheckReport(True, False, (reason,), headline="Valid, but it settles nothing:")
    conflict = record.conflict or Rules()
    if foreign := set(conflict.as_flags()) - set(problem.rules.as_flags()):
        return refuted(f"the conflict lists {quoted(min(foreign))}, which is not among the rules")
    listed = make_problem(preferences, problem.people, rules=conflict)
    if _can_be_met(listed):
        return refuted("the rules that are listed as clashing can all be met")
    # A limit for everyone else is stricter without the people whom it leaves out.
    if not set(listed.conditions) <= set(problem.conditions) and _can_be_met(problem):
        return refuted("the rules can all be met")
    reason = "confirmed: the listed rules cannot all be met"
    return CheckReport(True, False, (reason,), headline="Valid: no division meets the rules.")


def _can_be_met(problem: Problem) -> bool:
    holder = satisfy(problem.constraints)
    if holder is not None and not obeys(problem, holder):
        raise UndecidedError
    return holder is not None
