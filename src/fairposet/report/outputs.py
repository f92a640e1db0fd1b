"""The kinds of output file, and which module writes each."""

import os
from importlib import import_module
from importlib.util import find_spec
from pathlib import PurePath

from fairposet.common.errors import InputError, missing_extra
from fairposet.common.notices import printable, quoted
from fairposet.common.words import joined
from fairposet.question.record import Record

# Each writer is imported when it is needed, so that a run starts quickly.
_WRITERS = {
    "json": ("stored.result_file", "to_json"),
    "csv": ("report.sheets", "csv_bytes"),
    "xlsx": ("report.workbook", "workbook_bytes"),
    "html": ("report.page", "page_html"),
    "svg": ("report.svg", "svg_text"),
    "dot": ("report.dot", "dot_text"),
    "fairposet": ("stored.saved_question", "to_json"),
}
OUTPUT_KINDS = tuple(_WRITERS)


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


def render(kind: str, record: Record) -> bytes:
    """The content of an output file."""
    _require_available(kind, f"there is no output of the kind {quoted(kind)}")
    module, writer = _WRITERS[kind]
    content: str | bytes = getattr(import_module(f"fairposet.{module}"), writer)(record)
    return content.encode() if isinstance(content, str) else content
