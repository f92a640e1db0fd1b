"""Assignment: where one item settles what a seat misses, prices prove the whole profile.

These are the duals of a transportation problem, level by level. docs/problem.md has the proof.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.checking.certificates.kind import Kind, Meter, PastLimitError, item_ids
from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.native.arrays import FlagGrid, Flags
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.question.relation import Relation
from fairposet.question.rules.constraints import NOBODY

# These decide what `check` can recount, so they are limits and not tuning.
_MOST_CELLS, _MOST_THINGS = 50_000_000, 20_000
_MOST_PRICE = 1 << 61


class CostTable(NamedTuple):
    """A row for each seat and a column for each thing. Every allocation fills the table exactly.

    The last column is for taking nothing, beside what is promised. The last row takes the places
    that stay empty.
    """

    missed: NDArray[Any]
    allowed: FlagGrid
    supply: list[int]
    places: list[int]


def is_one_each(problem: Problem) -> bool:
    return bool(problem.constraints.max_items.max() <= 1)


def open_items(problem: Problem) -> Flags:
    """The items that are promised to nobody, and not forbidden to all."""
    rules = problem.constraints
    bans = np.bincount(rules.forbid[:, 1], minlength=problem.size)
    return np.asarray((rules.promised_to == NOBODY) & (bans < rules.person_count))


def table_of(problem: Problem) -> CostTable | None:
    """No bundle misses less than its cell says. None if the problem is of another kind."""
    rules, stock, seats = problem.constraints, problem.stock, problem.agent_count
    shape = seats + 1, problem.thing_count + 1
    if shape[0] * shape[1] > _MOST_CELLS or problem.thing_count > _MOST_THINGS:
        return None
    missed = np.zeros(shape, np.int32 if problem.weights.sum() < 2**31 else np.int64)
    is_alone = rules.max_items <= 1
    figures = lru_cache(2)(Relation.missed_with_each)
    for person, alone in enumerate(is_alone.tolist()):
        if (row := figures(problem.relation(person), alone)) is None:
            return None
        missed[person] = row
    allowed = np.ones(shape, np.bool_)
    is_free = open_items(problem)
    bans = np.concatenate((rules.forbid[is_free[rules.forbid[:, 1]]], rules.give))
    allowed[bans[:, 0], stock.column[bans[:, 1]]] = False
    allowed[np.ix_(np.flatnonzero(is_alone), stock.column[rules.group_arrays[1]])] = False
    for person, item in rules.give.tolist():
        missed[person] = missed[person].clip(max=missed[person, stock.column[item]])
    promised = np.bincount(rules.give[:, 0], minlength=rules.person_count)
    allowed[np.flatnonzero(promised >= rules.max_items), :-1] = False
    has_one_seat = rules.shares == 1
    allowed[np.flatnonzero(is_alone & has_one_seat & (rules.min_items > promised)), -1] = False
    for grid in (missed, allowed) if problem.has_shares else ():
        grid[:-1] = grid[problem.person]
    places = [*np.bincount(stock.column[is_free], minlength=shape[1] - 1).tolist(), seats]
    return CostTable(missed, allowed, [1] * seats + [sum(places) - seats], places)


def reduced_costs(costs: NDArray[Any], allowed: FlagGrid, highest: int) -> NDArray[Any]:
    """The costs in the smallest type that has room for prices up to `highest`, and far above them
    where a cell is not allowed."""
    kind = next((one for one in (np.int16, np.int32) if highest < np.iinfo(one).max // 8), np.int64)
    return np.where(allowed, costs.astype(kind, copy=False), kind(np.iinfo(kind).max // 2 + 1))


class Level(NamedTuple):
    """So many `seats` must miss `figure`, if the levels before are met. For `sum`, the total."""

    figure: Figure
    seats: int
    prices: Mapping[Hashable, int]


@dataclass(frozen=True, kw_only=True)
class Assignment(Kind):
    kind = "assignment"

    levels: tuple[Level, ...]

    def profile(self, seats: int) -> list[Figure]:
        """What each seat misses, worst-off first, in an allocation that meets every level."""
        figures = [one.figure for one in self.levels for _ in range(min(one.seats, seats))]
        return (figures + [0] * seats)[:seats]

    def refutes(self, problem: Problem) -> list[list[int]]:
        first = super().refutes(problem)
        if problem.objective != "leximin":
            return first
        seats, above = problem.agent_count, list[int]()
        for level in self.levels[:seats]:
            above += [units := problem.unit.units(level.figure)] * min(level.seats, seats)
            first.append((above[:-1] + [units - 1] * seats)[:seats])
        return first

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        units = [problem.unit.units(level.figure) for level in self.levels]
        is_sum, whole = problem.objective == "sum", int(problem.weights.sum())
        if (
            self.earlier
            or [level.figure for level in self.levels] != list(map(problem.unit.figure, units))
            or not units
            or units != sorted(set(units), reverse=True)
            or units[0] != limits[0] + 1
            or min(units[-1], *(level.seats for level in self.levels)) < 1
            or (len(units) > 1 if is_sum else units[0] > whole)
        ):
            raise InputError("the certificate's levels do not fall from its bound, one by one")
        if (table := table_of(problem)) is None:
            raise InputError("the certificate counts one item for each, which does not fit here")
        missed, allowed, supply, places = table
        before = None
        for figure, level in zip(units, self.levels, strict=True):
            meter.charge(missed.size // 2)
            prices = np.zeros(len(places), np.int64)
            if (highest := max(map(abs, level.prices.values()), default=0)) > _MOST_PRICE:
                raise PastLimitError
            prices[problem.stock.column[item_ids(problem, level.prices)]] = [*level.prices.values()]
            if not is_sum:
                allowed &= (missed <= figure) | (before is not None and missed >= before)
            costs = reduced_costs(missed if is_sum else missed == figure, allowed, highest + whole)
            costs += prices.astype(costs.dtype)
            least = costs.min(axis=1)
            shown = sum(map(mul, supply, least.tolist())) - sum(map(mul, places, prices.tolist()))
            if shown != (figure if is_sum else level.seats) or not allowed.any(axis=1).all():
                raise InputError(f"the certificate's prices do not show the level {level.figure}")
            allowed &= costs == least[:, None]
            before = figure


def has_best_profile(record: Record) -> bool:
    """Whether the record's certificate says that no place of the profile could be better."""
    figures = sorted(record.dissatisfaction.values(), reverse=True)
    arguments = record.certificate.arguments if record.certificate else ()
    profiles = (one.profile(len(figures)) for one in arguments if isinstance(one, Assignment))
    return record.objective != "sum" and not record.bundles and figures in profiles
