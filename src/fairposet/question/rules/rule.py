"""What every rule must provide. docs/architecture.md has the recipe for a new one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from enum import Flag, auto
from functools import partial
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self

from fairposet.common.fields import field, texts
from fairposet.common.notices import option
from fairposet.native.arrays import Ints, Longs
from fairposet.question.matching import Matcher
from fairposet.question.rules.constraints import Constraints


class Shortcut(Flag):
    """What stays true of a problem under a rule."""

    NONE = 0
    # `compile` says all that the rule means. Without this, only CP-SAT may move an item.
    COMPILED = auto()
    # People can swap whole bundles.
    INTERCHANGEABLE = auto()
    # Items far down the order can be left out of the search, and dealt afterwards.
    SHALLOW = auto()
    # Anyone may hold anything.
    FREE_HAND = auto()
    ALL = COMPILED | INTERCHANGEABLE | SHALLOW | FREE_HAND


class Division(NamedTuple):
    """Who holds each item (negative for nobody), how many each holds, and the words for ids."""

    holder: Ints
    sizes: Longs
    person: Callable[[int], str]
    item: Callable[[int], str]


class Holdings(Protocol):
    """The variables of a CP-SAT model, as linear expressions for each person."""

    people: range

    def has(self, person: int, item: int) -> Any: ...
    def size(self, person: int) -> Any: ...


# What a form must ask for. "anyone" is a person, or a blank for everyone.
Part = Literal["person", "anyone", "item", "items", "count"]


@dataclass(frozen=True)
class Rule(ABC):
    """One condition. It holds users' names, or ids once it is part of a problem."""

    # The argument of `solve`. With dashes, it is the flag.
    key: ClassVar[str]
    metavar: ClassVar[str]
    help: ClassVar[str]
    # The words on the page, between the person and the items or the count.
    label: ClassVar[str]
    parts: ClassVar[tuple[Part, ...]]
    shortcuts: ClassVar[Shortcut] = Shortcut.NONE

    people: tuple[Any, ...] = ()
    items: tuple[Any, ...] = ()
    count: int = 0
    # Whether it is about everyone but its `people`.
    others: bool = False

    @classmethod
    def flag(cls) -> str:
        return "--" + cls.key.replace("_", "-")

    def mapped(self, person: Callable[[Any], Any], item: Callable[[Any], Any]) -> Self:
        """The same condition under other names or ids."""
        people, items = tuple(map(person, self.people)), tuple(map(item, self.items))
        return type(self)(people, items, self.count, self.others)

    def resolved(self, people: Matcher, items: Matcher) -> list[Self]:
        """The conditions in ids that this one stands for."""
        person, item = (partial(known.require, place=option(self.key)) for known in (people, items))
        return [self.mapped(person, item)]

    def without(self, people: Set[Any], items: Set[Any]) -> Self | None:
        """The condition once some people and items have gone, or None if it goes with them."""
        return self if people.isdisjoint(self.people) and items.isdisjoint(self.items) else None

    # Names: the command line, Python, the result file and sentences.

    @classmethod
    @abstractmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        """The rule that is typed after its flag."""

    @classmethod
    @abstractmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        """The rules in any form of the argument that `solve` accepts, other than None."""

    @classmethod
    @abstractmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        """The one form of the argument that results hold."""

    def to_entry(self) -> dict[str, Any]:
        """This condition among those that clash, in a result file."""
        people, items = texts(self.people), texts(self.items)
        entry: dict[str, Any] = {"rule": self.key}
        if people and not self.others:
            entry["agent"] = people[0]
        stated = {"item": items and items[0], "items": items, "count": self.count}
        entry |= {part: stated[part] for part in self.parts if part in stated}
        return entry | {"except": people} if people and self.others else entry

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        count = field(entry, "count", int) if "count" in cls.parts else 0
        if "items" in cls.parts:
            return cls(items=field(entry, "items", tuple[Hashable, ...]))
        if "anyone" in cls.parts and entry.get("agent") is None:
            return cls(field(entry, "except", tuple[Hashable, ...], ()), (), count, others=True)
        items = (field(entry, "item", str),) if "item" in cls.parts else ()
        return cls((field(entry, "agent", str),), items, count)

    def typed(self) -> str:
        """What follows the flag."""
        what = str(self.count) if "count" in self.parts else ",".join(texts(self.items))
        return f"{self.people[0]}={what}" if self.people and not self.others else what

    @abstractmethod
    def sentence(self) -> str: ...

    # Ids: judging and solving.

    @abstractmethod
    def violations(self, division: Division) -> Iterator[str]:
        """A sentence for each way in which the division breaks the rule."""

    @abstractmethod
    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        """Post the rule to a CP-SAT model."""

    def compile(self, constraints: Constraints) -> None:  # noqa: B027 - a rule need not compile
        """Enter the rule in the arrays that the searches read. It may enter less than it means."""

    def keeps(self, item_count: int) -> Shortcut:
        return self.shortcuts


def compile_rules(rules: Iterable[Rule], person_count: int, item_count: int) -> Constraints:
    constraints = Constraints(person_count, item_count)
    for rule in rules:
        rule.compile(constraints)
    return constraints


def shortcuts_kept(rules: Iterable[Rule], item_count: int) -> Shortcut:
    kept = Shortcut.ALL
    for shortcuts in {rule.keeps(item_count) for rule in rules}:
        kept &= shortcuts
    return kept
