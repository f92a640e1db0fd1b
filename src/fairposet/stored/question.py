"""The saved question: the input's content and a result, which records every option."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from fairposet.common import fields
from fairposet.common.errors import InputError, printable
from fairposet.common.figures import Figure
from fairposet.question.orders.graph import PreferenceGraph, Preferences
from fairposet.question.orders.reading import SourceFile, reading_of
from fairposet.question.record import Record
from fairposet.stored import exact_json, result_file

FORMAT_VERSION = 1
EXTENSION = ".fairposet"
_MARK = "fairposet question"
_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"format"\s*:\s*"fairposet question"')


@dataclass(frozen=True)
class StoredQuestion:
    """It has `files`, or for preferences that came from no file their `graphs`."""

    files: tuple[SourceFile, ...]
    graphs: Mapping[str, Any] | None
    # What was asked for that a result does not record. None is no limit.
    method: str
    time_limit: Figure | None
    record: Record


def is_question(content: bytes, name: str = "") -> bool:
    """By the name, or by the first bytes."""
    return name.lower().endswith(EXTENSION) or bool(_OPENING.match(content))


def to_bytes(
    record: Record, preferences: Preferences, method: str, time_limit: Figure | None
) -> bytes:
    files = reading_of(preferences).files
    data = {
        "format": _MARK,
        "format_version": FORMAT_VERSION,
        "method": method,
        "time_limit": time_limit,
        **({"files": list(map(_file_to_json, files))} if files else _graphs_to_json(preferences)),
    }
    lines = "".join(f'  "{key}": {exact_json.encode(value)},\n' for key, value in data.items())
    result = result_file.to_json(record).rstrip().replace("\n", "\n  ")
    return f'{{\n{lines}  "result": {result}\n}}\n'.encode()


def _file_to_json(file: SourceFile) -> dict[str, str]:
    try:
        content = file.content.read_bytes() if isinstance(file.content, Path) else file.content
    except OSError as error:
        raise InputError(
            f"cannot save the question, as {printable(file.name)} can no longer be read: "
            f"{error.strerror}; put the file back, or save a .json result"
        ) from None
    try:
        return {"name": file.name, "text": content.decode()}
    except UnicodeDecodeError:
        return {"name": file.name, "base64": base64.b64encode(content).decode()}


def _graphs_to_json(preferences: Preferences) -> dict[str, Any]:
    def written(graph: PreferenceGraph) -> dict[str, Any]:
        return {"items": fields.texts(graph.items), "pairs": list(map(fields.texts, graph.pairs()))}

    is_common = isinstance(preferences, PreferenceGraph)
    own = reading_of(preferences).rankings if is_common else preferences
    return {
        "graphs": {
            "common": written(preferences) if isinstance(preferences, PreferenceGraph) else None,
            "own": {str(name): written(own[name]) for name in own}
            if isinstance(own, Mapping)
            else {},
        }
    }


def from_bytes(content: bytes, place: str) -> StoredQuestion:
    way_out = f"write one with solve --output NAME{EXTENSION}"
    data = exact_json.decode(content, place, f"a whole saved question ({{}}); {way_out}")
    if not isinstance(data, Mapping) or data.get("format") != _MARK:
        raise InputError(f"{place} is not a saved question; {way_out}")
    version = fields.field(data, "format_version", int)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{place} has format version {version}, and this release reads saved questions of "
            f"version {FORMAT_VERSION}; upgrade fairposet"
        )
    graphs = fields.field(data, "graphs", Mapping, None)
    files = tuple(map(_file_from_json, fields.field(data, "files", list, [])))
    if bool(files) == (graphs is not None):
        raise fields.damaged("files")
    return StoredQuestion(
        files,
        graphs,
        fields.field(data, "method", str, "auto"),
        fields.figure(data, "time_limit"),
        result_file.from_dict(fields.field(data, "result", Mapping)),
    )


def _file_from_json(data: Any) -> SourceFile:
    """The name only labels the bytes: nothing is ever opened by it."""
    name = PureWindowsPath(fields.field(data, "name", str)).name
    try:
        if (text := fields.field(data, "text", str, None)) is not None:
            return SourceFile(name, text.encode())
        return SourceFile(name, base64.b64decode(fields.field(data, "base64", str), validate=True))
    except ValueError:
        raise fields.damaged("files") from None


def graph_from_json(data: Any) -> PreferenceGraph:
    pairs = [fields.names(pair, "pairs", 2) for pair in fields.field(data, "pairs", list)]
    items = fields.names(fields.field(data, "items", list), "items")
    return PreferenceGraph([(better, worse) for better, worse in pairs], items)
