"""The question: all that a division depends on, and nothing about where it came from."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.fields import texts
from fairposet.common.figures import Figure
from fairposet.common.notices import Notice, option, quoted
from fairposet.question import fingerprint as digests
from fairposet.question.aims import DEFAULT_WITHIN, Aims
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS, require_within
from fairposet.question.orders.names import Names
from fairposet.question.parts import Preferences, listed_items
from fairposet.question.people import Entitlement, proportions
from fairposet.question.problem import Objective, Problem, scale_weights
from fairposet.question.relation import Relation
from fairposet.question.rules.table import Rules, in_ids, rules_of
from fairposet.question.stock import Stock, by_lot


@dataclass(frozen=True, kw_only=True, init=False, eq=False, repr=False)
class Terms:
    """What a question and its record hold under one name."""

    objective: Objective
    # Empty without values. In `currency`, `{}` stands for the number.
    values: Mapping[Hashable, Figure] = field(default_factory=dict)
    currency: str = ""
    # A percentage of an even share of the values, or None for the default.
    within: Figure | None = None
    minimal: bool = False
    places: Mapping[Hashable, int] = field(default_factory=dict)
    ties: Literal["both", "either"] = "both"
    entitlement: Mapping[Hashable, Entitlement] = field(default_factory=dict)
    # What people have had already. Their totals include it.
    advance: Mapping[Hashable, Figure] = field(default_factory=dict)
    unwanted: Literal["share", "leave"] = "share"
    # The fingerprint leaves out the rest.
    at_most: Figure | None = None
    seed: int = 0
    title: str = ""
    note: str = ""
    # Whether the report shows everyone's list.
    show_lists: bool = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Question(Terms):
    """`asking.ask` makes one from its parts. All else takes it as it is."""

    preferences: Preferences
    people: tuple[Hashable, ...]
    # The own preferences of those of the people who gave any.
    lists: Mapping[Hashable, PreferenceGraph] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)
    kept: Mapping[Hashable, list[Hashable]] | None = None

    @property
    def is_own(self) -> bool:
        """Whether each person is judged by their own preferences, and not by a common order."""
        return self.preferences.common is None

    @cached_property
    def proportions(self) -> list[int]:
        return proportions(self.entitlement, self.people)

    @cached_property
    def problem(self) -> Problem:
        """The question in ids. It raises `InputError` if the parts do not fit."""
        if self.is_own and (lacking := [who for who in self.people if who not in self.lists]):
            who, hint = quoted(lacking[0]), nearest_hint(lacking[0], self.preferences.own)
            message = f"{who} has no preferences{hint}; add their list, or mend the name"
            raise InputError(Notice(message, "no list", lacking))
        return self._problem(self.people)

    @cached_property
    def debts(self) -> dict[Hashable, Figure]:
        owed = ((item, value) for item, value in self.values.items() if value < 0)
        return {self.preferences.names.match(item, option("values")): value for item, value in owed}

    def _problem(self, people: tuple[Hashable, ...], seed: int | None = None) -> Problem:
        """With a `seed`, the items' ids follow the lot."""
        names, graph, debts = self.preferences.names, self.preferences.common, list(self.debts)
        if not len(names):
            raise InputError("there are no items to divide; list at least one")
        if not people:
            raise InputError("there must be at least one person")
        if seed is not None:
            names = Names(names.labels, np.array(by_lot(names.labels, seed, "item "), np.int32))
        stated = in_ids(self.rules, people, names)
        seats = len(people) + sum(rule.count - 1 for rule in stated if rule.key == "shares")
        require_within(seats, MAX_AGENTS, "shares in all")
        weights, unit = scale_weights(self.rules.weights, names, seats)
        for debt in debts:
            weights[names.find(debt)] = 0
        places = {names.require(item, option("places")): n for item, n in self.places.items()}
        stock = Stock(names, (), weights, debts, self.ties == "either", seed is not None)
        stock = stock.with_places({item: min(n, len(people)) for item, n in places.items()})
        order, common, own, weights = None, None, tuple[Relation, ...](), stock.weights
        if graph is None:
            own = tuple(Relation(self.lists[person], stock) for person in people)
        else:
            common = Relation(graph, stock, is_own=False)
            order, items = common.view
            if stock.numbered is not self.preferences.names or stock.either:
                weights, stock = common.weights[items], stock.reordered(items)
                common = Relation(graph, stock, is_own=False)
        named = [rule.mapped(people.__getitem__, names.__getitem__) for rule in stated]
        rules, find = rules_of(named, self.rules.weights), stock.names.find
        if stock.names is not names:
            stated = tuple(rule.mapped(int, lambda item: find(names[item])) for rule in stated)
        closed = sorted(find(names[item]) for item, count in places.items() if not count)
        unwanted = []
        if self.unwanted == "leave":
            wanted = set(debts).union(*map(listed_items, self.lists.values()))
            unwanted = sorted(find(thing) for thing in names.labels if thing not in wanted)
        return Problem(
            *(stock.names, people, order, own, self.objective, rules, stated, weights, unit),
            *(stock, common, closed, unwanted),
        )

    @cached_property
    def drawn(self) -> Problem:
        """The problem with its people in the order of the lot, so that no method sees the listing.

        Where anything tells people apart, the things' names could too, so those are drawn as well.
        """
        problem, order = self.problem, by_lot(self.people, self.seed)
        people = tuple(self.people[person] for person in order)
        is_personal = self.lists or self.kept or self.advance or self.proportions
        is_told_apart = is_personal or any(rule.people for rule in problem.stated)
        if is_told_apart and problem.thing_count <= MOST_CANONICAL_ITEMS:
            problem = self._problem(people, self.seed)
        else:
            place = sorted(range(len(order)), key=order.__getitem__)
            own = problem.own and tuple(problem.own[person] for person in order)
            rules = tuple(rule.mapped(place.__getitem__, int) for rule in problem.stated)
            problem = replace(problem, people=people, own=own, stated=rules)
        stated = sorted(problem.stated, key=lambda r: (r.key, r.people, sorted(r.items), r.count))
        return replace(problem, stated=tuple(stated)) if stated else problem

    @cached_property
    def certified(self) -> Problem:
        """The problem that certificates are about. The lot orders items that cover each other."""
        stock = self.problem.stock
        return self.drawn.numbered if stock.extra or stock.either else self.problem

    def aims(self, problem: Problem | None = None) -> Aims:
        """What chooses among optimal divisions, for the problem or for one with other seats."""
        entitled = dict(zip(self.people, self.proportions, strict=False))
        terms = self.values, self.within, self.lists, self.kept, entitled, self.advance
        return Aims(problem or self.problem, *terms)

    @cached_property
    def fingerprint(self) -> str:
        """A short code that is the same for the same question, however it was written down."""
        rules, common, lists = self.problem.rules, self.preferences.common, self.lists.items()
        within = DEFAULT_WITHIN if self.within is None else self.within
        conditions = (
            [one.key, sorted(texts(one.people)), sorted(texts(one.items)), one.count, one.others]
            for one in rules.conditions()
        )
        either = self.ties == "either" and [
            common and digests.of_ties(common),
            {str(who): digests.of_ties(own) for who, own in lists if own._list is None},
        ]
        things, kept = self.preferences.things, (self.kept or {}).items()
        return digests.fingerprint(
            order=digests.of_names(things) if common is None else digests.digest_of(common),
            people=sorted(texts(self.people)),
            lists={str(person): digests.of_own(graph) for person, graph in lists},
            values=self.values and [_exact(self.values), self.currency, str(Fraction(within))],
            weights=_exact(rules.weights, but=1),
            rules=sorted(conditions),
            objective=self.objective,
            minimal=self.minimal,
            places=_exact(self.places, but=1),
            ties=either,
            entitlement=_exact(dict(zip(self.people, self.proportions, strict=False))),
            advance=_exact(self.advance, but=0),
            unwanted=self.unwanted == "leave",
            kept={str(who): sorted(texts(had)) for who, had in kept if had},
        )


def _exact(amounts: Mapping[Hashable, Figure], but: int | None = None) -> dict[str, object]:
    return {str(item): one.as_integer_ratio() for item, one in amounts.items() if one != but}
