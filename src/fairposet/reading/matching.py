"""Finding the item that a typed name means."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property

from fairposet.common.errors import InputError, nearest_hint, quoted
from fairposet.question.orders.folding import fold, fold_all
from fairposet.question.orders.graph import Preferences
from fairposet.reading.spelling import listing, loose_keys, straightened


class NameMatcher:
    """Matches many typed names against known ones: exactly, or else in any spelling."""

    def __init__(self, known: Iterable[Hashable], kind: str = "item") -> None:
        self._by_text = {str(name): name for name in known}
        self._kind = kind

    @classmethod
    def of_items(cls, preferences: Preferences) -> "NameMatcher":
        graphs = preferences.values() if isinstance(preferences, Mapping) else [preferences]
        return cls(item for graph in graphs for item in graph.items)

    def known(self) -> Iterable[tuple[str, Hashable]]:
        """Each name, with its text before it."""
        return self._by_text.items()

    def has_exactly(self, typed: str) -> bool:
        return typed in self._by_text

    def candidates(self, typed: str) -> list[Hashable]:
        if typed in self._by_text:
            return [self._by_text[typed]]
        return self._by_key.get(fold(typed)) or self._by_straight_key.get(
            fold(straightened(typed)), []
        )

    def match(self, typed: str, place: str) -> Hashable:
        """The one name that is meant. `place` starts the error if there is none, or several."""
        found = self.candidates(typed)
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{place}: {quoted(typed)} may be {listing(found)}; spell it exactly")
        hint = nearest_hint(typed, self._by_text)
        raise InputError(f"{place}: there is no {self._kind} {quoted(typed)}{hint}")

    @cached_property
    def _by_key(self) -> dict[str, list[Hashable]]:
        return self._grouped(fold_all(list(self._by_text)))

    @cached_property
    def _by_straight_key(self) -> dict[str, list[Hashable]]:
        return self._grouped(loose_keys(list(self._by_text)))

    def _grouped(self, keys: list[str]) -> dict[str, list[Hashable]]:
        by_key: dict[str, list[Hashable]] = {}
        for key, name in zip(keys, self._by_text.values(), strict=True):
            by_key.setdefault(key, []).append(name)
        return by_key
