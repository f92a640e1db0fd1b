"""The kinds of output file, and which module writes each."""

import os
from importlib.util import find_spec
from pathlib import PurePath

from fairposet.common.errors import InputError, missing_extra
from fairposet.common.figures import Figure
from fairposet.common.notices import printable, quoted
from fairposet.common.words import joined
from fairposet.question.record import Record
from fairposet.report.subject import make_subject

OUTPUT_KINDS = ("json", "csv", "xlsx", "html", "svg", "dot", "fairposet")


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


def render(kind: str, record: Record, effort: tuple[str, Figure | None] = ("auto", None)) -> bytes:
    """The content of an output file. `effort` is the method and time limit of a saved question."""
    _require_available(kind, f"there is no output of the kind {quoted(kind)}")
    # Each writer is imported when it is needed, so that a run starts quickly.
    if kind == "json":
        from fairposet.stored.result_file import to_json

        return to_json(record).encode()
    if kind == "fairposet":
        from fairposet.stored.saved_question import Saved, to_bytes

        return to_bytes(Saved(record, *effort))
    if kind == "csv":
        from fairposet.report.sheets import csv_bytes

        return csv_bytes(record)
    if kind == "xlsx":
        from fairposet.report.workbook import workbook_bytes

        return workbook_bytes(record)
    if kind == "html":
        from fairposet.report.page import page_html

        return page_html(record).encode()
    from fairposet.report.dot import dot_text
    from fairposet.report.svg import svg_text

    return (svg_text if kind == "svg" else dot_text)(make_subject(record)).encode()
