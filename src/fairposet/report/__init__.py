"""A result as people read it: in a terminal, on a page, as a diagram and in a spreadsheet."""

from fairposet.report.comparison import Comparison, compare, comparison_json, comparison_text
from fairposet.report.explanation import explain
from fairposet.report.outputs import OUTPUT_KINDS, output_kind, render
from fairposet.report.page import (
    comparison_html,
    notebook_html,
    report_css,
    report_fragment,
    report_script,
)
from fairposet.report.terminal import summary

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
    "summary",
]
