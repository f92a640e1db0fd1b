"""The proportions in which people are entitled: plain numbers, or parts of the whole."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure, as_figure
from fairposet.common.notices import listing, option, quoted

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
