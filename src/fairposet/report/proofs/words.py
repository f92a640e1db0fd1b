"""Names and figures as the arguments write them, and the one sentence that sums an argument up."""

from typing import Any

from fairposet.checking.certificates.set_aside import SetAside
from fairposet.common.words import counted, item_list, number, people, person_list, shown
from fairposet.question.problem import Problem
from fairposet.question.record import Argument, Record

NAMED = 8
WHOLE_TABLE = 40
CUT_TABLE = 10
_NAMED, _NAMED_SET_ASIDE = 4, 3
_TOO_FEW_PLACES = "to do better, people would need more of their higher choices than there are"


def figure(problem: Problem, units: int) -> str:
    return number(problem.unit.figure(units))


def amount(problem: Problem, units: int) -> str:
    """A figure within a sentence, where a weighted one could be taken for money."""
    text = figure(problem, units)
    return f"{text} point{'' if text == '1' else 's'}" if problem.rules.weights else text


def seats(problem: Problem, count: int) -> str:
    return counted(count, "share") if problem.has_shares else people(count)


def why_bound_holds(record: Record) -> str:
    """The reason for the lower bound in one sentence, or nothing if the bound is zero."""
    if not record.lower_bound:
        return ""
    if record.proof == "theorem":
        return f"A theorem ({shown(record.method)}) proves this bound."
    if record.proof != "certificate" or record.certificate is None:
        return "The computer proved this bound, but left no certificate to check."
    argument = leading_argument(record)
    names_items = getattr(argument, "prices", ()) or getattr(argument, "items", ())
    if names_items and max(record.places.values(), default=1) > 1:
        return f"Proof: {_TOO_FEW_PLACES}."
    if not isinstance(argument, SetAside):
        return f"Proof: {_reason(argument)}."
    seats = len(record.allocation) + sum(count - 1 for count in record.rules.shares.values())
    without = seats - len(argument.items)
    who = counted(without, "share") if seats > len(record.allocation) else people(without)
    if not argument.items:
        return f"Proof: the best items are too few for {who} to do better."
    names = item_list(argument.items, _NAMED_SET_ASIDE)
    one = "they" if without == 1 else "one of them"
    return f"Proof: {who} must go without {names}, and {one} must miss that much."


def leading_argument(record: Record) -> Argument:
    """The argument with the best bound on the value. The count wins a tie."""
    assert record.certificate is not None
    count = SetAside(items=record.certificate.set_aside, bound=record.certificate.bound)
    return max([count, *record.certificate.arguments], key=lambda argument: argument.bound)


def _reason(argument: Any) -> str:
    """One clause that can follow 'Proof:'. Kinds go by name, so that a run imports only its own."""
    if argument.kind == "assignment":
        return _TOO_FEW_PLACES
    if argument.kind == "prices":
        return _shortage(argument)
    if argument.kind == "branching":
        cases = counted(argument.case_count, "case")
        return f"in each of {cases} of who holds what, the items are too few to do better"
    if argument.kind == "bids":
        items = counted(len({item for one in argument.bidders for item in one.bids}), "item")
        return f"a tally of {items} shows that too much of them must be missed to do better"
    return "to do better, some items would need more different holders than there are"


def _shortage(duals: Any) -> str:
    """The reason speaks of no prices, which could be taken for money."""
    who = person_list(list(duals.costs), _NAMED)
    if not (duals.prices or duals.fees or duals.rents or duals.rate):
        return f"no bundle that the rules allow does better for {who}"
    if not duals.prices:
        return "even if all could take the same items, the rules would allow no better"
    if not duals.only_counts:
        items = item_list(list(duals.prices), _NAMED)
        return f"to do better, people would together need more of {items} than there is"
    needy, items = sum(map(sum, duals.costs.values())), item_list([*duals.prices], _NAMED, "or")
    if needy > len(duals.costs) or duals.fees:
        who = counted(needy - sum(duals.fees), "bundle")
    elif needy > _NAMED:
        who = people(needy)
    if len(duals.prices) > _NAMED:
        items = f"one of the same {len(duals.prices):,} items"
    return f"to do better, {who} would each need {items}"
