"""What the program has to say about its input, as data that each front end words in its own terms.

A message names an option through `option`, and a user's text through `quoted`. That spells out
control characters, so no text of theirs can pass for an option.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Self

# Joiners shape emoji and several scripts; every other invisible mark could disguise a name.
_HARMLESS_MARKS = "\u200c\u200d"
_UNSAFE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})
_OPTION = re.compile("\x02([a-z_]+)([^\x02\x03]*)\x03")
_SWITCHES = {None: "", True: "+", False: "-"}
_SWITCHED = {mark: value for value, mark in _SWITCHES.items()}


class Option(NamedTuple):
    """An argument of `read` or `solve`, and perhaps the value to give it."""

    name: str
    value: str | bool | None = None


def option(name: str, value: str | bool | None = None) -> str:
    """The mark that stands for an option within a message."""
    setting = f"={printable(value)}" if isinstance(value, str) else _SWITCHES[value]
    return f"\x02{name}{setting}\x03"


def as_argument(option: Option) -> str:
    name, value = option
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


def as_flag(option: Option) -> str:
    name, value = option.name.replace("_", "-"), option.value
    if isinstance(value, str):
        gap = "=" if value.startswith("-") else " "
        if re.fullmatch(r"-?[^\W_]+(?::[A-Z]+)?", value):
            return f"--{name}{gap}{value}"
        from shlex import quote

        is_special = re.search(r'["$`!\\]', value)
        return f"--{name}{gap}" + (quote(value) if is_special else f'"{value}"')
    return f"--no-{name}" if value is False else f"--{name}"


class Reading(NamedTuple):
    """A way to read a table: the arguments of `read` that state it, and what it then gives."""

    options: Mapping[str, Any]
    sample: str = ""

    @property
    def flags(self) -> str:
        """The options, marked as in a message."""
        return " ".join(
            option(name, each if isinstance(each, bool) else str(each))
            for name, value in self.options.items()
            for each in (value if isinstance(value, list) else [value])
        )


class Notice(str):
    """A message, which as text is in the words of the Python interface.

    `kind` and `names` say what does not fit, where a front end could offer more than words.
    """

    message: str
    kind: str
    names: tuple[Hashable, ...]
    line: int | None
    # The ways to read a table whose layout is unclear.
    readings: tuple[Reading, ...] = ()

    def __new__(
        cls, message: str, kind: str = "", names: Iterable[Hashable] = (), line: int | None = None
    ) -> Self:
        notice = super().__new__(cls, _worded(message, as_argument))
        notice.message, notice.kind, notice.names, notice.line = message, kind, tuple(names), line
        return notice

    @property
    def ways_out(self) -> list[Option]:
        return list(map(_option_in, _OPTION.finditer(self.message)))

    def worded(self, spell: Callable[[Option], str]) -> str:
        return _worded(self.message, spell)


def _worded(message: str, spell: Callable[[Option], str]) -> str:
    return _OPTION.sub(lambda mark: spell(_option_in(mark)), message)


def _option_in(mark: re.Match[str]) -> Option:
    return Option(mark[1], _SWITCHED.get(mark[2], mark[2][1:]))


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


def listing(names: Iterable[object], most: int = 12) -> str:
    """Names as a message lists them."""
    every = list(names)
    shown = ", ".join(quoted(name, 40) for name in every[:most])
    return f"{shown} and {len(every) - most:,} more" if len(every) > most else shown
