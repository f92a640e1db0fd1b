"""`--forbid`: a person must not get an item."""

from collections.abc import Iterator
from typing import Any

from fairposet.common.words import item_name, person_name
from fairposet.question.rules.constraints import Builder
from fairposet.question.rules.rule import Division, Holdings, Shortcut
from fairposet.question.rules.shapes import PairRule


class Forbid(PairRule):
    key = "forbid"
    help = "bar an item; may be repeated"
    label = "must not get"

    def sentence(self) -> str:
        return f"{person_name(self.people[0])} must not get {item_name(self.items[0])}"

    def violations(self, division: Division) -> Iterator[str]:
        [person], [item] = self.people, self.items
        if division.holder[item] == person:
            yield f"{division.person(person)} must not get {division.item(item)}, but does"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        model.add(holdings.has(self.people[0], self.items[0]) == 0)

    def compile(self, builder: Builder) -> None:
        builder.bans.add((self.people[0], self.items[0]))

    def keeps(self, item_count: int) -> Shortcut:
        return Shortcut.COMPILED | Shortcut.SHALLOW
