"""The parsing and storing that rules of the same shape share."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, quoted
from fairposet.common.words import item_name, joined
from fairposet.native.arrays import Flags
from fairposet.question.matching import Matcher
from fairposet.question.rules.rule import Rule

_MOST_COMMAS_IN_A_NAME = 8
_NAMED = 12


def typed_person(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())


def person_and_count(text: str, flag: str, example: str) -> tuple[str, int]:
    """From `Ann=2`, or with an empty name from `2`."""
    name, sign, number = text.rpartition("=")
    if re.search(r"=\s*[0-9]+\s*[,;]", name):
        raise InputError(f"{flag} is {quoted(text)}; repeat the flag for each person")
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", number) or (sign and not name.strip()):
        raise InputError(f"{flag} is {quoted(text)}; it needs a whole number, as in {example}")
    return typed_person(name), int(number)


def items_between_commas(text: str, items: Matcher) -> tuple[Hashable, ...]:
    """Items between commas. A name may hold commas itself: the longest that is known wins."""
    pieces, found, start = text.split(","), [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _MOST_COMMAS_IN_A_NAME + 1), start, -1)
        spellings = ((end, name) for end in ends for name in _spellings(pieces[start:end]))
        end, name = next(
            (known for known in spellings if items.candidates(known[1])),
            (start + 1, pieces[start].strip()),
        )
        if name:
            found.append(name)
        start = end
    return tuple(found)


def _spellings(pieces: list[str]) -> tuple[str, ...]:
    whole = ",".join(pieces)
    bare = whole.strip()
    is_quoted = len(bare) > 1 and bare[0] == bare[-1] == '"'
    return (whole, bare, bare[1:-1].replace('""', '"')) if is_quoted else (whole, bare)


class PairRule(Rule):
    """About one person and one item."""

    metavar = "PERSON=ITEM"
    parts = ("person", "item")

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
        several = (list, set, frozenset, range)
        if isinstance(argument, Mapping):
            pairs = [
                (person, item)
                for person, items in argument.items()
                for item in (items if isinstance(items, several) else [items])
            ]
        else:
            pairs = list(argument) if isinstance(argument, Iterable) else [argument]
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise InputError(
                f"{cls.key} must map people to lists of items, such as {{'Ann': ['piano']}}"
            )
        return [cls((person,), (item,)) for person, item in pairs]

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        return tuple((rule.people[0], rule.items[0]) for rule in rules)

    @classmethod
    def to_json(cls, rules: Sequence[Self]) -> dict[str, Any]:
        return {cls.key: [fields.texts(pair) for pair in cls.to_argument(rules)]}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Any:
        return [fields.names(pair, cls.key, 2) for pair in fields.field(stored, cls.key, list, [])]

    def to_entry(self) -> dict[str, Any]:
        return {"agent": str(self.people[0]), "item": str(self.items[0])}

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        return cls((fields.field(entry, "agent", str),), (fields.field(entry, "item", str),))

    def typed(self) -> str:
        return f"{self.people[0]}={self.items[0]}"

    def resolved(
        self, person: Callable[[Any], int], item: Callable[[Any], int], knows: Callable[[Any], bool]
    ) -> list[Self]:
        # A tuple is one item if the graph has it, and otherwise a list of items.
        [named] = self.items
        several = named if isinstance(named, tuple) and not knows(named) else self.items
        return [type(self)((person(self.people[0]),), (item(one),)) for one in several]


class SetRule(Rule):
    """About two or more items, whoever holds them."""

    metavar = "A,B"
    parts = ("items",)

    @staticmethod
    def listed(items: Sequence[Any], name: Callable[[Any], str] = item_name) -> str:
        return joined(list(map(name, items[:_NAMED])), len(items))

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        return cls(items=items_between_commas(text, items))

    @classmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        sets: list[Any] = list(argument) if _is_collection(argument) else [None]
        if not all(map(_is_collection, sets)):
            raise InputError(f"{cls.key} must be a list of lists of items, such as [['a', 'b']]")
        return [
            cls(
                items=tuple(sorted(items, key=str) if isinstance(items, set | frozenset) else items)
            )
            for items in sets
        ]

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        return tuple(rule.items for rule in rules)

    @classmethod
    def to_json(cls, rules: Sequence[Self]) -> dict[str, Any]:
        return {cls.key: [fields.texts(rule.items) for rule in rules]} if rules else {}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Any:
        return [fields.names(items, cls.key) for items in fields.field(stored, cls.key, list, [])]

    def to_entry(self) -> dict[str, Any]:
        return {"items": fields.texts(self.items)}

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        return cls(items=tuple(fields.names(entry.get("items"), "items")))

    def typed(self) -> str:
        return ",".join(fields.texts(self.items))

    def without(self, people: Set[Any], items: Set[Any]) -> Self | None:
        left = tuple(item for item in self.items if item not in items)
        return replace(self, items=left) if len(left) > 1 else None

    def resolved(
        self, person: Callable[[Any], int], item: Callable[[Any], int], knows: Callable[[Any], bool]
    ) -> list[Self]:
        ids = tuple(dict.fromkeys(map(item, self.items)))
        if len(ids) < 2:
            raise InputError(
                f"{option(self.key)} is {quoted(self.typed())}; name two or more different items, "
                "with commas between them"
            )
        return [type(self)(items=ids)]


def _is_collection(argument: object) -> bool:
    return isinstance(argument, Iterable) and not isinstance(argument, str | bytes | Mapping)


@dataclass(frozen=True)
class LimitRule(Rule):
    """A number of items for one person or, with `others`, for all but those in `people`.

    The argument is a number, or a mapping from people to numbers in which the key None stands for
    the others, and the number None for no limit.
    """

    metavar = "[PERSON=]N"
    parts = ("anyone", "count")

    others: bool = False

    def applies_to(self, person_count: int) -> Flags:
        applies = np.full(person_count, self.others)
        applies[list(self.people)] = not self.others
        return applies

    @property
    def is_for_everyone(self) -> bool:
        return self.others and not self.people

    def without(self, people: Set[Any], items: Set[Any]) -> Self | None:
        if not self.others:
            return super().without(people, items)
        return replace(self, people=tuple(name for name in self.people if name not in people))

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        example = "3 for everyone, or Ann=3 for one person"
        person, count = person_and_count(text, option(cls.key), example)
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

    @classmethod
    def json_keys(cls) -> tuple[str, ...]:
        return cls.key, f"{cls.key}_for"

    @classmethod
    def to_json(cls, rules: Sequence[Self]) -> dict[str, Any]:
        limits = cls.to_argument(rules)
        if not isinstance(limits, dict):
            return {cls.key: limits}
        plain = limits.pop(None, None)
        return {cls.key: plain, f"{cls.key}_for": {str(name): limits[name] for name in limits}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Any:
        named = fields.field(stored, f"{cls.key}_for", Mapping, {})
        limits = {person: fields.field(named, person, int, None) for person in named}
        return limits | {None: fields.field(stored, cls.key, int, None)}

    def to_entry(self) -> dict[str, Any]:
        if not self.others:
            return {"agent": str(self.people[0]), "count": self.count}
        return {"count": self.count} | (
            {"except": fields.texts(self.people)} if self.people else {}
        )

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        rule = cls(count=fields.field(entry, "count", int))
        if (person := fields.field(entry, "agent", str, None)) is not None:
            return replace(rule, people=(person,))
        exempt = fields.names(fields.field(entry, "except", list, []), "except")
        return replace(rule, people=tuple(exempt), others=True)

    def typed(self) -> str:
        return str(self.count) if self.others else f"{self.people[0]}={self.count}"
