"""Calls of the page's engine, as its scripts make them."""

import base64
import json

from fairposet.page import engine
from fairposet.page.draft import blank_draft


def call(name, **payload):
    return json.loads(engine.call(name, json.dumps(payload)))


def typed(box, text, **more):
    return {"box": box, "text": text, **more}


def file(name, content, **more):
    content = content if isinstance(content, bytes) else content.encode()
    return {"name": name, "base64": base64.b64encode(content).decode(), **more}


def offered(*sources, question=None, answers=None, **more):
    question = question or blank_draft()
    return call("import", question=question, sources=sources, answers=answers or {}, **more)


def imported(*sources, **more):
    preview = offered(*sources, **more)
    assert preview.get("is_ready"), preview
    return preview["question"]


def names_in(question, table):
    return [row["name"] for row in question[table]]


def lists_in(question):
    names = {thing["id"]: thing["name"] for thing in question["things"]}
    return {
        person["name"]: " > ".join(" = ".join(map(names.get, tier)) for tier in person["list"])
        for person in question["people"]
        if person.get("list") is not None
    }


def saved_as(kind, question, **more):
    divided = call("divide", question=question, **more)
    assert "error" not in divided, divided
    heading = more.get("heading", {})
    answer = call("save", saved=divided["saved"], division=None, heading=heading, kind=kind)
    return base64.b64decode(answer["file"])
