"""`--shares`: a person counts as several, and gets a bundle for each.

It gives the person more seats and forbids nothing, so no division breaks it.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, quoted
from fairposet.common.words import counted, person_name
from fairposet.question.matching import Matcher
from fairposet.question.rules.constraints import Builder
from fairposet.question.rules.rule import Division, Holdings, Rule, Shortcut
from fairposet.question.rules.shapes import person_and_count


class Shares(Rule):
    key = "shares"
    metavar = "PERSON=N"
    help = "this person counts as N, and gets all their bundles; may be repeated"
    label = "has this many shares:"
    parts = ("person", "count")

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        person, count = person_and_count(text, option("shares"), "Ann=2")
        if not person:
            raise InputError(
                f"{option('shares')} is {quoted(text)}; write it as PERSON=N, such as Ann=2"
            )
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

    @classmethod
    def to_json(cls, rules: Sequence[Self]) -> dict[str, Any]:
        return {cls.key: {str(rule.people[0]): rule.count for rule in rules}} if rules else {}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Any:
        listed = fields.field(stored, cls.key, Mapping, {})
        return {person: fields.field(listed, person, int) for person in listed}

    def to_entry(self) -> dict[str, Any]:
        return {"agent": str(self.people[0]), "count": self.count}

    @classmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        return cls((fields.field(entry, "agent", str),), count=fields.field(entry, "count", int))

    def typed(self) -> str:
        return f"{self.people[0]}={self.count}"

    def sentence(self) -> str:
        return f"{person_name(self.people[0])} has {counted(self.count, 'share')}"

    def violations(self, division: Division) -> Iterator[str]:
        return iter(())

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        """The model has variables for each seat already."""

    def compile(self, builder: Builder) -> None:
        builder.shares[self.people[0]] = min(self.count, 2**31)

    def keeps(self, item_count: int) -> Shortcut:
        return Shortcut.ALL
