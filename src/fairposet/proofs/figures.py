"""Whether a result's allocation is whole and within the rules, and its figures are right."""

from collections.abc import Iterator

from fairposet.errors import quoted
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.record import Record
from fairposet.model.scoring import broken_rules, dissatisfactions, objective_value
from fairposet.native.arrays import Ints, Longs


def wrong_figures(problem: Problem, record: Record, owner: Ints, missed: Longs) -> Iterator[str]:
    yield from _unlisted_items(problem, record, owner)
    yield from broken_rules(problem, owner, quoted, quoted)
    for person, actual in dissatisfactions(problem, missed).items():
        if (stated := record.dissatisfaction.get(person)) != actual:
            yield f"the dissatisfaction of {quoted(person)} is {actual}, not {stated}"
    value = problem.unit.figure(objective_value(problem.objective, missed))
    bound = record.lower_bound or 0
    if record.value != value:
        yield f"the value is {value}, not {record.value}"
    if bound > value:
        yield f"lower_bound {bound} is above the value {value}"
    if record.status == "optimal" and bound < value:
        yield f"it is called optimal, but lower_bound {bound} is below {value}"
    if record.answer in ("yes", "no") and record.at_most is None:
        yield f"the answer is {record.answer}, but the question (at_most) is missing"
    elif record.at_most is not None and record.answer == "yes" and value > record.at_most:
        yield f"the answer is yes, but the value {value} is above {record.at_most}"
    elif record.at_most is not None and record.answer == "no" and bound <= record.at_most:
        yield f"the answer is no, but lower_bound {bound} allows {record.at_most}"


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
