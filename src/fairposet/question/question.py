"""The question: all that a division depends on, and nothing about where it came from."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.fields import texts
from fairposet.common.figures import Figure
from fairposet.common.notices import Notice, option, quoted
from fairposet.question.aims import DEFAULT_WITHIN, Aims, make_aims
from fairposet.question.entitlement import Entitlement, proportions
from fairposet.question.fingerprint import (
    digest_of,
    digest_of_names,
    digest_of_own,
    digest_of_ties,
    fingerprint,
)
from fairposet.question.orders.canonical import MOST_CANONICAL_ITEMS
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.names import Names
from fairposet.question.parts import Preferences, listed_items
from fairposet.question.problem import Objective, Problem, Things, make_problem
from fairposet.question.rules.table import Rules
from fairposet.question.stock import by_lot


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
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


@dataclass(frozen=True, eq=False, kw_only=True)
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
            message = (
                f"{quoted(lacking[0])} has no "
                f"preferences{nearest_hint(lacking[0], self.preferences.own)}; add their list, or "
                "mend the name"
            )
            raise InputError(Notice(message, "no list", lacking))
        return self._problem(self.people)

    @cached_property
    def debts(self) -> dict[Hashable, Figure]:
        return debts_in(self.values, self.preferences.names)

    @cached_property
    def _things(self) -> Things:
        names, unwanted = self.preferences.names, []
        if self.unwanted == "leave":
            wanted = set(self.debts).union(*map(listed_items, self.lists.values()))
            unwanted = [thing for thing in names.labels if thing not in wanted]
        return Things(names, self.places, list(self.debts), unwanted, self.ties == "either")

    def _problem(self, people: tuple[Hashable, ...], seed: int | None = None) -> Problem:
        common = self.preferences.common
        judges = [self.lists[person] for person in people] if common is None else common
        return make_problem(self._things, people, judges, self.objective, self.rules, seed)

    @cached_property
    def drawn(self) -> Problem:
        """The problem with its people in the order of the lot, so that no method sees the listing.

        Where anything tells people apart, the things' names could too, so those are drawn as well.
        """
        problem, order = self.problem, by_lot(self.people, self.seed)
        people = tuple(self.people[person] for person in order)
        is_personal = self.lists or self.kept or self.advance or self.proportions
        if problem.thing_count <= MOST_CANONICAL_ITEMS and (
            is_personal or any(rule.people for rule in problem.stated)
        ):
            problem = self._problem(people, self.seed)
        else:
            place = sorted(range(len(order)), key=order.__getitem__)
            problem = replace(
                problem,
                people=people,
                own=problem.own and tuple(problem.own[person] for person in order),
                stated=tuple(rule.mapped(place.__getitem__, int) for rule in problem.stated),
            )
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
        return make_aims(problem or self.problem, *terms)

    @cached_property
    def fingerprint(self) -> str:
        """A short code that is the same for the same question, however it was written down."""
        rules, common = self.problem.rules, self.preferences.common
        within = DEFAULT_WITHIN if self.within is None else self.within
        conditions = (
            [
                rule.key,
                sorted(texts(rule.people)),
                sorted(texts(rule.items)),
                rule.count,
                getattr(rule, "others", False),
            ]
            for rule in rules.conditions()
        )
        return fingerprint(
            order=digest_of_names(self.preferences.things) if common is None else digest_of(common),
            people=sorted(texts(self.people)),
            lists={str(person): digest_of_own(graph) for person, graph in self.lists.items()},
            values=self.values and [_exact(self.values), self.currency, str(Fraction(within))],
            weights=_exact({item: weight for item, weight in rules.weights.items() if weight != 1}),
            rules=sorted(conditions),
            objective=self.objective,
            minimal=self.minimal,
            places=_exact({item: count for item, count in self.places.items() if count != 1}),
            ties=self.ties == "either"
            and [
                common and digest_of_ties(common),
                {
                    str(who): digest_of_ties(own)
                    for who, own in self.lists.items()
                    if own._list is None
                },
            ],
            entitlement=_exact(dict(zip(self.people, self.proportions, strict=False))),
            advance=_exact({who: amount for who, amount in self.advance.items() if amount}),
            unwanted=self.unwanted == "leave",
            kept=self.kept
            and {str(who): sorted(texts(had)) for who, had in self.kept.items() if had},
        )


def debts_in(values: Mapping[Hashable, Figure], names: Names) -> dict[Hashable, Figure]:
    owed = (item for item, value in values.items() if value < 0)
    return {names.match(item, option("values")): values[item] for item in owed}


def _exact(amounts: Mapping[Hashable, Figure]) -> dict[str, tuple[int, int]]:
    return {str(item): amount.as_integer_ratio() for item, amount in amounts.items()}
