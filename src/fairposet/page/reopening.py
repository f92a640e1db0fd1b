"""From a saved question back to the page's form and result."""

import base64
import csv
import io
from collections.abc import Mapping
from typing import Any

from fairposet.challenge import check
from fairposet.common.errors import InputError, printable
from fairposet.common.figures import Amounts
from fairposet.page import limits
from fairposet.page.amounts import typed_amount, typed_table
from fairposet.page.controls import COLUMN_ROLES, READING
from fairposet.page.form import INCOMPLETE, TYPED, Form, blaming
from fairposet.page.people import rankers, typed_people
from fairposet.page.reading import COLUMN_FIELDS, CRITERIA, SWITCHES
from fairposet.page.rule_rows import rule_rows
from fairposet.page.solved import Solved
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.reading import reading_of
from fairposet.reading.options import NO_VALUES
from fairposet.reading.reader import read_files
from fairposet.reading.typed.quoting import typed_names
from fairposet.saved import Question, open_question

_BLANK_SEPARATORS = {" ": "space", "\t": "tab"}


def reopen(form: Form) -> tuple[dict[str, Any], Solved | str]:
    """The form that asks the question again, and its result or why that is not shown."""
    with blaming("question"):
        upload = form.upload("question")
        if upload is None:
            raise InputError(INCOMPLETE)
        question = open_question(upload.content, printable(upload.filename))
        # Anyone can edit the file, and the page would vouch for whatever it claims.
        report = check(question.preferences, question.result)
        if not report.valid:
            return _form(question), (
                f"The division in this file does not pass the check, and is not shown: "
                f"{report.reasons[0]}. Choose Divide to work it out again."
            )
        return _form(question), Solved(question.result, question.preferences.notices)


def _form(question: Question) -> dict[str, Any]:
    """In the shape of the page's examples, and of what the browser keeps."""
    result, reading = question.result, _stated_reading(question)
    people, own = list(result.allocation), rankers(question.preferences)
    boxes, rules = rule_rows(result.rules, people)
    # Left empty, the box takes in whoever's list comes next.
    is_everyone = isinstance(question.preferences, Mapping) and people == list(map(str, own))
    seconds = question.arguments["time_limit"] or limits.SOLVE_SECONDS
    fields = {
        **{name: reading[name] for name in READING if name in reading},
        **{name: "yes" if reading[name] else "no" for name in SWITCHES if name in reading},
        **{field: reading.get(option) for option, field in COLUMN_FIELDS.items()},
        **{name: getattr(result, name) for name in ("objective", "seed", "title", "note")},
        **boxes,
        "own": "yes" if reading.get("own") else "",
        "agents": "" if is_everyone else typed_people(people),
        "minimal": "yes" if result.minimal else "",
        "at_most": result.at_most,
        "within": result.within,
        "method": question.arguments["method"],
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
    in_files = reading_of(question.preferences).values or Amounts()
    if values == {str(item): value for item, value in in_files.items()}:
        values = {}
    elif not values:
        fields["values_column"] = NO_VALUES
    return {
        "fields": {name: str(value) for name, value in fields.items() if value is not None},
        "roles": roles,
        "grades": reading.get("grades", {}),
        "rules": rules,
        "added": added,
        "sources": {
            "preferences": _preferences(question),
            "values": {"text": typed_table("value", values, result.currency, decimal)},
            "weights": {"text": typed_table("weight", result.rules.weights, "", decimal)},
        },
    }


def _stated_reading(question: Question) -> dict[str, Any]:
    """Without a format that would be detected anyway, which could only misread a later file."""
    reading = dict(question.reading)
    unstated = {name: value for name, value in reading.items() if name != "format"}
    try:
        is_detected = read_files(question.files, **unstated).input == question.preferences.input
    except InputError:
        return reading
    return unstated if is_detected else reading


def _preferences(question: Question) -> dict[str, Any]:
    files = [
        (file.name, file.content) for file in question.files if isinstance(file.content, bytes)
    ]
    if not files:
        return {"text": _written_out(question)}
    if [name for name, _ in files] == [TYPED]:
        return {"text": files[0][1].decode(errors="replace")}
    return {
        "files": [
            {"name": name, "base64": base64.b64encode(content).decode()} for name, content in files
        ]
    }


def _written_out(question: Question) -> str:
    """A question that was saved from a program's graph holds no file."""
    preferences = question.preferences
    if isinstance(preferences, PreferenceGraph):
        names = list(map(str, preferences.items))
        typed = dict(zip(preferences.items, typed_names(names), strict=True))
        pairs = list(preferences.pairs())
        compared = {item for pair in pairs for item in pair}
        lines = [f"{typed[better]} > {typed[worse]}" for better, worse in pairs]
        return "\n".join(lines + [typed[item] for item in typed if item not in compared])
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["agent", "better", "worse"])
    for person, graph in preferences.items():
        table.writerows((person, *pair) for pair in graph.pairs())
        table.writerows((person, item, "") for item in graph.items)
    return text.getvalue()
