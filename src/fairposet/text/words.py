"""How names, figures and lists are written, in every output."""

from collections.abc import Hashable, Sequence
from decimal import Decimal

from fairposet.errors import printable
from fairposet.figures import Figure

_LONGEST_NAME = 120
# XML cannot hold these two, although they are not control characters.
_NONCHARACTERS = {0xFFFE: "\\ufffe", 0xFFFF: "\\uffff"}


def shown(name: Hashable) -> str:
    """A name on one line, safe to put in a terminal or to escape for a page."""
    text = str(name)
    if len(text) > _LONGEST_NAME:
        text = text[:_LONGEST_NAME] + "…"
    return printable(text).translate(_NONCHARACTERS)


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
