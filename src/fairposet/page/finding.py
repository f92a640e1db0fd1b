"""Which thing or person someone means who types only part of a name, or misspells it."""

import re
from collections.abc import Hashable
from functools import cached_property

from fairposet.common.errors import InputError
from fairposet.common.notices import listing, quoted
from fairposet.question.matching import Matcher, fold, likely_slip

_MOST_OFFERED = 5
_FILLERS = frozenset({"the", "a", "an", "and", "of", "please", "my", "s"})


def _words(name: Hashable) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", fold(str(name)))) - _FILLERS


class Finder(Matcher):
    """The one matcher, which also has names to offer where it finds none."""

    @cached_property
    def _by_word(self) -> dict[str, list[Hashable]]:
        by_word: dict[str, list[Hashable]] = {}
        for label in self.labels:
            for word in _words(label):
                by_word.setdefault(word, []).append(label)
        return by_word

    def holding(self, name: str) -> list[Hashable]:
        """The known names that have every word of this one, as a Steinway piano has `piano`."""
        words = _words(name)
        rarest = min((self._by_word.get(word, []) for word in words), key=len, default=[])
        return [label for label in rarest if words <= _words(label)]

    def offers(self, name: str) -> list[Hashable]:
        """What may be meant, if anything: by spelling, by its words, or as a slip of the finger."""
        words = _words(name)
        sharing = (label for word in sorted(words) for label in self._by_word.get(word, [])[:100])
        found = (
            self.candidates(name)
            or self.holding(name)
            or [label for label in dict.fromkeys(sharing) if _words(label) <= words]
            or list(likely_slip([name], self.labels) or ())[1:]
        )
        return found[:_MOST_OFFERED]

    def one(self, name: str, place: str) -> Hashable:
        """The only name that fits, or else an error that starts with `place`."""
        found = self.candidates(name) or self.holding(name)
        if len(found) > 1:
            raise InputError(f"{place}: {quoted(name)} may be {listing(found, 5)}; type more of it")
        return found[0] if found else self.match(name, place)
