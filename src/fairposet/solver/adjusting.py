"""A division that people made or changed by hand: its score, and a result of its own."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from fairposet.checking.assessment import assess
from fairposet.common.words import item_name, person_name
from fairposet.native.arrays import Ints
from fairposet.question.question import Question
from fairposet.question.record import Record
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import broken_rules, outcome, owner_array, score
from fairposet.solver.parameters import checked_parameters
from fairposet.solver.recording import allocation_fields, answer_to
from fairposet.solver.run import run

Answered = TypeVar("Answered", bound=Record)
Allocation = Mapping[Any, Iterable[Any]]


def scored(result: Answered, allocation: Allocation) -> tuple[Answered, list[str]]:
    """`allocation` as an answer to the question of `result`, and a sentence for each broken rule.

    The bound and its proof are those of `result`, and the status is `optimal` only if they reach.
    """
    question, bundles = result._asked, dict[Hashable, list[Hashable]]()
    problem = question.problem
    for name, items in allocation.items():
        # Reports show the person 2 as Person 2, so people will type either.
        typed = (
            name
            if problem.roster.candidates(name)
            else re.sub(r"(?i)^person (?=\d+$)", "", str(name))
        )
        bundles.setdefault(problem.roster.match(typed, "in the proposal"), []).extend(items)
    owner = owner_array(problem, bundles)
    solved = (
        None if result.value is None else owner_array(problem, result.allocation, result.bundles)
    )
    if solved is not None and np.array_equal(problem.holders(solved), owner):
        return result, broken_rules(problem, solved, person_name, item_name)
    owner = best_seating(question, owner)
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
    question = replace(question, minimal=False) if question.minimal else question
    changed = replace(
        result,
        **stated,
        status="optimal" if is_optimal else "feasible",
        lower_bound=bound,
        proof=result.proof or "certificate",
        conflict=None,
        answer=answer,
        **assess(problem, question.aims(), owner).fields(),
        adjusted=True,
        drawn=False,
        minimal=False,
        _question=question,
        _fingerprint=None,
    )
    return changed, broken


def best_seating(question: Question, holder: Ints) -> Ints:
    """Each person's items split over their shares as well as can be, which is a division too."""
    problem, owner = question.problem, holder.copy()
    for person in np.flatnonzero(problem.constraints.shares > 1).tolist():
        name, seats = problem.people[person], np.flatnonzero(problem.person == person)
        held = {problem.names[item]: item for item in np.flatnonzero(holder == person).tolist()}
        others = [item for item in question.preferences.things if item not in held]
        rules = make_rules(problem.rules.weights, shares={name: len(seats)}, forbid={name: others})
        alone = Question(
            preferences=question.preferences,
            people=(name,),
            lists={who: own for who, own in question.lists.items() if who == name},
            values=question.debts,
            ties=question.ties,
            objective=question.objective,
            rules=rules,
        )
        split = run(alone, checked_parameters())
        for seat, bundle in zip(seats.tolist(), split.bundles[name], strict=True):
            owner[[held[item] for item in bundle]] = seat
    return owner
