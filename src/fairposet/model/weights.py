"""Exact weights: decimal figures outside, whole numbers of a common unit inside."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from fairposet.errors import InputError
from fairposet.figures import Figure
from fairposet.native.arrays import Longs
from fairposet.orders.names import Names

# Sums over all agents must stay clear of 64-bit overflow.
_MOST_UNITS = 2**60


@dataclass(frozen=True)
class Unit:
    """The largest amount that divides every weight: `multiple` / 10**`places`."""

    multiple: int = 1
    places: int = 0

    def figure(self, units: int) -> Figure:
        scaled = int(units) * self.multiple
        if not self.places:
            return scaled
        whole, fraction = divmod(scaled, 10**self.places)
        return Decimal(f"{whole}.{fraction:0{self.places}}".rstrip("0").rstrip("."))

    def units(self, figure: Figure) -> int:
        """The most units that fit in the figure."""
        return int(Fraction(figure) * 10**self.places // self.multiple)


def without_decimals(figures: Iterable[Figure]) -> tuple[list[int], int]:
    """The figures times 10**places, and the fewest places that make them all whole."""
    ratios = [figure.as_integer_ratio() for figure in figures]
    denominator, places = math.lcm(*{below for _, below in ratios}), 0
    while 10**places % denominator:
        places += 1
    return [above * 10**places // below for above, below in ratios], places


def scale_weights(
    weights: Mapping[Hashable, Figure], names: Names, agent_count: int
) -> tuple[Longs, Unit]:
    """Each item's weight in whole units. An item that is not listed weighs 1."""
    if not weights:
        return np.ones(len(names), np.int64), Unit()
    ids = [names.require(item, "weights") for item in weights]
    scaled, places = without_decimals(weights.values())
    unlisted = len(names) - len(ids)
    default = 10**places if unlisted else 0
    multiple = math.gcd(default, *scaled) or 1
    if (sum(scaled) + default * unlisted) // multiple * agent_count > _MOST_UNITS:
        raise InputError("the weights have too many digits to add up exactly; round them")
    units = np.full(len(names), default // multiple, np.int64)
    units[ids] = [weight // multiple for weight in scaled]
    return units, Unit(multiple, places)
