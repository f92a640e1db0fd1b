"""Names and figures as the arguments write them."""

from collections.abc import Hashable, Sequence

from fairposet.common.words import counted, joined, number, people, person_name
from fairposet.question.problem import Problem

NAMED = 8
WHOLE_TABLE = 40
CUT_TABLE = 10

SHARES = "Each share is judged by a bundle of its own, so a person counts once for each share."


def figure(problem: Problem, units: int) -> str:
    return number(problem.unit.figure(units))


def amount(problem: Problem, units: int) -> str:
    """A figure within a sentence, where a weighted one could be taken for money."""
    text = figure(problem, units)
    return f"{text} point{'' if text == '1' else 's'}" if problem.rules.weights else text


def seats(problem: Problem, count: int) -> str:
    return counted(count, "share") if problem.has_shares else people(count)


def named(persons: Sequence[Hashable], last: str = "and") -> str:
    return joined([person_name(person) for person in persons[:NAMED]], len(persons), last)


def supposition(problem: Problem, limits: list[int]) -> str:
    limit, earlier = amount(problem, limits[-1]), [one for one in limits if one > limits[-1]]
    if problem.objective == "sum":
        return f"Suppose that the total dissatisfaction were at most {limit}."
    if not earlier:
        return f"Suppose that nobody had a dissatisfaction above {limit}."
    apart = f"Suppose that, apart from {seats(problem, len(earlier))}"
    if earlier[-1] < problem.weights.sum():
        figures = joined([amount(problem, one) for one in earlier[:NAMED]], len(earlier))
        apart += f" with at most {figures}"
    return f"{apart}, nobody had a dissatisfaction above {limit}."
