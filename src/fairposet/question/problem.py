"""A question in ids and whole units, as the scorer, the checker and the solver work on it."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints, Longs
from fairposet.question.matching import Matcher
from fairposet.question.orders.names import Names
from fairposet.question.orders.order import Order
from fairposet.question.relation import Relation, View
from fairposet.question.rules.constraints import NOBODY as NOBODY
from fairposet.question.rules.constraints import Constraints
from fairposet.question.rules.implied import with_implied
from fairposet.question.rules.rule import Rule, Shortcut, compile_rules, shortcuts_kept
from fairposet.question.rules.table import Rules
from fairposet.question.stock import Stock

Objective = Literal["max", "sum", "leximin"]
OBJECTIVES: tuple[Objective, ...] = ("max", "sum", "leximin")
# Sums over all agents must stay clear of 64-bit overflow.
_MOST_UNITS = 2**60


@dataclass(frozen=True)
class Unit:
    """The largest amount that divides every weight: `multiple` / 10**`places`."""

    multiple: int = 1
    places: int = 0

    def figure(self, units: int) -> Figure:
        scaled = int(units) * self.multiple
        if not self.places:
            return scaled
        whole, fraction = divmod(abs(scaled), 10**self.places)
        digits = f"{whole}.{fraction:0{self.places}}".rstrip("0").rstrip(".")
        return Decimal("-" * (scaled < 0) + digits)

    def units(self, figure: Figure) -> int:
        """The most units that fit in the figure."""
        return int(Fraction(figure) * 10**self.places // self.multiple)


def without_decimals(figures: Iterable[Figure]) -> tuple[list[int], int]:
    """The figures times 10**places, and the fewest places that make them all whole."""
    ratios = [figure.as_integer_ratio() for figure in figures]
    denominator, places = math.lcm(*{below for _, below in ratios}), 0
    while 10**places % denominator:
        places += 1
    return [above * 10**places // below for above, below in ratios], places


def scale_weights(
    weights: Mapping[Hashable, Figure], names: Names, agent_count: int
) -> tuple[Longs, Unit]:
    """Each item's weight in whole units. An item that is not listed weighs 1."""
    if not weights:
        return np.ones(len(names), np.int64), Unit()
    ids = [names.require(item, "weights") for item in weights]
    scaled, places = without_decimals(weights.values())
    unlisted = len(names) - len(ids)
    default = 10**places if unlisted else 0
    multiple = math.gcd(default, *scaled) or 1
    if (sum(scaled) + default * unlisted) // multiple * agent_count > _MOST_UNITS:
        raise InputError("the weights have too many digits to add up exactly; round them")
    units = np.full(len(names), default // multiple, np.int64)
    units[ids] = [weight // multiple for weight in scaled]
    return units, Unit(multiple, places)


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Exactly one of `order` (a common graph) and `own` (one for each person) is set.

    The solvers' agents are seats: a person has one for each share, and an owner array holds
    seats. A person's first seat has the person's own number. Rules are about people.
    """

    names: Names
    people: tuple[Hashable, ...]
    order: Order | None
    own: tuple[Relation, ...]
    objective: Objective
    # The same conditions twice: under the problem's own names, and in ids.
    rules: Rules
    stated: tuple[Rule, ...]
    weights: Longs
    unit: Unit
    stock: Stock
    common: Relation | None
    # The things with no place, and those that stay out because nobody listed them.
    closed: Sequence[int] = ()
    unwanted: Sequence[int] = ()

    @cached_property
    def conditions(self) -> tuple[Rule, ...]:
        return with_implied(self.stated, self.stock, self.closed, self.unwanted)

    @property
    def thing_count(self) -> int:
        return self.size - len(self.stock.extra)

    @property
    def numbered(self) -> "Problem":
        """The problem as certificates speak of it, with a name for each place."""
        return replace(self, names=self.stock.numbered) if self.stock.extra else self

    @cached_property
    def size(self) -> int:
        return len(self.names.labels)

    @cached_property
    def roster(self) -> Matcher:
        return Matcher(self.people, "person")

    @cached_property
    def constraints(self) -> Constraints:
        return compile_rules(self.conditions, len(self.people), self.size)

    @cached_property
    def shortcuts(self) -> Shortcut:
        return shortcuts_kept(self.conditions, self.size)

    @cached_property
    def person(self) -> Ints:
        """Whose each seat is."""
        everyone = np.arange(len(self.people), dtype=np.int32)
        if not self.conditions:
            return everyone
        return np.concatenate((everyone, everyone.repeat(self.constraints.shares - 1)))

    @cached_property
    def agent_count(self) -> int:
        return len(self.person) if self.conditions else len(self.people)

    @cached_property
    def has_shares(self) -> bool:
        return self.agent_count > len(self.people)

    @cached_property
    def agents(self) -> tuple[Hashable, ...]:
        """The name of the person in each seat."""
        return tuple(self.people[person] for person in self.person.tolist())

    @cached_property
    def views(self) -> tuple[View, ...]:
        """The view of each seat, or none if the graph is common."""
        return tuple(self.own[person].view for person in self.person.tolist()) if self.own else ()

    def view(self, agent: int) -> View:
        if self.order is None:
            return self.views[agent]
        return View(self.order, np.arange(self.size, dtype=np.int32))

    def relation(self, agent: int) -> Relation:
        return self.common or self.own[self.person[agent]]

    def weights_for(self, agent: int) -> Longs:
        """Each item's weight as this seat's view counts it."""
        return self.relation(agent).weights if self.own else self.weights

    def holders(self, owner: Ints) -> Ints:
        """The person who holds each item, or NOBODY, given its seat."""
        return np.append(self.person, np.int32(NOBODY))[owner] if self.has_shares else owner

    def named(self, rule: Rule) -> Rule:
        named = rule.mapped(self.people.__getitem__, self.names.__getitem__)
        return replace(named, items=tuple(dict.fromkeys(named.items)))


def all_weights(problem: Problem) -> Longs:
    """The items' weights, with a row for each seat if their views count them differently."""
    if problem.own and problem.stock.either:
        return np.array([problem.weights_for(seat) for seat in range(problem.agent_count)])
    return problem.weights
