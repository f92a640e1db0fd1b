"""`--min-items`: a person, or everyone, gets at least so many items."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fairposet.common.words import counted, joined, person_name
from fairposet.question.rules.constraints import Builder
from fairposet.question.rules.rule import Division, Holdings, Shortcut
from fairposet.question.rules.shapes import LimitRule


class MinItems(LimitRule):
    key = "min_items"
    help = "everybody gets at least N items, or this person does; may be repeated"
    label = "must get at least"

    def sentence(self) -> str:
        who = joined(list(map(person_name, self.people)))
        if self.others:
            who = f"Everyone other than {who}" if who else "Everyone"
        return f"{who} must get at least {counted(self.count, 'item')}"

    def violations(self, division: Division) -> Iterator[str]:
        sizes = division.sizes
        for person in np.flatnonzero(self.applies_to(len(sizes)) & (sizes < self.count)).tolist():
            gets = f"{division.person(person)} gets {counted(int(sizes[person]), 'item')}"
            yield f"{gets}, but must get at least {self.count:,}"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in np.flatnonzero(self.applies_to(len(holdings.people))).tolist():
            model.add(holdings.size(person) >= min(self.count, 2**31))

    def compile(self, builder: Builder) -> None:
        # One more than there are items is as far out of reach as any larger number.
        least = min(self.count, builder.item_count + 1)
        builder.min_items[self.applies_to(len(builder.min_items))] = least

    def keeps(self, item_count: int) -> Shortcut:
        if not self.count:
            return Shortcut.ALL
        same_for_all = Shortcut.INTERCHANGEABLE if self.is_for_everyone else Shortcut.NONE
        return Shortcut.COMPILED | same_for_all
