"""Taking up a saved question or an earlier division again."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from fairposet.common.figures import Amounts
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph, Preferences
from fairposet.question.orders.reading import SourceFile, reading_of
from fairposet.question.record import Record
from fairposet.reading.saved_input import preferences_in, reading_in, take_in
from fairposet.reading.source import Readable
from fairposet.reading.tables.per_item import read_division
from fairposet.result import Asked, Result
from fairposet.stored import question, result_file
from fairposet.stored.question import is_question

__all__ = ["Question", "earlier_division", "is_question", "open_question", "question_bytes"]


@dataclass(frozen=True)
class Question:
    files: tuple[SourceFile, ...]
    # The arguments of `read` for the files.
    reading: dict[str, Any]
    preferences: PreferenceGraph | AgentGraphs
    result: Result
    # The keyword arguments of `solve` that ask the question again.
    arguments: dict[str, Any]


def question_bytes(result: Result) -> bytes:
    return question.to_bytes(result, result._graph(), *result._asked)


def open_question(content: bytes, place: str, **reading: Any) -> Question:
    """It opens no other file. `reading` overrides how the question's own files are read."""
    stored = question.from_bytes(content, place)
    preferences, asked = preferences_in(stored, **reading), Asked(stored.method, stored.time_limit)
    result = Result(**vars(stored.record), _preferences=preferences, _asked=asked)
    arguments = _arguments(result) | asked._asdict()
    if reading and reading_of(preferences).values:
        # The files were read in another way, which may give other items and values.
        arguments["values"] = None
    return Question(stored.files, reading_in(stored) | reading, preferences, result, arguments)


def _arguments(record: Record) -> dict[str, Any]:
    values = Amounts(record.values)
    values.currency = record.currency
    same_name = ("objective", "at_most", "minimal", "seed", "within", "title", "note")
    return {
        "agents": list(record.allocation),
        **{name: getattr(record, name) for name in same_name},
        **vars(record.rules),
        "values": values,
        "keep": record.kept,
    }


def earlier_division(
    origin: Readable, preferences: Preferences
) -> Mapping[Hashable, list[Hashable]]:
    """Who had what in a result, a saved question or an `item,agent` table."""
    source = take_in(origin)
    content, place = source.content, source.label
    if is_question(content, place):
        return question.from_bytes(content, place).record.allocation
    if source.extension == ".json" or content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return result_file.from_dict(result_file.parse_json(content, place)).allocation
    return read_division(SourceFile(place, content), preferences, earlier=True)
