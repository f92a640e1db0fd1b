"""How names, figures and lists are written, in every output."""

from collections.abc import Hashable, Sequence
from decimal import Decimal

from fairposet.common.figures import Figure
from fairposet.common.notices import printable

_LONGEST_NAME = 120
# XML cannot hold these two, although they are not control characters.
_NONCHARACTERS = {0xFFFE: "\\ufffe", 0xFFFF: "\\uffff"}


def shown(name: Hashable) -> str:
    """A name on one line, safe to put in a terminal or to escape for a page."""
    text = str(name)
    if len(text) > _LONGEST_NAME:
        text = text[:_LONGEST_NAME] + "…"
    return printable(text).translate(_NONCHARACTERS)


def shown_lines(text: str) -> list[str]:
    """The lines of a title or a note, as safe as `shown` makes a name, but never shortened."""
    lines = (printable(line.expandtabs(1)).translate(_NONCHARACTERS) for line in text.splitlines())
    return [line.strip() for line in lines if line.strip()]


def item_name(item: Hashable) -> str:
    """An item as lists show it: in quotes, if it could be taken for several or for none."""
    text = shown(item)
    unclear = "," in text and isinstance(item, str)
    return f'"{text}"' if unclear or not text or text != text.strip() else text


def person_name(agent: Hashable) -> str:
    """A person as sentences name them. A bare number would read as a figure."""
    text = shown(agent)
    return f"Person {text}" if text.isdecimal() else text


def number(figure: Figure) -> str:
    if isinstance(figure, Decimal):
        digits = f"{figure:,f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return f"{figure:,}"


def money(amount: Figure, currency: str, places: int = 0) -> str:
    """The amount in place of the `{}` in `currency`, with at least `places` decimals."""
    whole, _, fraction = number(amount).removeprefix("-").partition(".")
    fraction = fraction and fraction.ljust(2, "0")
    # The currency comes from a file, so it is never used as a format string.
    before, _, after = currency.partition("{}")
    digits = f"{whole}.{fraction.ljust(places, '0')}".rstrip(".")
    return f"{'-' * (amount < 0)}{shown(before)}{digits}{shown(after)}"


def ordinal(place: int) -> str:
    ending = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10)
    return f"{place:,}{ending or 'th'}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"1 {one}" if count == 1 else f"{count:,} {many or one + 's'}"


def people(count: int) -> str:
    return counted(count, "person", "people")


def joined(texts: Sequence[str], total: int | None = None, last: str = "and") -> str:
    """'a, b and c', or 'a, b and 7 more' when the texts are the first of `total`."""
    left_out = 0 if total is None else total - len(texts)
    parts = [*texts, f"{left_out:,} more"] if left_out else texts
    return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def item_list(items: Sequence[Hashable], most: int, last: str = "and") -> str:
    return joined([item_name(item) for item in items[:most]], len(items), last)


def person_list(persons: Sequence[Hashable], most: int, last: str = "and") -> str:
    return joined([person_name(person) for person in persons[:most]], len(persons), last)


def stopped(sentence: str) -> str:
    """The sentence with one full stop at the end, also after a name such as 'Ben B.'."""
    return sentence if sentence.endswith(".") else f"{sentence}."


def with_rest(lines: Sequence[str], total: int) -> list[str]:
    """The first lines of a list, and a last one that counts the others, if there are any."""
    return [*lines, f"and {total - len(lines):,} more"] if total > len(lines) else list(lines)
