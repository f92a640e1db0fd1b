"""The errors that bad input raises, and what goes into them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeGuard

from fairposet.common.notices import Notice, quoted

_LISTED_IN_A_CYCLE = 12


class InputError(ValueError):
    """The input or an option is wrong. The message names the place and the way out."""

    def __init__(self, message: object = "", *details: object) -> None:
        self.notice = message if isinstance(message, Notice) else Notice(str(message))
        super().__init__(self.notice, *details)


class CycleError(InputError):
    """Each of `items` is better than the next, and the last is better than the first.

    `arcs` holds the position in the input of each of those comparisons.
    """

    def __init__(self, items: Sequence[Hashable], arcs: Sequence[int], message: str = "") -> None:
        self.items, self.arcs = tuple(items), tuple(arcs)
        plain = "the preferences form a cycle: {}; remove one of these pairs"
        super().__init__(message or plain.format(describe_cycle(items)))

    def __reduce__(self) -> tuple[type["CycleError"], tuple[object, ...]]:
        return type(self), (self.items, self.arcs, self.notice)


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
    way_out = f'in the fairposet folder, run: pip install ".[{extra}]"'
    return InputError(f"{feature} needs the '{extra}' extra; {way_out}")


def is_collection(argument: object) -> TypeGuard[Iterable[Any]]:
    """Whether it lists things. A text would be taken for a list of letters."""
    return isinstance(argument, Iterable) and not isinstance(argument, str | bytes)
