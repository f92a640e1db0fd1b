"""A result as people read it: in a terminal, on a page, as a diagram and in a spreadsheet.

Only the terminal's summary is imported at once, since most runs need nothing else.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fairposet.report.outputs import OUTPUT_KINDS, output_kind, render
from fairposet.report.terminal import summary

if TYPE_CHECKING:
    from fairposet.report.comparison import Comparison, compare, comparison_json, comparison_text
    from fairposet.report.explanation import explain
    from fairposet.report.item_rows import rows
    from fairposet.report.page import (
        comparison_html,
        notebook_html,
        report_css,
        report_fragment,
        report_script,
    )

__all__ = [
    "OUTPUT_KINDS",
    "Comparison",
    "compare",
    "comparison_html",
    "comparison_json",
    "comparison_text",
    "explain",
    "notebook_html",
    "output_kind",
    "render",
    "report_css",
    "report_fragment",
    "report_script",
    "rows",
    "summary",
]

_LATER = {
    "comparison": ("Comparison", "compare", "comparison_json", "comparison_text"),
    "explanation": ("explain",),
    "item_rows": ("rows",),
    "page": ("comparison_html", "notebook_html", "report_css", "report_fragment", "report_script"),
}


def __getattr__(name: str) -> object:
    for module, names in _LATER.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
