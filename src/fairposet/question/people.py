"""Who takes part, as a count or as names, and in what proportions they are entitled."""

import math
import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from numbers import Integral

from fairposet.common.errors import InputError, is_collection
from fairposet.common.figures import Figure, as_figure
from fairposet.common.notices import listing, option, quoted
from fairposet.question.orders.limits import MAX_AGENTS, require_within

Agents = int | Iterable[Hashable] | None

_HEADINGS = r"(first |full )?names?|people|persons?|agents?|heirs?|who|staff|teams?|participants?"
_LIST_MARK = r"^([-*•·▪◦–]|[0-9]{1,3}[.)])\s+"
_JOINER = r"\s*(?:[,;]|\s(?:and|&)\s)\s*(?:(?:and|&)\s+)?"


def names_on_lines(text: str) -> tuple[list[str], bool]:
    """The names in a pasted column or row, and whether a heading stood above them."""
    lines = [line for line in text.lstrip("\ufeff").splitlines() if line.strip()]
    names = []
    for line in lines[0].split("\t") if len(lines) == 1 else lines:
        name = re.sub(_LIST_MARK, "", " ".join(line.split()).strip(",; "))
        if len(name) > 1 and name[0] == name[-1] == '"':
            name = name[1:-1].replace('""', '"').strip()
        if name:
            names.append(unicodedata.normalize("NFC", name))
    has_heading = len(names) > 1 and bool(re.fullmatch(f"({_HEADINGS}):?", names[0], re.IGNORECASE))
    return names[has_heading:], has_heading


def _is_column(text: str) -> bool:
    """Whether the text is a column of cells, or a row, which a spreadsheet pastes with tabs."""
    text = text.strip()
    return len(text.splitlines()) > 1 or ("\t" in text and "," not in text)


def doubtful_names(text: str) -> list[str] | None:
    """The people who are probably meant, if they are more than `parse_agents` finds."""
    found = parse_agents(text)
    if isinstance(found, int) or _is_column(text):
        return None
    meant = [part for name in found for part in re.split(_JOINER, f", {name}") if part]
    return meant if meant != found and len(meant) >= len(found) else None


def parse_agents(text: str) -> int | list[str]:
    """A count such as `3`, names such as `Ann, Bo, Cy`, or a name on each line."""
    if _is_column(text):
        return names_on_lines(text)[0]
    if re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[+-]?[0-9]*\.[.0-9]+\s*", text):
        raise InputError(
            f"{option('agents')} is {quoted(text)}; give a whole number, or names with commas"
        )
    names = [typed_person(name) for name in text.split(",")]
    return names if names[-1] else names[:-1]


def name_agents(agents: Agents) -> tuple[Hashable, ...]:
    if isinstance(agents, Integral) and not isinstance(agents, bool):
        require_within(int(agents), MAX_AGENTS, "people")
        people: tuple[Hashable, ...] = tuple(map(str, range(1, int(agents) + 1)))
    elif is_collection(agents):
        people = tuple(agents)
        require_within(len(people), MAX_AGENTS, "people")
        seen: set[str] = set()
        for person in people:
            if not isinstance(person, Hashable) or not str(person).strip():
                raise InputError(f"{quoted(person)} cannot name a person; give each a name")
            if str(person) in seen:
                raise InputError(f"{quoted(person)} is named twice; rename one of them")
            seen.add(str(person))
        if len(set(people)) < len(people):
            raise InputError("two people have equal names; rename one of them")
    else:
        raise InputError("say who the people are: a count such as 3, or a list of names")
    if not people:
        raise InputError("there must be at least one person; give a count such as 3, or names")
    return people


def typed_person(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())


# A number, or a part of the whole as text: "60%" or "1/3".
Entitlement = Figure | str

_PART = re.compile(r"(\d{1,15}(?:\.\d{1,15})?)\s*%|(\d{1,15})\s*/\s*([1-9]\d{0,14})")


def as_entitlement(stated: object, what: str) -> Entitlement:
    text = str(stated).strip()
    with suppress(InputError):
        entitlement = "".join(text.split()) if _PART.fullmatch(text) else as_figure(stated, what)
        if _amount(entitlement):
            return entitlement
    raise InputError(f"{what} is {quoted(stated)}; give a number above zero, as in 2, 60% or 1/3")


def _amount(entitlement: Entitlement) -> Fraction:
    text = str(entitlement)
    return Fraction(text[:-1]) / 100 if text.endswith("%") else Fraction(text)


def proportions(stated: Mapping[Hashable, Entitlement], people: Sequence[Hashable]) -> list[int]:
    """Each person's entitlement in lowest terms. Empty if all are equal."""
    if not stated:
        return []
    amounts, place = {who: _amount(one) for who, one in stated.items()}, option("entitlement")
    are_parts = {isinstance(one, str) for one in stated.values()}
    others = [who for who in people if who not in stated]
    rest = 1 - sum(amounts.values(), Fraction())
    if len(are_parts) > 1:
        raise InputError(f"{place} mixes parts of the whole with plain numbers; use one kind")
    if True in are_parts and (rest <= 0 if others else abs(rest) > Fraction(1, 50)):
        problem = f"leaves nothing for {listing(others, 5)}" if others else "is not the whole"
        raise InputError(
            f"{place} adds up to {float(100 - 100 * rest):g}%, which {problem}; correct the parts"
        )
    default = Fraction(rest, len(others)) if others and True in are_parts else Fraction(1)
    each = [amounts.get(who, default) for who in people]
    multiple = math.lcm(*(one.denominator for one in each))
    whole = [int(one * multiple) for one in each]
    divisor = math.gcd(*whole)
    return [one // divisor for one in whole] if len(set(whole)) > 1 else []
