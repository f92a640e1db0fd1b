"""Exact numbers as users give them."""

from collections.abc import Callable, Container, Hashable
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, quoted

Figure = int | Decimal

_MOST_DIGITS = 30


class Amounts(dict[Hashable, Figure]):
    """Values or weights by item. In `currency`, `{}` stands for the number: `${}` or `{} €`."""

    currency = ""
    # From a table of their own: what its reader had to say, and the rows that name no item.
    notices: tuple[Notice, ...] = ()
    left_out: tuple[str, ...] = ()

    @classmethod
    def of(cls, amounts: Any, currency: str) -> "Amounts":
        made = cls(amounts)
        made.currency = currency
        return made

    def under(
        self, name: Callable[[Hashable], Hashable], without: Container[Hashable] = ()
    ) -> "Amounts":
        """The same amounts under other names."""
        kept = ((name(item), amount) for item, amount in self.items() if item not in without)
        return Amounts.of(kept, self.currency)


def as_figure(number: object, what: str, signed: bool = False) -> Figure:
    """A number, exactly; a float counts as the digits that it prints as."""
    if type(number) is int and 0 <= number < 10**_MOST_DIGITS:
        return number
    try:
        exact = Decimal(int(number) if isinstance(number, Integral) else str(number))
    except InvalidOperation:
        exact = Decimal("NaN")
    if isinstance(number, bool) or not exact.is_finite() or (exact < 0 and not signed):
        least = "" if signed else ", zero or more"
        raise InputError(f"{what} is {quoted(number)}; it must be a number{least}")
    if exact and abs(exact.adjusted()) > _MOST_DIGITS:
        raise InputError(f"{what} is {quoted(number)}, which has too many digits; round it")
    return int(exact) if exact == int(exact) else exact


def whole_number(number: object, what: str, least: int = 0) -> int:
    if isinstance(number, bool) or not isinstance(number, int | Integral) or int(number) < least:
        raise InputError(f"{what} is {quoted(number)}; it must be a whole number, {least} or more")
    return int(number)


def exact_amounts(amounts: Any, noun: str) -> dict[Hashable, Figure]:
    """Weights or values by item, from any mapping or series. A negative value is a debt."""
    if amounts is None:
        return {}
    if not hasattr(amounts, "items"):
        raise InputError(f"{noun}s must map items to numbers, such as {{'house': 10}}")
    return {
        item: amount
        if type(amount) is int and amount >= 0
        else as_figure(amount, f"the {noun} of {quoted(item)}", signed=noun == "value")
        for item, amount in amounts.items()
    }
