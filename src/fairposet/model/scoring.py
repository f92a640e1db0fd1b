"""The one scorer. It sees the whole order and an allocation, and nothing of any solver."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fairposet.errors import InputError, quoted
from fairposet.figures import Figure
from fairposet.model.coverage import score_order
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.record import Objective
from fairposet.native.arrays import Ints, Longs
from fairposet.rules.rule import Division


@dataclass(frozen=True)
class Evaluation:
    """The score of an allocation: the objective's value and each agent's dissatisfaction."""

    value: Figure
    dissatisfaction: dict[Hashable, Figure]


def score(problem: Problem, owner: Ints) -> Longs:
    """Each agent's dissatisfaction in whole units, where `owner[v]` holds item v."""
    if problem.order is not None:
        return score_order(problem.order, owner, problem.agent_count, problem.weights)
    missed = np.empty(problem.agent_count, np.int64)
    for agent, (order, items) in enumerate(problem.views):
        alone = np.where(owner[items] == agent, 0, NOBODY).astype(np.int32)
        missed[agent] = score_order(order, alone, 1, problem.weights[items])[0]
    return missed


def objective_value(objective: Objective, missed: Longs) -> int:
    return int(missed.sum() if objective == "sum" else missed.max())


def evaluation(problem: Problem, owner: Ints) -> Evaluation:
    missed = score(problem, owner)
    value = problem.unit.figure(objective_value(problem.objective, missed))
    return Evaluation(value, dissatisfactions(problem, missed))


def dissatisfactions(problem: Problem, missed: Longs) -> dict[Hashable, Figure]:
    """Each person's figure, which is that of their worst seat."""
    worst = np.zeros(len(problem.people), np.int64)
    np.maximum.at(worst, problem.person, missed)
    return dict(zip(problem.people, map(problem.unit.figure, worst.tolist()), strict=True))


def owner_array(
    problem: Problem,
    allocation: Mapping[Hashable, Iterable[Hashable]],
    bundles: Mapping[Hashable, Sequence[Sequence[Hashable]]] | None = None,
) -> Ints:
    """The seat that holds each item. An unknown item, or one given twice, is an error.

    `bundles` splits the items of people with several shares, which otherwise sit in the first seat.
    """
    owner = np.full(problem.size, NOBODY, np.int32)
    for agent, person in enumerate(problem.people):
        bundle = allocation.get(person, ())
        place = f"the bundle of {quoted(person)}"
        if isinstance(bundle, str | bytes) or not isinstance(bundle, Iterable):
            raise InputError(f"{place} must be a list of items, not {quoted(bundle)}")
        for item in bundle:
            item_id = problem.names.require(item, place)
            if owner[item_id] != NOBODY:
                first = quoted(problem.people[owner[item_id]])
                raise InputError(
                    f"{quoted(item)} is given twice, to {first} and to {quoted(person)}; "
                    "an item has one owner"
                )
            owner[item_id] = agent
        if bundles and person in bundles:
            _spread_over_seats(problem, owner, agent, bundles[person])
    return owner


def _spread_over_seats(
    problem: Problem, owner: Ints, person: int, bundles: Sequence[Sequence[Hashable]]
) -> None:
    place = f"the bundles of {quoted(problem.people[person])}"
    seats = np.flatnonzero(problem.person == person).tolist()
    split = [[problem.names.require(item, place) for item in bundle] for bundle in bundles]
    held = np.flatnonzero(owner == person).tolist()
    if len(split) != len(seats) or sorted(chain.from_iterable(split)) != held:
        raise InputError(f"{place} must be one for each share, and hold just that person's items")
    for seat, items in zip(seats, split, strict=True):
        owner[items] = seat


def broken_rules(
    problem: Problem,
    owner: Ints,
    person_name: Callable[[Hashable], str],
    item_name: Callable[[Hashable], str],
) -> list[str]:
    """One sentence for each rule that the allocation breaks."""
    return list(_violations(problem, owner, person_name, item_name))


def obeys(problem: Problem, owner: Ints) -> bool:
    """By the rules' own definitions, and not by the arrays that they compile to."""
    return next(_violations(problem, owner, str, str), None) is None


def _violations(
    problem: Problem,
    owner: Ints,
    person_name: Callable[[Hashable], str],
    item_name: Callable[[Hashable], str],
) -> Iterator[str]:
    if not problem.conditions:
        return
    holder = problem.holders(owner)
    division = Division(
        holder,
        np.bincount(holder + 1, minlength=len(problem.people) + 1)[1:],
        lambda person: person_name(problem.people[person]),
        lambda item: item_name(problem.names[item]),
    )
    for rule in problem.conditions:
        yield from rule.violations(division)
