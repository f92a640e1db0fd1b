"""A colour for each person. Colours repeat past eight people, so a name always goes with them."""

from typing import NamedTuple

from fairposet.model.problem import NOBODY


class Colour(NamedTuple):
    fill: str
    # Text that is readable on the fill.
    ink: str
    # A shade of the fill that is visible as a thin line.
    line: str


_DARK, _LIGHT = "#111111", "#ffffff"
# The colour-blind-safe set of Okabe and Ito, with a dark grey for their black.
_PEOPLE = (
    Colour("#0072b2", _LIGHT, "#0072b2"),
    Colour("#e69f00", _DARK, "#bf8400"),
    Colour("#009e73", _DARK, "#008c66"),
    Colour("#cc79a7", _DARK, "#bd6497"),
    Colour("#56b4e9", _DARK, "#3598d1"),
    Colour("#d55e00", _DARK, "#d55e00"),
    Colour("#f0e442", _DARK, "#9c920d"),
    Colour("#3b3b3b", _LIGHT, "#3b3b3b"),
)
_UNALLOCATED = Colour("#dde1e6", _DARK, "#77828e")


def colour_of(agent: int) -> Colour:
    return _UNALLOCATED if agent == NOBODY else _PEOPLE[agent % len(_PEOPLE)]
