"""The kinds of output file, and which module writes each."""

import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import PurePath

from fairposet.errors import InputError, missing_extra, printable, quoted
from fairposet.model.graph import Preferences
from fairposet.model.record import Record
from fairposet.report.comparison import Comparison
from fairposet.report.diagram import build_diagram
from fairposet.report.dot import dot_text
from fairposet.report.page import page_html
from fairposet.report.sheets import csv_bytes, workbook_bytes
from fairposet.report.subject import make_subject
from fairposet.report.svg import svg_text
from fairposet.stored.result_file import to_json
from fairposet.text.words import joined

OUTPUT_KINDS = ("json", "csv", "xlsx", "html", "svg", "dot")


def output_kind(path: str | os.PathLike[str]) -> str:
    """The kind that the path's extension asks for, if it can be written here."""
    kind = PurePath(path).suffix.lower().removeprefix(".")
    _require_available(kind, f"cannot tell what to write to {printable(os.fspath(path))}")
    return kind


def _require_available(kind: str, complaint: str) -> None:
    if kind not in OUTPUT_KINDS:
        endings = joined([f".{known}" for known in OUTPUT_KINDS], last="or")
        raise InputError(f"{complaint}; use a name that ends in {endings}")
    if kind == "xlsx" and find_spec("xlsxwriter") is None:
        raise missing_extra("writing a workbook", "excel")


def render(
    kind: str, record: Record, preferences: Preferences, comparison: Comparison | None = None
) -> bytes:
    """The content of an output file. Only the HTML report shows a `comparison`."""
    _require_available(kind, f"there is no output of the kind {quoted(kind)}")
    writers: dict[str, Callable[[], bytes]] = {
        "json": lambda: to_json(record).encode(),
        "csv": lambda: csv_bytes(record),
        "xlsx": lambda: workbook_bytes(record),
        "html": lambda: page_html(record, preferences, comparison).encode(),
        "svg": lambda: svg_text(make_subject(record, preferences)).encode(),
        "dot": lambda: dot_text(build_diagram(make_subject(record, preferences))).encode(),
    }
    return writers[kind]()
