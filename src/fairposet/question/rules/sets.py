"""The rules about two or more items, whoever holds them: `--together` and `--apart`."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any, Self

from fairposet.common.errors import InputError, is_collection
from fairposet.common.notices import option, quoted
from fairposet.common.words import item_name, joined
from fairposet.question.matching import Matcher
from fairposet.question.rules.constraints import NOBODY, Constraints
from fairposet.question.rules.rule import Division, Holdings, Rule, Shortcut

_MOST_COMMAS_IN_A_NAME = 8
_NAMED = 12


class SetRule(Rule):
    metavar = "A,B"
    parts = ("items",)
    shortcuts = Shortcut.COMPILED | Shortcut.INTERCHANGEABLE | Shortcut.SHALLOW

    @staticmethod
    def listed(items: Sequence[Any], name: Callable[[Any], str] = item_name) -> str:
        return joined(list(map(name, items[:_NAMED])), len(items))

    @classmethod
    def parse(cls, text: str, items: Matcher) -> Self:
        """Items between commas. A name may hold commas itself: the longest that is known wins."""
        pieces, found, start = text.split(","), list[Hashable](), 0
        while start < len(pieces):
            ends = range(min(len(pieces), start + _MOST_COMMAS_IN_A_NAME + 1), start, -1)
            spellings = ((end, name) for end in ends for name in _spellings(pieces[start:end]))
            known = (spelling for spelling in spellings if items.candidates(spelling[1]))
            start, name = next(known, (start + 1, pieces[start].strip()))
            if name:
                found.append(name)
        return cls(items=tuple(found))

    @classmethod
    def from_argument(cls, argument: Any) -> list[Self]:
        sets: list[Any] = list(argument) if _is_list(argument) else [None]
        if not all(map(_is_list, sets)):
            raise InputError(f"{cls.key} must be a list of lists of items, such as [['a', 'b']]")
        sets = [sorted(one, key=str) if isinstance(one, set | frozenset) else one for one in sets]
        return [cls(items=tuple(items)) for items in sets]

    @classmethod
    def to_argument(cls, rules: Sequence[Self]) -> Any:
        return tuple(rule.items for rule in rules)

    def without(self, people: Set[Any], items: Set[Any]) -> Self | None:
        left = tuple(item for item in self.items if item not in items)
        return replace(self, items=left) if len(left) > 1 else None

    def resolved(self, people: Matcher, items: Matcher) -> list[Self]:
        place = option(self.key)
        ids = tuple(dict.fromkeys(items.require(item, place) for item in self.items))
        if len(ids) < 2:
            raise InputError(
                f"{place} is {quoted(self.typed())}; name two or more different items, "
                "with commas between them"
            )
        return [type(self)(items=ids)]


class Together(SetRule):
    key = "together"
    help = "these items go to one person, or all to nobody; may be repeated"
    label = "Keep together"

    def sentence(self) -> str:
        return f"{self.listed(self.items)} must stay together"

    def violations(self, division: Division) -> Iterator[str]:
        if len({int(division.holder[item]) for item in self.items}) > 1:
            yield f"{self.listed(self.items, division.item)} must stay together, but are split up"

    def add_to_model(self, model: Any, holdings: Holdings) -> None:
        for person in holdings.people:
            for item in self.items[1:]:
                model.add(holdings.has(person, item) == holdings.has(person, self.items[0]))

    def compile(self, constraints: Constraints) -> None:
        constraints.together.append(self.items)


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

    def compile(self, constraints: Constraints) -> None:
        constraints.apart.append(self.items)


def _spellings(pieces: list[str]) -> tuple[str, ...]:
    whole = ",".join(pieces)
    bare = whole.strip()
    is_quoted = len(bare) > 1 and bare[0] == bare[-1] == '"'
    return (whole, bare, bare[1:-1].replace('""', '"')) if is_quoted else (whole, bare)


def _is_list(argument: object) -> bool:
    return is_collection(argument) and not isinstance(argument, Mapping)
