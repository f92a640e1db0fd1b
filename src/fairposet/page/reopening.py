"""From a saved question back to the page's form and result."""

import base64
import csv
import io
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, cast

from fairposet.checking.checker import verify
from fairposet.common.errors import InputError
from fairposet.common.fields import texts
from fairposet.common.figures import Figure
from fairposet.common.notices import printable
from fairposet.page import limits
from fairposet.page.amounts import typed_amount, typed_table
from fairposet.page.controls import COLUMN_ROLES, READING
from fairposet.page.form import INCOMPLETE, TYPED, Form, blaming
from fairposet.page.people import typed_people
from fairposet.page.reading import COLUMN_FIELDS, CRITERIA, SWITCHES
from fairposet.page.rule_rows import rule_rows
from fairposet.page.solved import Solved
from fairposet.question.orders.editing import tiers_of
from fairposet.question.parts import Preferences, SourceFile
from fairposet.question.record import Record
from fairposet.reading.options import EDITS, NO_VALUES
from fairposet.reading.reader import read_files
from fairposet.reading.recorded import options_from_input
from fairposet.reading.typed.quoting import typed_names
from fairposet.result import Result
from fairposet.solver.challenge import challenge
from fairposet.stored.saved_question import Saved, from_bytes

_BLANK_SEPARATORS = {" ": "space", "\t": "tab"}


def reopen(form: Form) -> tuple[dict[str, Any], Solved | str]:
    """The form that asks the question again, and its result or why that is not shown."""
    with blaming("question"):
        upload = form.upload("question")
        if upload is None:
            raise InputError(INCOMPLETE)
        saved = from_bytes(upload.content, printable(upload.filename))
        # Anyone can edit the file, and the page would vouch for whatever it claims.
        report = verify(saved.parts, saved.record, challenge)
        if not report.valid:
            return _form(saved), (
                f"The division in this file does not pass the check, and is not shown: "
                f"{report.reasons[0]}. Choose Divide to work it out again."
            )
        return _form(saved), Solved(
            Result(**vars(saved.record), _effort=(saved.method, saved.time_limit))
        )


def _form(saved: Saved) -> dict[str, Any]:
    """In the shape of the page's examples, and of what the browser keeps."""
    result, preferences = saved.record, saved.parts.preferences
    # Files that no longer give the question must not take its place.
    files = result._origin.files if saved.in_files else ()
    source, reading = _in_files(files, result) if files else _written_out(preferences)
    has_items = "items" in (result.input or {}) or bool(preferences.own and not files)
    people, own = list(result.allocation), preferences.own
    boxes, rules = rule_rows(result.rules, people)
    # Left empty, the box takes in whoever's list comes next.
    is_everyone = preferences.common is None and people == list(map(str, own))
    seconds = saved.time_limit or limits.SOLVE_SECONDS
    fields = {
        **{name: reading[name] for name in READING if name in reading},
        **{name: "yes" if reading[name] else "no" for name in SWITCHES if name in reading},
        **{field: reading.get(option) for option, field in COLUMN_FIELDS.items()},
        **{name: getattr(result, name) for name in ("objective", "seed", "title", "note")},
        **boxes,
        "own": "yes" if reading.get("own") else "",
        "items": "yes" if has_items else "",
        "remove": "\n".join(reading.get("remove", ())),
        "agents": "" if is_everyone else typed_people(people),
        "minimal": "yes" if result.minimal else "",
        "at_most": result.at_most,
        "within": result.within,
        "method": saved.method,
        "time_limit": f"{float(min(seconds, limits.SOLVE_SECONDS)):g}",
    }
    roles = {
        column: role
        for role in COLUMN_ROLES.keys() & reading.keys() - READING.keys()
        for column in (reading[role] if role in CRITERIA else [reading[role]])
    }
    if roles and "name" in fields and fields["name"] not in roles:
        roles[fields.pop("name")] = "name"
    if reading.get("separator") in _BLANK_SEPARATORS:
        fields["separator"] = _BLANK_SEPARATORS[reading["separator"]]
    decimal, values = reading.get("decimal"), dict(result.values)
    added = [
        {
            "name": name,
            "like": like or "",
            "value": typed_amount(values.pop(name), result.currency, decimal)
            if name in values
            else "",
        }
        for name, like in reading.get("add", {}).items()
    ]
    rows: dict[Hashable, Figure | None] = dict(values)
    if has_items:
        rows = {
            item: values.get(item)
            for item in preferences.things
            if item not in reading.get("add", ())
        }
    elif saved.in_files and values == saved.in_files.values:
        rows = {}
    elif not values:
        fields["values_column"] = NO_VALUES
    return {
        "fields": {name: str(value) for name, value in fields.items() if value is not None},
        "roles": roles,
        "grades": reading.get("grades", {}),
        "rules": rules,
        "added": added,
        "sources": {
            "preferences": source,
            "values": {"text": typed_table("value", rows, result.currency, decimal)},
            "weights": {"text": typed_table("weight", result.rules.weights, "", decimal)},
        },
    }


def _in_files(files: Sequence[SourceFile], record: Record) -> tuple[dict[str, Any], dict[str, Any]]:
    """The box of preferences, and the options to read it with."""
    reading = options_from_input(record.input, record.format_version)
    # A format that would be detected anyway could only misread a later file.
    unstated = {name: value for name, value in reading.items() if name != "format"}
    with suppress(InputError):
        plain = {name: value for name, value in unstated.items() if name not in EDITS}
        if (read_files(files, **plain).origin.input or {})["format"] == reading.get("format"):
            reading = unstated
    contents = [(file.name, cast(bytes, file.content)) for file in files]
    if [name for name, _ in contents] == [TYPED]:
        return {"text": contents[0][1].decode(errors="replace")}, reading
    listed = [{"name": name, "base64": base64.b64encode(data).decode()} for name, data in contents]
    return {"files": listed}, reading


def _written_out(preferences: Preferences) -> tuple[dict[str, Any], dict[str, Any]]:
    """The same for a question with no file, such as one that was saved from a program's graph."""
    things, own = preferences.things, preferences.own
    typed = dict(zip(things, typed_names(texts(things)), strict=True))
    if own and all(lists := [tiers_of(graph) for graph in own.values()]):
        lines = [
            f"{who}: " + " > ".join(" = ".join(map(typed.__getitem__, tier)) for tier in tiers)
            for who, tiers in zip(typed_names(texts(own)), lists, strict=True)
        ]
        return {"text": "\n".join(lines)}, {"format": "rankings", "own": preferences.common is None}
    if preferences.common is not None:
        pairs = list(preferences.common.pairs())
        compared = {item for pair in pairs for item in pair}
        lines = [f"{typed[better]} > {typed[worse]}" for better, worse in pairs]
        return {
            "text": "\n".join(lines + [typed[item] for item in typed if item not in compared])
        }, {}
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["agent", "better", "worse"])
    for person, graph in own.items():
        table.writerows((person, *pair) for pair in graph.pairs())
        table.writerows((person, item, "") for item in graph.items)
    return {"text": text.getvalue()}, {}
