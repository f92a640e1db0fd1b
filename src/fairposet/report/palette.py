"""A colour for each person. Colours repeat past eight people, so a name always goes with them."""

from typing import NamedTuple

from fairposet.model.problem import NOBODY


class Colour(NamedTuple):
    fill: str
    # Text that is readable on the fill.
    ink: str


_DARK, _LIGHT = "#111111", "#ffffff"
# The colour-blind-safe set of Okabe and Ito, with a dark grey for their black.
_PEOPLE = (
    Colour("#0072b2", _LIGHT),
    Colour("#e69f00", _DARK),
    Colour("#009e73", _DARK),
    Colour("#cc79a7", _DARK),
    Colour("#56b4e9", _DARK),
    Colour("#d55e00", _DARK),
    Colour("#f0e442", _DARK),
    Colour("#3b3b3b", _LIGHT),
)
_UNALLOCATED = Colour("#dde1e6", _DARK)


def colour_of(agent: int) -> Colour:
    return _UNALLOCATED if agent == NOBODY else _PEOPLE[agent % len(_PEOPLE)]
