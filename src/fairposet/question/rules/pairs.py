"""The rules about one person and one item: `--give` and `--forbid`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

from fairposet.common.errors import InputError
from fairposet.common.notices import option, quoted
from fairposet.common.words import item_name, person_name
from fairposet.question.matching import Matcher
from fairposet.question.people import typed_person
from fairposet.question.rules.constraints import Constraints
from fairposet.question.rules.rule import Division, Holdings, Rule, Shortcut


class PairRule(Rule):
    metavar = "PERSON=ITEM"
    parts = ("person", "item")
    shortcuts = Shortcut.COMPILED | Shortcut.SHALLOW
    # Whether the person is to hold the item.
    is_held: ClassVar[bool]

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        person, sign, item = text.partition("=")
        if not (sign and person.strip() and item):
            raise InputError(
                f"{option(cls.key)} is {quoted(text)}; write it as PERSON=ITEM, such as Ann=piano"
            )
        return cls((typed_person(person),), (item,))

    @classmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        if isinstance(argument, Mapping):
            several = (list, set, frozenset, range)
            return [
                cls((person,), (item,))
                for person, items in argument.items()
                for item in (items if isinstance(items, several) else [items])
            ]
        pairs = list(argument) if isinstance(argument, Iterable) else [argument]
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise InputError(
                f"{cls.key} must map people to lists of items, such as {{'Ann': ['piano']}}"
            )
        return [cls((person,), (item,)) for person, item in pairs]

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        return tuple((rule.people[0], rule.items[0]) for rule in rules)

    def resolved(self, people: Matcher, items: Matcher) -> list[Self]:
        # A tuple is one item if the graph has it, and otherwise a list of items.
        [named], place = self.items, option(self.key)
        several = named if isinstance(named, tuple) and items.find(named) < 0 else self.items
        return [
            type(self)((people.require(self.people[0], place),), (items.require(one, place),))
            for one in several
        ]

    def sentence(self) -> str:
        return f"{person_name(self.people[0])} {self.label} {item_name(self.items[0])}"

    def violations(self, division: Division) -> Iterator[str]:
        [person], [item] = self.people, self.items
        if bool(division.holder[item] == person) != self.is_held:
            fact = "does not" if self.is_held else "does"
            yield f"{division.person(person)} {self.label} {division.item(item)}, but {fact}"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        model.add(holdings.has(self.people[0], self.items[0]) == int(self.is_held))

    def compile(self, constraints: Constraints) -> None:
        pairs = constraints.promises if self.is_held else constraints.bans
        pairs.add((self.people[0], self.items[0]))


class Give(PairRule):
    key = "give"
    help = "promise an item; may be repeated"
    label = "must get"
    is_held = True


class Forbid(PairRule):
    key = "forbid"
    help = "bar an item; may be repeated"
    label = "must not get"
    is_held = False
