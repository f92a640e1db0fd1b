"""A division that people made or changed by hand: its score, and a result of its own."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fairposet.api import Number, solve
from fairposet.checking.assessment import assess
from fairposet.common.errors import InputError, nearest_hint, quoted
from fairposet.common.words import item_name, person_name
from fairposet.native.arrays import Ints
from fairposet.question.aims import make_aims
from fairposet.question.orders.graph import PreferenceGraph, Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.problem import Problem, make_problem
from fairposet.question.reopening import judged_by, reopen
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import Evaluation, broken_rules, evaluation, owner_array, score
from fairposet.result import Result
from fairposet.solver.recording import allocation_fields, answer_to
from fairposet.solver.search.goals import outcome

Allocation = Mapping[Any, Iterable[Any]]


def evaluate(
    graph: Preferences,
    allocation: Mapping[Any, Iterable[Any]],
    *,
    objective: str = "max",
    weights: Mapping[Any, Number] | None = None,
    shares: Mapping[Any, int] | None = None,
) -> Evaluation:
    """Score any allocation. An unknown item, or one given twice, is an error."""
    if not isinstance(allocation, Mapping):
        raise InputError("the allocation must map agents to items, such as {'Ann': ['piano']}")
    agents = list(allocation)
    if not isinstance(graph, PreferenceGraph) and isinstance(graph, Mapping):
        listed = set(map(str, agents))
        agents += [agent for agent in graph if str(agent) not in listed]
    problem = make_problem(graph, agents, objective, make_rules(weights, shares=shares))
    return evaluation(problem, _best_seating(graph, problem, owner_array(problem, allocation)))


def adjusted(result: Result, allocation: Allocation) -> Result:
    """`allocation` as an answer to the question of `result`. It must meet the rules."""
    changed, broken = scored(result, allocation)
    if broken:
        raise InputError(
            f"this division breaks a rule, so it cannot be saved as agreed: {broken[0]}; change "
            "the division, or drop the rule"
        )
    return changed


def scored(result: Result, allocation: Allocation) -> tuple[Result, list[str]]:
    """The same, but with a sentence for each rule that is broken in place of an error.

    The bound and its proof are those of `result`, and the status is `optimal` only if they reach.
    """
    preferences = result._graph()
    problem = reopen(preferences, result)
    owner = owner_array(problem, _under_own_names(problem, allocation))
    solved = (
        None if result.value is None else owner_array(problem, result.allocation, result.bundles)
    )
    if solved is not None and np.array_equal(problem.holders(solved), owner):
        return result, broken_rules(problem, solved, person_name, item_name)
    owner = _best_seating(judged_by(preferences, result), problem, owner)
    missed, broken = score(problem, owner), broken_rules(problem, owner, person_name, item_name)
    stated = allocation_fields(problem, owner, missed)
    bound = result.lower_bound or 0
    is_optimal = not broken and stated["value"] <= bound
    if problem.objective == "leximin" and missed.any():
        best = None if solved is None else outcome("leximin", score(problem, solved))
        is_optimal &= result.status == "optimal" and outcome("leximin", missed) == best
    answer = result.answer
    if result.at_most is not None and not broken:
        answer = answer_to(stated["value"], bound, result.at_most)
    rankings = reading_of(preferences).rankings
    aims = make_aims(problem, result.values, result.within, rankings, result.kept)
    changed = replace(
        result,
        **stated,
        status="optimal" if is_optimal else "feasible",
        lower_bound=bound,
        proof=result.proof or "certificate",
        conflict=None,
        answer=answer,
        **assess(problem, aims, owner).fields(),
        adjusted=True,
        drawn=False,
        minimal=False,
    )
    return changed, broken


def _best_seating(preferences: Preferences, problem: Problem, holder: Ints) -> Ints:
    """Each person's items split over their shares as well as can be, which is a division too."""
    owner = holder.copy()
    for person in np.flatnonzero(problem.constraints.shares > 1).tolist():
        name, seats = problem.people[person], np.flatnonzero(problem.person == person)
        split = solve(
            preferences,
            [name],
            objective=problem.objective,
            weights=problem.rules.weights,
            shares={name: len(seats)},
            forbid={name: problem.names.of(np.flatnonzero(holder != person).astype(np.int32))},
            values={},
        )
        for seat, bundle in zip(seats.tolist(), split.bundles[name], strict=True):
            owner[list(map(problem.names.find, bundle))] = seat
    return owner


def _under_own_names(problem: Problem, allocation: Allocation) -> dict[Hashable, Iterable[Any]]:
    by_text = {str(person): person for person in problem.people}
    for person in allocation:
        if str(person) not in by_text:
            hint = nearest_hint(person, problem.people)
            raise InputError(f"the proposal names {quoted(person)}, who is not an agent here{hint}")
    return {by_text[str(person)]: items for person, items in allocation.items()}
