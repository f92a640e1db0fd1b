"""The errors that bad input raises, and how they quote a user's text."""

import unicodedata
from collections.abc import Hashable, Iterable, Sequence

_LISTED_IN_A_CYCLE = 12
# Joiners shape emoji and several scripts; every other invisible mark could disguise a name.
_HARMLESS_MARKS = "\u200c\u200d"
_UNSAFE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


class InputError(ValueError):
    """The input or an option is wrong. The message names the place and the way out."""


class CycleError(InputError):
    """Each of `items` is better than the next, and the last is better than the first.

    `arcs` holds the position in the input of each of those comparisons.
    """

    def __init__(self, items: Sequence[Hashable], arcs: Sequence[int], message: str = "") -> None:
        self.items = tuple(items)
        self.arcs = tuple(arcs)
        super().__init__(
            message
            or f"the preferences form a cycle: {describe_cycle(items)}; remove one of these pairs"
        )

    def __reduce__(self) -> tuple[type["CycleError"], tuple[object, ...]]:
        return type(self), (self.items, self.arcs, str(self))


def printable(text: object) -> str:
    """The text on one line, with control characters spelled out so no terminal obeys them."""
    plain = str(text)
    if plain.isprintable():
        return plain
    return "".join(
        character.encode("unicode_escape").decode()
        if unicodedata.category(character) in _UNSAFE_CATEGORIES
        and character not in _HARMLESS_MARKS
        else character
        for character in plain
    )


def quoted(name: object, longest: int = 80) -> str:
    """A user's name as messages show it."""
    text = printable(name)
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}…'"


def describe_cycle(items: Sequence[Hashable]) -> str:
    shown = [quoted(item) for item in items[:_LISTED_IN_A_CYCLE]]
    if len(items) > len(shown):
        shown.append(f"… ({len(items) - len(shown):,} more)")
    return " > ".join([*shown, shown[0]])


def nearest_hint(name: object, known: Iterable[object]) -> str:
    """A clause that offers the known name closest to a mistyped one."""
    import difflib
    import heapq

    wanted = str(name).casefold()[:200]
    pieces = {wanted[start : start + 2] for start in range(len(wanted))}

    def shared_pieces(other: object) -> tuple[int, int]:
        text = str(other).casefold()
        return sum(piece in text for piece in pieces), -abs(len(text) - len(wanted))

    def likeness(other: object) -> float:
        return difflib.SequenceMatcher(None, wanted, str(other).casefold()[:200]).ratio()

    # difflib is too slow for a million names, so a cheap count shortlists them.
    shortlist = heapq.nlargest(200, known, key=shared_pieces)
    return f"; the nearest name is {quoted(max(shortlist, key=likeness))}" if shortlist else ""


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(
        f"{feature} needs the '{extra}' extra; in the fairposet folder, run: "
        f'pip install ".[{extra}]"'
    )
