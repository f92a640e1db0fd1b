"""Whole divisions compared by the aims, in exact numbers."""

from typing import Any

import numpy as np

from fairposet.checking.assessment import scaled_gap
from fairposet.checking.envy import (
    bundle_sums,
    can_compare,
    is_anyone_beaten,
    is_envy_free_up_to_one,
    wanted_swaps,
)
from fairposet.native.arrays import Ints, Longs
from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import obeys, score
from fairposet.solver.choosing.priorities import Aim
from fairposet.solver.search.goals import outcome

# Whether a rule is broken, and then a figure for each aim. Less is better.
Verdict = list[Any]


class Judge:
    """Keeps the best division that it has seen."""

    def __init__(self, problem: Problem, aims: Aims, order: list[Aim], reached: list[int]) -> None:
        """Any outcome as good as `reached` counts as equal to it."""
        self._problem, self._aims, self.order, self._reached = problem, aims, order, reached
        self._can_compare = can_compare(problem)
        self.best: Ints = np.zeros(0, np.int32)
        self.verdict: Verdict = [2]

    def figure(self, verdict: Verdict, aim: Aim) -> Any:
        return verdict[self.order.index(aim) + 1]

    def consider(self, owner: Ints, missed: Longs | None = None) -> Verdict:
        problem = self._problem
        missed = score(problem, owner) if missed is None else missed
        verdict = [
            not obeys(problem, owner),
            *(self._count(aim, owner, missed) for aim in self.order),
        ]
        if verdict < self.verdict:
            self.best, self.verdict = owner, verdict
        return verdict

    def _scores(self, relation: Relation) -> Longs:
        return relation.scores if self._can_compare else relation.tier_scores

    def _count(self, aim: Aim, owner: Ints, missed: Longs) -> Any:
        problem, aims, seats = self._problem, self._aims, self._problem.agent_count
        holder = problem.holders(owner)
        match aim:
            case Aim.OBJECTIVE:
                return max(outcome(problem.objective, missed), self._reached)
            case Aim.MISSES:
                return outcome("leximin", missed)
            case Aim.UNHELD:
                return np.count_nonzero(owner == NOBODY)
            case Aim.MOVES:
                return np.count_nonzero((aims.home != NOBODY) & (aims.home != holder))
            case Aim.TOTAL_GAP | Aim.TOTAL_SPREAD:
                assert aims.worth is not None
                totals = bundle_sums(aims.worth, holder, len(problem.people)).tolist()
                if aim is Aim.TOTAL_GAP:
                    return max(scaled_gap(aims, totals), aims.tolerance)
                return sum(
                    total**2 * scale for total, scale in zip(totals, aims.scales, strict=True)
                )
            case Aim.SWAP:
                return self._can_compare and any(wanted_swaps(problem, aims.own, holder))
            case Aim.ENVY:
                own = [relation for relation in aims.own if relation is not None]
                return is_envy_free_up_to_one(problem, own, owner) is False
            case Aim.OWN_SCORES:
                scores = (
                    -int(self._scores(relation)[owner == seat].sum())
                    for seat, person in enumerate(problem.person.tolist())
                    if (relation := aims.own[person])
                )
                return sorted(scores, reverse=True)
            case Aim.SIZE_GAP | Aim.SIZE_SPREAD:
                figures = np.bincount(owner + 1, minlength=seats + 1)[1:].tolist()
            case _:
                assert aims.common is not None
                if aim is Aim.BEATEN:
                    return bool(is_anyone_beaten(aims.common, owner, seats))
                figures = bundle_sums(self._scores(aims.common), owner, seats).tolist()
        if aim in (Aim.SIZE_GAP, Aim.SCORE_GAP):
            return max(figures) - min(figures)
        return sum(figure * figure for figure in figures)
