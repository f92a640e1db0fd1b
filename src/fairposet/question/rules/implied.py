"""The rules that places and `--unwanted leave` imply, and the stated rules put in places."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product
from typing import Any

from fairposet.question.rules.constraints import NOBODY, Constraints, merged
from fairposet.question.rules.rule import Division, Holdings, Rule
from fairposet.question.rules.sets import Apart, SetRule
from fairposet.question.stock import Stock


class Once(Apart):
    """The places of one thing."""

    def sentence(self) -> str:
        return f"Nobody may get {self.listed(self.items[:1])} twice"


class Withheld(SetRule):
    """Items that nobody may get."""

    key = "unwanted"

    def sentence(self) -> str:
        return f"No place is open in {self.listed(self.items)}"

    def violations(self, division: Division) -> Iterator[str]:
        for item in self.items:
            if (person := int(division.holder[item])) != NOBODY:
                yield f"{division.person(person)} gets {division.item(item)}, which must stay out"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person, item in product(holdings.people, self.items):
            model.add(holdings.has(person, item) == 0)

    def compile(self, constraints: Constraints) -> None:
        constraints.bans.update(product(range(constraints.person_count), self.items))


class Unwanted(Withheld):
    def sentence(self) -> str:
        return "What nobody listed stays out, to be sold or given away"


def with_implied(
    stated: Sequence[Rule], stock: Stock, closed: Sequence[int], unwanted: Sequence[int]
) -> tuple[Rule, ...]:
    """The rules in places. Things that stay together are paired off, place by place.

    A `closed` thing has no place. An `unwanted` one stays out unless it is promised, or must stay
    with one that is wanted.
    """
    if not (stock.extra or closed or unwanted):
        return tuple(stated)
    groups = merged([rule.items for rule in stated if rule.key == "together"])
    kits = {item: group for group in groups for item in group}
    promised = defaultdict[int, list[int]](list)
    for person, item in sorted((r.people[0], r.items[0]) for r in stated if r.key == "give"):
        promised[kits.get(item, (item,))[0]].append(person)
    rules: list[Rule] = [Once(items=tuple(places)) for places in stock.places.values()]
    for rule in stated:
        places = list(map(stock.places_of, rule.items))
        if rule.key == "give":
            turn = sorted({*promised[kits.get(rule.items[0], rule.items)[0]]}).index(*rule.people)
            sets: Iterable[Iterable[int]] = [[places[0][turn % len(places[0])]]]
        elif rule.key in ("together", "forbid"):
            sets = zip(*places, strict=False)
        else:
            sets = [chain(*places)]
        rules += [replace(rule, items=tuple(items)) for items in sets]
    shut = [place for item in closed for place in stock.places_of(item)]
    for places in ([*map(stock.places_of, group)] for group in groups):
        shut += [place for each in places for place in each[min(map(len, places)) :]]
    free = {item for item in unwanted if not promised[kits.get(item, (item,))[0]]}
    left = [item for item in sorted(free) if free.issuperset(kits.get(item, ()))]
    out = Withheld(items=tuple(shut)), Unwanted(items=tuple(chain(*map(stock.places_of, left))))
    return (*rules, *(rule for rule in out if rule.items))
