"""From the best allocation to the record that users get."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairposet.dealing.deal import deal
from fairposet.dealing.waste import without_spares
from fairposet.figures import Figure
from fairposet.model.clock import Clock
from fairposet.model.dag import group_by_key
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.record import Answer, Record, Rules
from fairposet.model.scoring import score
from fairposet.native.arrays import Ints
from fairposet.pipeline.standing import Standing
from fairposet.search.goals import outcome


@dataclass(frozen=True)
class Settings:
    method: str
    at_most: Figure | None
    minimal: bool
    seed: int
    threads: int
    input: Mapping[str, Any] | None


def finished_record(
    problem: Problem, seated: Ints, standing: Standing, settings: Settings, clock: Clock
) -> Record:
    owner = standing.owner
    if not settings.minimal:
        drawn = standing.problem
        owner = deal(
            drawn, without_spares(drawn, owner) if drawn.min_items else owner, drawn.max_items
        )
    owner = np.append(seated, np.int32(NOBODY))[owner]
    missed = score(problem, owner)
    reached, floor = outcome(problem.objective, missed), standing.floor
    if reached < floor:
        raise AssertionError("an allocation beats the proved bound; please report this input")

    start, items = group_by_key(owner + 1, np.arange(problem.size, dtype=np.int32), len(missed) + 1)
    names, ends = problem.names.of(items), start.tolist()
    figure = problem.unit.figure
    return Record(
        status="optimal" if reached == floor else "feasible",
        objective=problem.objective,
        value=figure(reached[0]),
        lower_bound=figure(floor[0]),
        proof=standing.proof,
        certificate=standing.certificate(reached),
        method=standing.method,
        item_count=problem.size,
        allocation={
            agent: names[ends[index] : ends[index + 1]]
            for index, agent in enumerate(problem.agents, 1)
        },
        dissatisfaction=dict(zip(problem.agents, map(figure, missed.tolist()), strict=True)),
        unallocated=names[: ends[1]],
        rules=problem.rules,
        at_most=settings.at_most,
        answer=_answer(reached[0], floor[0], standing.at_most),
        minimal=settings.minimal,
        seed=settings.seed,
        input=settings.input,
        drawn=standing.traits.interchangeable,
        statistics={"seconds": round(clock.elapsed(), 6)},
    )


def infeasible_record(
    problem: Problem, settings: Settings, conflict: Rules, clock: Clock
) -> Record:
    return Record(
        status="infeasible",
        objective=problem.objective,
        value=None,
        lower_bound=None,
        proof=None,
        certificate=None,
        method="search" if settings.method == "auto" else settings.method,
        item_count=problem.size,
        allocation={agent: [] for agent in problem.agents},
        dissatisfaction={},
        unallocated=problem.names.of(range(problem.size)),
        rules=problem.rules,
        conflict=conflict,
        at_most=settings.at_most,
        answer=None if settings.at_most is None else "no",
        minimal=settings.minimal,
        seed=settings.seed,
        input=settings.input,
        drawn=False,
        statistics={"seconds": round(clock.elapsed(), 6)},
    )


def _answer(value: int, lower_bound: int, at_most: int | None) -> Answer | None:
    if at_most is None:
        return None
    if value <= at_most:
        return "yes"
    return "no" if lower_bound > at_most else "unknown"
