"""The saved question: its preferences as data, and a result, which holds all its other parts."""

import base64
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure
from fairposet.common.notices import option
from fairposet.question.asking import question_of
from fairposet.question.matching import Matcher
from fairposet.question.parts import Origin, Parts, Preferences, SourceFile
from fairposet.question.record import RECORDED_TERMS, Record
from fairposet.reading.options import EDITS, NO_VALUES, Options, checked_options
from fairposet.reading.recorded import options_from_input, read_as_recorded
from fairposet.reading.source import Readable, Source, open_source
from fairposet.stored import exact_json, result_file
from fairposet.stored import preferences as as_data

FORMAT_VERSION = 2
EXTENSION = ".fairposet"
_MARK = "fairposet question"
_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"format"\s*:\s*"fairposet question"')


class Saved(Record):
    """A record that carries its question, and the files that this was first read from."""

    @property
    def parts(self) -> Parts:
        values = Amounts.of(self.values, self.currency)
        return Parts(self._asked.preferences, values, self._origin, self.places, self.ties)

    @cached_property
    def in_files(self) -> Parts | None:
        """What the files give when they are read again, if that is still this question."""
        with suppress(InputError):
            parts = read_as_recorded(self._origin.files, self)
            if question_of(self, parts.preferences).fingerprint == self._asked.fingerprint:
                return parts
        return None

    def terms(self) -> dict[str, Any]:
        """The arguments of `ask`, beside the parts and the people, that ask the question again."""
        in_parts = ("values", "currency", "places", "ties")
        terms = {name: getattr(self, name) for name in RECORDED_TERMS if name not in in_parts}
        return terms | vars(self.rules) | {"keep": self.kept}

    def changed(self, **options: Any) -> Parts:
        """The parts under these arguments of `read`. Only those about the files need a reader."""
        from fairposet.reading.things import things_and_rest

        parts, things = self.parts, None
        if (items := options.pop("items", None)) is not None:
            things, options = things_and_rest(items, options)
        if (ties := options.pop("ties", None)) is not None:
            parts = replace(parts, ties=ties, origin=parts.origin.noting(ties=ties))
        given = checked_options(options)
        if given.values == NO_VALUES:
            parts, options = replace(parts, values=Amounts()), options | {"values": None}
        stated = {name: value for name, value in options.items() if value is not None}
        if about_files := {name: stated[name] for name in stated if name not in (*EDITS, "own")}:
            parts = self._read_again(about_files, parts)
        if given.own and parts.preferences.common is not None:
            if not parts.preferences.own:
                raise InputError(
                    f"{option('own', True)} needs a ranking for each person, and this question "
                    "has one order for all; leave it out"
                )
            parts = parts.by_own()
        return _edited_again(parts, things, given)

    def _read_again(self, options: dict[str, Any], before: Parts) -> Parts:
        if self.in_files is None:
            raise InputError(
                "this question holds no file that gives it, so it cannot be read in another way; "
                f"leave out {option(min(options))}, or start from the original files"
            )
        parts = read_as_recorded(self._origin.files, self, **options)
        origin = replace(parts.origin, left_out=self._origin.left_out)
        if "items" in (recorded := self.input or {}):
            origin = origin.noting(items=recorded["items"])
        values, places = parts.values or before.values, parts.places or before.places
        return Parts(parts.preferences, values, origin, places, before.ties)


def _edited_again(parts: Parts, things: Parts | None, given: Options) -> Parts:
    """Earlier edits stay. One that is repeated does nothing, and a new place replaces the old."""
    earlier = options_from_input(parts.origin.input)
    was_added, was_removed = earlier.get("add", {}), earlier.get("remove", [])
    is_there = parts.preferences.names.candidates
    add = {
        name: like
        for name, like in (given.add or {}).items()
        if not is_there(name) or was_added.get(name, "") != like
    }
    removed = Matcher(was_removed)
    remove = [name for name in given.remove if is_there(name) or not removed.candidates(name)]
    if moved := [name for name in add if name in was_added and is_there(name)]:
        parts = replace(parts.edited(remove=moved), values=parts.values, places=parts.places)
    if was_removed or moved:
        origin = parts.origin.noting(remove=[name for name in was_removed if name not in add])
        parts = replace(parts, origin=origin)
    if things is not None:
        # The list need not have caught up with what came and went in earlier rounds.
        gone = Matcher(things.preferences.things).paired(was_removed).values()
        things = things.edited(remove=list(gone))
        listed = things.preferences
        come = [name for name in was_added if is_there(name) and not listed.names.candidates(name)]
        things = replace(things, preferences=Preferences(None, {}, [*listed.things, *come]))
    return parts.edited(things, add, remove)


