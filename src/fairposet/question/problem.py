"""A question in ids and whole units, as the scorer, the checker and the solver work on it."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain
from numbers import Integral
from typing import NamedTuple

import numpy as np

from fairposet.common.errors import InputError, nearest_hint, quoted
from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints, Longs
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS
from fairposet.question.orders.graph import PreferenceGraph, Preferences
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS, require_within
from fairposet.question.orders.names import Names, name_order
from fairposet.question.orders.order import Order
from fairposet.question.people import name_agents
from fairposet.question.record import OBJECTIVES, Objective
from fairposet.question.rules.constraints import NOBODY as NOBODY
from fairposet.question.rules.constraints import Constraints
from fairposet.question.rules.rule import Rule, Shortcut, compile_rules, shortcuts_kept
from fairposet.question.rules.table import Rules, rules_of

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
        whole, fraction = divmod(scaled, 10**self.places)
        return Decimal(f"{whole}.{fraction:0{self.places}}".rstrip("0").rstrip("."))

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


class View(NamedTuple):
    """One agent's own order; its id v is the problem's id `items[v]`."""

    order: Order
    items: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """Exactly one of `order` (a common graph) and `own_views` (one for each person) is set.

    The solvers' agents are seats: a person has one for each share, and an owner array holds
    seats. A person's first seat has the person's own number. Rules are about people.
    """

    names: Names
    people: tuple[Hashable, ...]
    order: Order | None
    own_views: tuple[View, ...]
    objective: Objective
    # The same conditions twice: under the problem's own names, and in ids.
    rules: Rules
    conditions: tuple[Rule, ...]
    weights: Longs
    unit: Unit

    @cached_property
    def size(self) -> int:
        return len(self.names)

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
        return len(self.person)

    @cached_property
    def has_shares(self) -> bool:
        return self.agent_count > len(self.people)

    @cached_property
    def agents(self) -> tuple[Hashable, ...]:
        """The name of the person in each seat."""
        return tuple(self.people[person] for person in self.person.tolist())

    @cached_property
    def views(self) -> tuple[View, ...]:
        """For each seat, unless the graph is common."""
        return self.own_views and tuple(self.own_views[person] for person in self.person.tolist())

    def view(self, agent: int) -> View:
        if self.order is None:
            return self.views[agent]
        return View(self.order, np.arange(self.size, dtype=np.int32))

    def holders(self, owner: Ints) -> Ints:
        """The person who holds each item, or NOBODY, given its seat."""
        return np.append(self.person, np.int32(NOBODY))[owner] if self.has_shares else owner

    def named(self, rule: Rule) -> Rule:
        return rule.mapped(self.people.__getitem__, self.names.__getitem__)


def make_problem(
    preferences: Preferences,
    agents: int | Iterable[Hashable] | None,
    objective: str = "max",
    rules: Rules | None = None,
) -> Problem:
    rules = rules or Rules()
    if objective not in OBJECTIVES:
        raise InputError(f"there is no objective {quoted(objective)}; use max, sum or leximin")
    order: Order | None = None
    views: tuple[View, ...] = ()
    if isinstance(preferences, PreferenceGraph):
        people = name_agents(agents)
        order, names = preferences._order, preferences._names
    else:
        people, names, views = _merge_personal_graphs(preferences, agents)
    if not len(names):
        raise InputError("there are no items to divide; list at least one")
    conditions = _in_ids(rules.conditions(), people, names)
    draft = compile_rules(conditions, len(people), len(names)) if conditions else None
    seats = len(people) if draft is None else int(draft.shares.sum())
    require_within(seats, MAX_AGENTS, "shares in all")
    weights, unit = scale_weights(rules.weights, names, seats)
    named = (rule.mapped(people.__getitem__, names.__getitem__) for rule in conditions)
    rules = rules_of(named, rules.weights) if conditions else Rules(weights=rules.weights)
    return Problem(names, people, order, views, objective, rules, conditions, weights, unit)


def _in_ids(rules: list[Rule], people: tuple[Hashable, ...], names: Names) -> tuple[Rule, ...]:
    """Each distinct condition once."""
    number = {str(person): index for index, person in enumerate(people)} if rules else {}

    def resolve(rule: Rule) -> list[Rule]:
        def person(name: Hashable) -> int:
            if str(name) not in number:
                hint = nearest_hint(name, people)
                raise InputError(f"{rule.flag()}: there is no agent {quoted(name)}{hint}")
            return number[str(name)]

        item = partial(names.require, place=rule.flag())
        return rule.resolved(person, item, lambda name: names.find(name) >= 0)

    return tuple(dict.fromkeys(chain.from_iterable(map(resolve, rules))))


def _merge_personal_graphs(
    graphs: object, agents: int | Iterable[Hashable] | None
) -> tuple[tuple[Hashable, ...], Names, tuple[View, ...]]:
    if not isinstance(graphs, Mapping) or not all(
        isinstance(graph, PreferenceGraph) for graph in graphs.values()
    ):
        raise InputError(
            "the preferences must be a PreferenceGraph, or a mapping from each agent to one; "
            "see fairposet.read and fairposet.from_networkx"
        )
    owners = name_agents(graphs)
    if isinstance(agents, Integral) and agents != len(owners):
        raise InputError(
            f"there are graphs for {len(owners)} agents, not {agents}; leave the count out, "
            "or name the agents who take part"
        )
    people = owners if agents is None or isinstance(agents, Integral) else name_agents(agents)
    graph_of = {str(owner): graph for owner, graph in graphs.items()}
    for person in people:
        if str(person) not in graph_of:
            hint = nearest_hint(person, owners)
            raise InputError(f"the agent {quoted(person)} has no preferences{hint}")
    labels = list(dict.fromkeys(chain.from_iterable(g._names.labels for g in graphs.values())))
    require_within(len(labels), MAX_ITEMS, "items")
    is_small = len(labels) <= MOST_CANONICAL_ITEMS
    names = Names(
        labels, name_order(labels) if is_small else np.arange(len(labels), dtype=np.int32)
    )
    views = []
    for person in people:
        graph = graph_of[str(person)]
        ids = np.fromiter(map(names.ids.__getitem__, graph._names.labels), np.int32, len(graph))
        views.append(View(graph._order, ids[graph._names.position]))
    return people, names, tuple(views)
