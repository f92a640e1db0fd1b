"""`--together`: some items go to one person, or all to nobody."""

from collections.abc import Iterator
from typing import Any

from fairposet.question.rules.constraints import Builder
from fairposet.question.rules.rule import Division, Holdings, Shortcut
from fairposet.question.rules.shapes import SetRule


class Together(SetRule):
    key = "together"
    help = "these items go to one person, or all to nobody; may be repeated"
    label = "Keep together"

    def sentence(self) -> str:
        return f"{self.listed(self.items)} must stay together"

    def violations(self, division: Division) -> Iterator[str]:
        if len({int(division.holder[item]) for item in self.items}) > 1:
            names = self.listed(self.items, division.item)
            yield f"{names} must stay together, but are split up"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in holdings.people:
            for item in self.items[1:]:
                model.add(holdings.has(person, item) == holdings.has(person, self.items[0]))

    def compile(self, builder: Builder) -> None:
        builder.groups.append(self.items)

    def keeps(self, item_count: int) -> Shortcut:
        return Shortcut.COMPILED | Shortcut.INTERCHANGEABLE | Shortcut.SHALLOW
