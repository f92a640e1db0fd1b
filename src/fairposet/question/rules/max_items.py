"""`--max-items`: a person, or everyone, gets at most so many items."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairposet.common.words import counted, joined, person_name
from fairposet.question.rules.constraints import Builder
from fairposet.question.rules.rule import Division, Holdings, Shortcut
from fairposet.question.rules.shapes import LimitRule


class MaxItems(LimitRule):
    key = "max_items"
    help = "nobody gets more than N items, or this person does not; may be repeated"
    label = "may get at most"

    def sentence(self) -> str:
        names, items = joined(list(map(person_name, self.people))), counted(self.count, "item")
        if not self.others:
            return f"{names} may get at most {items}"
        return f"Nobody{f' other than {names}' if names else ''} may get more than {items}"

    def violations(self, division: Division) -> Iterator[str]:
        sizes = division.sizes
        for person in np.flatnonzero(self.applies_to(len(sizes)) & (sizes > self.count)).tolist():
            gets = f"{division.person(person)} gets {counted(int(sizes[person]), 'item')}"
            yield f"{gets}, but may get at most {self.count:,}"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in np.flatnonzero(self.applies_to(len(holdings.people))).tolist():
            model.add(holdings.size(person) <= min(self.count, 2**31))

    def compile(self, builder: Builder) -> None:
        builder.max_items[self.applies_to(len(builder.max_items))] = min(
            self.count, builder.item_count
        )

    def keeps(self, item_count: int) -> Shortcut:
        if self.count >= item_count:
            return Shortcut.ALL
        same_for_all = Shortcut.INTERCHANGEABLE if self.is_for_everyone else Shortcut.NONE
        return Shortcut.COMPILED | same_for_all
