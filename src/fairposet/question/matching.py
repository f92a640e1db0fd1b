"""Which known name a given one means. Every front end, reader and report matches names here."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import count
from typing import Any

from fairposet.common.errors import InputError, nearest_hint
from fairposet.common.notices import Notice, listing, quoted

# Soft hyphens, zero-width spaces and direction marks come along with pasted text.
INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"
_INVISIBLE_MARK = re.compile(f"[{INVISIBLE}]")
# What a word processor makes of the keyboard's apostrophe, quote and hyphen.
_TYPOGRAPHIC = {
    **dict.fromkeys("’‘ʼ´", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‐‑–—", "-"),
}
_MOST_COMPARED_FOR_SLIPS = 200
# Of some names, texts that are equal for two spellings of one.
Keys = Callable[[list[str]], list[str]]


def fold(text: str) -> str:
    """The form in which all spellings of a name are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _INVISIBLE_MARK.sub("", text))
        text = unicodedata.normalize("NFKC", text.casefold())
    return " ".join(text.lower().split())


def fold_joined(joined: str) -> str:
    """`fold` of each of some names that zero characters part."""
    folded = fold(joined)
    return folded.replace(" \0", "\0").replace("\0 ", "\0") if " " in folded else folded


def fold_all(names: list[str]) -> list[str]:
    """`fold` of each name, in one pass over their joined text; `names` itself if none changes."""
    joined = "\0".join(names)
    folded = fold_joined(joined)
    if folded == joined:
        return names
    keys = folded.split("\0")
    return keys if len(keys) == len(names) else [fold(name) for name in names]


def straightened(text: str) -> str:
    """The text with a keyboard's apostrophes, quotes and hyphens."""
    for mark, plain in () if text.isascii() else _TYPOGRAPHIC.items():
        text = text.replace(mark, plain)
    return text


def loose_keys(names: list[str]) -> list[str]:
    """`fold_all`, with curly apostrophes, quotes and dashes as good as straight ones."""
    joined = "\0".join(names)
    is_plain = joined.isascii() or straightened(joined) == joined
    return fold_all(names if is_plain else list(map(straightened, names)))


class Matcher:
    """Finds a name as it is, then by its text, then in any case, spacing or kind of apostrophe.

    A name's number is its place in `labels`. Nothing is indexed until it is looked for.
    """

    def __init__(self, labels: Sequence[Hashable], noun: str = "item") -> None:
        self.labels, self._noun = labels, noun

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, number: int) -> Hashable:
        return self.labels[number]

    @cached_property
    def ids(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, count()))

    @cached_property
    def _by_text(self) -> dict[str, int]:
        by_text: dict[str, int] = {}
        for label, number in self.ids.items():
            if not isinstance(label, str):
                by_text[str(label)] = -1 if str(label) in by_text else number
        return by_text

    def find(self, name: Hashable) -> int:
        """The number of just this name or of its text, as a stored file has it, or else -1."""
        try:
            found = self.ids.get(name, -1)
        except TypeError:
            return -1
        return found if found >= 0 else self._by_text.get(str(name), self.ids.get(str(name), -1))

    def candidates(self, name: Hashable) -> list[Hashable]:
        """The known names that fit best."""
        if (found := self.find(name)) >= 0:
            return [self[found]]
        text = str(name)
        alike = self._by_key.get(fold(straightened(text)), [])
        return [label for label in alike if fold(str(label)) == fold(text)] or alike

    def match(self, name: Hashable, place: str) -> Hashable:
        """The one name that is meant. `place` starts the error if there is none, or several."""
        found = self.candidates(name)
        if len(found) == 1:
            return found[0]
        if found:
            problem = f"{quoted(name)} may be {listing(found)}; spell it exactly"
        else:
            problem = f"there is no {self._noun} {quoted(name)}{nearest_hint(name, self.labels)}"
        raise InputError(Notice(f"{place}: {problem}", f"unknown {self._noun}", [name, *found]))

    def require(self, name: Hashable, place: str) -> int:
        """The number of the one name that is meant."""
        return found if (found := self.find(name)) >= 0 else self.find(self.match(name, place))

    def paired(
        self, names: Iterable[Hashable], keys: Keys = loose_keys
    ) -> dict[Hashable, Hashable]:
        """The known name for each that has one. Spellings may differ if one pairing remains."""
        numbers = {name: self.find(name) for name in names}
        pairs = {name: self[number] for name, number in numbers.items() if number >= 0}
        if lost := [name for name in numbers if name not in pairs]:
            taken = set(pairs.values())
            spare = [label for label in self.labels if label not in taken]
            wanted, offered = (keys(list(map(str, each))) for each in (lost, spare))
            mentions, known = Counter([*wanted, *offered]), dict(zip(offered, spare, strict=True))
            for name, key in zip(lost, wanted, strict=True):
                if key in known and mentions[key] == 2:
                    pairs[name] = known[key]
        return pairs

    @cached_property
    def _by_key(self) -> dict[str, list[Hashable]]:
        by_key: dict[str, list[Hashable]] = {}
        for key, label in zip(loose_keys(list(map(str, self.ids))), self.ids, strict=True):
            by_key.setdefault(key, []).append(label)
        return by_key


def likely_slip(names: Collection[Hashable], known: Collection[Hashable]) -> tuple[Any, Any] | None:
    """One of `names` and the known name that it probably misspells. Other numbers are no slip."""
    if not names or max(len(names), len(known)) > _MOST_COMPARED_FOR_SLIPS:
        return None
    from difflib import get_close_matches

    def stem(key: str) -> str:
        return re.sub(r"\d+| \w$", "", key)

    by_key = {fold(str(name))[:80]: name for name in known}
    for name in names:
        key = fold(str(name))[:80]
        others = [other for other in by_key if stem(other) != stem(key)]
        if close := get_close_matches(key, others, 1, 0.75):
            return name, by_key[close[0]]
    return None
