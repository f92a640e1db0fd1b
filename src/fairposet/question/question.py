"""The question: all that a division depends on, and nothing about where it came from."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.fields import texts
from fairposet.common.figures import Figure
from fairposet.common.notices import Notice, quoted
from fairposet.question.aims import DEFAULT_WITHIN, Aims, make_aims
from fairposet.question.entitlement import Entitlement, proportions
from fairposet.question.fingerprint import digest_of, digest_of_names, digest_of_ties, fingerprint
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Preferences
from fairposet.question.problem import Objective, Problem, make_problem
from fairposet.question.rules.table import Rules


@dataclass(frozen=True, eq=False, kw_only=True)
class Question:
    """`asking.ask` makes one from its parts. All else takes it as it is."""

    preferences: Preferences
    values: Mapping[Hashable, Figure] = field(default_factory=dict)
    currency: str = ""
    places: Mapping[Hashable, int] = field(default_factory=dict)
    ties: str = "both"
    people: tuple[Hashable, ...]
    # The own preferences of those of the people who gave any.
    lists: Mapping[Hashable, PreferenceGraph] = field(default_factory=dict)
    entitlement: Mapping[Hashable, Entitlement] = field(default_factory=dict)
    advance: Mapping[Hashable, Figure] = field(default_factory=dict)
    unwanted: str = "share"
    objective: Objective = "max"
    rules: Rules = field(default_factory=Rules)
    # A percentage of an even share of the values, or None for the default.
    within: Figure | None = None
    kept: Mapping[Hashable, list[Hashable]] | None = None
    minimal: bool = False
    # The fingerprint leaves out the rest.
    at_most: Figure | None = None
    seed: int = 0
    title: str = ""
    note: str = ""
    show_lists: bool = False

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
        common = self.preferences.common
        judges = [self.lists[person] for person in self.people] if common is None else common
        return make_problem(self.preferences.names, self.people, judges, self.objective, self.rules)

    def aims(self, problem: Problem | None = None) -> Aims:
        """What chooses among optimal divisions, for the problem or for one with other seats."""
        return make_aims(problem or self.problem, self.values, self.within, self.lists, self.kept)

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
            lists={str(person): digest_of(graph) for person, graph in self.lists.items()},
            values=self.values and [_exact(self.values), self.currency, str(Fraction(within))],
            weights=_exact({item: weight for item, weight in rules.weights.items() if weight != 1}),
            rules=sorted(conditions),
            objective=self.objective,
            minimal=self.minimal,
            places=_exact({item: count for item, count in self.places.items() if count != 1}),
            ties=self.ties == "either"
            and [
                common and digest_of_ties(common),
                {str(person): digest_of_ties(graph) for person, graph in self.lists.items()},
            ],
            entitlement=_exact(dict(zip(self.people, self.proportions, strict=False))),
            advance=_exact({who: amount for who, amount in self.advance.items() if amount}),
            unwanted=self.unwanted == "leave",
            kept=self.kept
            and {str(who): sorted(texts(had)) for who, had in self.kept.items() if had},
        )


def _exact(amounts: Mapping[Hashable, Figure]) -> dict[str, tuple[int, int]]:
    return {str(item): amount.as_integer_ratio() for item, amount in amounts.items()}