def is_question(content: bytes, name: str = "") -> bool:
    """Whether it is a saved question, by its name or by its first bytes."""
    return name.lower().endswith(EXTENSION) or bool(_OPENING.match(content))


def to_json(record: Record) -> str:
    method, time_limit = record._effort
    data = {
        "format": _MARK,
        "format_version": FORMAT_VERSION,
        "method": method,
        "time_limit": time_limit,
        "preferences": as_data.preferences_to_json(record._asked.preferences),
        "summary": record._origin.summary,
        "files": list(_files_to_json(record._origin.files)),
    }
    return result_file.json_around(record, data)


def _files_to_json(files: Iterable[SourceFile]) -> Iterator[dict[str, str]]:
    """A large file that has gone since is left out, as the question does not need it."""
    for name, content in files:
        with suppress(OSError):
            content = content.read_bytes() if isinstance(content, Path) else content
            try:
                yield {"name": name, "text": content.decode()}
            except UnicodeDecodeError:
                yield {"name": name, "base64": base64.b64encode(content).decode()}


def from_bytes(content: bytes, place: str) -> Saved:
    way_out = f"use a {EXTENSION} file that fairposet wrote"
    data = exact_json.decode(content, place, f"a whole saved question ({{}}); {way_out}")
    if not isinstance(data, Mapping) or data.get("format") != _MARK:
        raise InputError(f"{place} is not a saved question; {way_out}")
    version = fields.version(data, FORMAT_VERSION, place, "saved questions of ")
    record = result_file.from_dict(fields.field(data, "result", Mapping))
    files = tuple(map(_file_from_json, fields.field(data, "files", list, [])))
    summary = fields.field(data, "summary", str, "")
    if version > 1:
        preferences = as_data.preferences_from_json(fields.field(data, "preferences", Mapping))
    elif files:
        parts = read_as_recorded(files, record)
        preferences, summary = parts.preferences, parts.origin.summary
    else:
        preferences = as_data.preferences_from_pairs(fields.field(data, "graphs", Mapping))
    origin = Origin(record.input, summary, (), files, tuple(record.left_out))
    question, method = question_of(record, preferences), fields.field(data, "method", str, "auto")
    effort = method, fields.field(data, "time_limit", Figure, None)
    return replace(Saved(**vars(record)), _question=question, _origin=origin, _effort=effort)


def record_in(source: Source) -> Record:
    """The result in a file, which may be a saved question."""
    if is_question(source.content, source.label):
        return from_bytes(source.content, source.label)
    expected = "a JSON result ({}); use a file that fairposet wrote"
    return result_file.from_dict(exact_json.decode(source.content, source.label, expected))


def _file_from_json(data: Any) -> SourceFile:
    """The name only labels the bytes: nothing is ever opened by it."""
    name = PureWindowsPath(fields.field(data, "name", str)).name
    try:
        if (text := fields.field(data, "text", str, None)) is not None:
            return SourceFile(name, text.encode())
        return SourceFile(name, base64.b64decode(fields.field(data, "base64", str), validate=True))
    except ValueError:
        raise fields.damaged("files") from None


def earlier_division(
    origin: Readable, preferences: Preferences, has_places: bool = False
) -> Mapping[Hashable, list[Hashable]]:
    """Who had what in a result, a saved question or an `item,person` table."""
    from fairposet.reading.tables.per_item import read_division

    source = open_source(origin)
    is_json = source.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    if is_json or source.extension in (".json", EXTENSION):
        return record_in(source).allocation
    file = SourceFile(source.label, source.content)
    return read_division(file, preferences, earlier=True, has_places=has_places)
