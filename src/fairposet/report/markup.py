"""The templates, with escaping always on, and the colour that they give each person."""

from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fairposet.question.rules.constraints import NOBODY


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


_TEMPLATES = Path(__file__).with_name("templates")
_environment = Environment(
    loader=FileSystemLoader(_TEMPLATES),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.globals["colour_of"] = colour_of
_environment.filters["px"] = lambda length: f"{round(length, 1):g}"


def fill_template(template: str, **values: object) -> str:
    return _environment.get_template(template).render(values) + "\n"


def read_asset(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")
