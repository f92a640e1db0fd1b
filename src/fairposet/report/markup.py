"""The templates, with escaping always on."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from fairposet.report.palette import colour_of

if TYPE_CHECKING:
    from jinja2 import Environment

_TEMPLATES = Path(__file__).with_name("templates")


@cache
def _environment() -> "Environment":
    # Imported here, so that a run which only prints its table starts quickly.
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["colour_of"] = colour_of
    environment.filters["px"] = lambda length: f"{round(length, 1):g}"
    return environment


def fill_template(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values) + "\n"


def read_asset(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")
