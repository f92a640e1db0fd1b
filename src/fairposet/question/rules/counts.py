"""The rules that give people a number: `--max-items`, `--min-items` and `--shares`."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, quoted
from fairposet.common.words import counted, joined, person_name
from fairposet.native.arrays import Flags
from fairposet.question.matching import Matcher
from fairposet.question.people import typed_person
from fairposet.question.rules.constraints import Constraints
from fairposet.question.rules.rule import Division, Holdings, Rule, Shortcut


def _person_and_count(text: str, flag: str, example: str) -> tuple[str, int]:
    """From `Ann=2`, or with an empty name from `2`."""
    name, sign, number = text.rpartition("=")
    if re.search(r"=\s*[0-9]+\s*[,;]", name):
        raise InputError(f"{flag} is {quoted(text)}; repeat the flag for each person")
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", number) or (sign and not name.strip()):
        raise InputError(f"{flag} is {quoted(text)}; it needs a whole number, as in {example}")
    return typed_person(name), int(number)


class LimitRule(Rule):
    """A number of items for one person or, with `others`, for all but those in `people`.

    The argument is a number, or a mapping from people to numbers in which the key None stands for
    the others, and the number None for no limit.
    """

    metavar = "[PERSON=]N"
    parts = ("anyone", "count")
    # Whether a size is within a count.
    allows: ClassVar[Callable[..., Any]]

    def applies_to(self, person_count: int) -> Flags:
        applies = np.full(person_count, self.others)
        applies[list(self.people)] = not self.others
        return applies

    def without(self, people: Set[Any], items: Set[Any]) -> Self | None:
        if not self.others:
            return super().without(people, items)
        return replace(self, people=tuple(name for name in self.people if name not in people))

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        example = "3 for everyone, or Ann=3 for one person"
        person, count = _person_and_count(text, option(cls.key), example)
        return cls((person,) if person else (), count=count)

    @classmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        limits = argument if isinstance(argument, Mapping) else {None: argument}
        named = tuple(person for person in limits if person is not None)
        rules = [
            cls((person,), count=whole_number(count, f"{option(cls.key)} for {quoted(person)}"))
            for person in named
            if (count := limits[person]) is not None
        ]
        if (plain := limits.get(None)) is not None:
            rules.append(cls(named, count=whole_number(plain, option(cls.key)), others=True))
        return rules

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        limits: dict[Any, int | None] = {}
        for rule in rules:
            if rule.others or not rule.people:
                limits = dict.fromkeys(rule.people) | limits | {None: rule.count}
            else:
                limits[rule.people[0]] = rule.count
        return limits if limits.keys() - {None} else limits.get(None)

    def violations(self, division: Division) -> Iterator[str]:
        sizes = division.sizes
        is_broken = self.applies_to(len(sizes)) & ~self.allows(sizes, self.count)
        for person in np.flatnonzero(is_broken).tolist():
            gets = f"{division.person(person)} gets {counted(int(sizes[person]), 'item')}"
            yield f"{gets}, but {self.label} {self.count:,}"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in np.flatnonzero(self.applies_to(len(holdings.people))).tolist():
            model.add(self.allows(holdings.size(person), min(self.count, 2**31)))

    def keeps(self, item_count: int) -> Shortcut:
        if self.allows(0, self.count) and self.allows(item_count, self.count):
            return Shortcut.ALL
        is_for_everyone = self.others and not self.people
        return Shortcut.COMPILED | (Shortcut.INTERCHANGEABLE if is_for_everyone else Shortcut.NONE)


class MaxItems(LimitRule):
    key = "max_items"
    help = "nobody gets more than N items, or this person does not; may be repeated"
    label = "may get at most"
    allows = staticmethod(operator.le)

    def sentence(self) -> str:
        names, items = joined(list(map(person_name, self.people))), counted(self.count, "item")
        if not self.others:
            return f"{names} may get at most {items}"
        return f"Nobody{f' other than {names}' if names else ''} may get more than {items}"

    def compile(self, constraints: Constraints) -> None:
        most = min(self.count, constraints.item_count)
        constraints.max_items[self.applies_to(constraints.person_count)] = most


class MinItems(LimitRule):
    key = "min_items"
    help = "everybody gets at least N items, or this person does; may be repeated"
    label = "must get at least"
    allows = staticmethod(operator.ge)

    def sentence(self) -> str:
        who = joined(list(map(person_name, self.people)))
        if self.others:
            who = f"Everyone other than {who}" if who else "Everyone"
        return f"{who} must get at least {counted(self.count, 'item')}"

    def compile(self, constraints: Constraints) -> None:
        # One more than there are items is as far out of reach as any larger number.
        least = min(self.count, constraints.item_count + 1)
        constraints.min_items[self.applies_to(constraints.person_count)] = least


class Shares(Rule):
    """A person counts as several. That gives them more seats, and forbids nothing."""

    key = "shares"
    metavar = "PERSON=N"
    help = "this person counts as N, and gets all their bundles; may be repeated"
    label = "has this many shares:"
    parts = ("person", "count")
    shortcuts = Shortcut.ALL

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        person, count = _person_and_count(text, flag := option("shares"), "Ann=2")
        if not person:
            raise InputError(f"{flag} is {quoted(text)}; write it as PERSON=N, such as Ann=2")
        return cls((person,), count=count)

    @classmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        if not isinstance(argument, Mapping):
            raise InputError("shares must map people to whole numbers, such as {'Ann': 2}")
        return [
            cls((person,), count=whole_number(count, f"{option('shares')} for {quoted(person)}", 1))
            for person, count in argument.items()
        ]

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        return {rule.people[0]: rule.count for rule in rules}

    def sentence(self) -> str:
        return f"{person_name(self.people[0])} has {counted(self.count, 'share')}"

    def violations(self, division: Division) -> Iterator[str]:
        return iter(())

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        """The model has variables for each seat already."""

    def compile(self, constraints: Constraints) -> None:
        constraints.shares[self.people[0]] = min(self.count, 2**31)
