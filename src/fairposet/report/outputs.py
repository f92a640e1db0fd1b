"""The kinds of output file, and which module writes each."""

import os
from importlib.util import find_spec
from pathlib import PurePath
from typing import TYPE_CHECKING

from fairposet.common.errors import InputError, missing_extra, printable, quoted
from fairposet.common.words import joined
from fairposet.question.orders.graph import Preferences
from fairposet.question.record import Record

if TYPE_CHECKING:
    from fairposet.report.comparison import Comparison

OUTPUT_KINDS = ("json", "csv", "xlsx", "html", "svg", "dot")
# A saved question holds more than a record does, so `render` cannot write it.
_QUESTION = "fairposet"


def output_kind(path: str | os.PathLike[str]) -> str:
    """The kind that the path's extension asks for, if it can be written here."""
    kind = PurePath(path).suffix.lower().removeprefix(".")
    complaint = f"cannot tell what to write to {printable(os.fspath(path))}"
    _require_available(kind, (*OUTPUT_KINDS, _QUESTION), complaint)
    return kind


def _require_available(kind: str, kinds: tuple[str, ...], complaint: str) -> None:
    if kind not in kinds:
        endings = joined([f".{known}" for known in kinds], last="or")
        raise InputError(f"{complaint}; use a name that ends in {endings}")
    if kind == "xlsx" and find_spec("xlsxwriter") is None:
        raise missing_extra("writing a workbook", "excel")


def render(
    kind: str, record: Record, preferences: Preferences, comparison: "Comparison | None" = None
) -> bytes:
    """The content of an output file. Only the HTML report shows a `comparison`."""
    _require_available(kind, OUTPUT_KINDS, f"there is no output of the kind {quoted(kind)}")
    # Each writer is imported when it is needed, so that a run starts quickly.
    if kind == "json":
        from fairposet.stored.result_file import to_json

        return to_json(record).encode()
    if kind == "csv":
        from fairposet.report.sheets import csv_bytes

        return csv_bytes(record)
    if kind == "xlsx":
        from fairposet.report.workbook import workbook_bytes

        return workbook_bytes(record, preferences)
    if kind == "html":
        from fairposet.report.page import page_html

        return page_html(record, preferences, comparison).encode()
    from fairposet.report.dot import dot_text
    from fairposet.report.subject import make_subject
    from fairposet.report.svg import svg_text

    return (svg_text if kind == "svg" else dot_text)(make_subject(record, preferences)).encode()
