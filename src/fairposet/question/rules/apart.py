"""`--apart`: nobody gets two of some items."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from fairposet.question.rules.constraints import NOBODY, Builder
from fairposet.question.rules.rule import Division, Holdings, Shortcut
from fairposet.question.rules.shapes import SetRule


class Apart(SetRule):
    key = "apart"
    help = "nobody gets two of these items; may be repeated"
    label = "Keep apart"

    def sentence(self) -> str:
        how_many = "both" if len(self.items) == 2 else "two of"
        return f"Nobody may get {how_many} {self.listed(self.items)}"

    def violations(self, division: Division) -> Iterator[str]:
        held = defaultdict(list)
        for item in self.items:
            held[int(division.holder[item])].append(item)
        for person, items in held.items():
            if person != NOBODY and len(items) > 1:
                names = self.listed(items, division.item)
                yield f"{division.person(person)} gets {names}, which must be kept apart"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in holdings.people:
            model.add(sum(holdings.has(person, item) for item in self.items) <= 1)

    def compile(self, builder: Builder) -> None:
        builder.exclusive.append(self.items)

    def keeps(self, item_count: int) -> Shortcut:
        return Shortcut.COMPILED | Shortcut.INTERCHANGEABLE | Shortcut.SHALLOW
