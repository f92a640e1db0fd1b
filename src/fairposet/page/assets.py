"""The page's HTML and its static files, for a server to serve or a build to pack."""

import json
from pathlib import Path
from typing import Any

from jinja2.utils import htmlsafe_json_dumps

from fairposet.page import controls, limits
from fairposet.page.draft import add_row, blank_draft
from fairposet.page.merging import preview
from fairposet.question.rules.table import KINDS
from fairposet.report.markup import read_asset

_STATIC = Path(__file__).with_name("static")
# They are fixed, since the registry of Windows may call a script plain text.
MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_DOWNLOADS = {
    "html": "Letter",
    "xlsx": "Workbook",
    "csv": "Table",
    "fairposet": "Question",
    "svg": "Diagram",
    "dot": "Graphviz",
    "json": "Data",
}


def static_files() -> dict[str, bytes]:
    own = (path for path in sorted(_STATIC.iterdir()) if path.suffix in MEDIA_TYPES)
    letter = {name: read_asset(name).encode() for name in ("report.css", "report.js")}
    return {path.name: path.read_bytes() for path in own} | letter


def page_html() -> str:
    page = (_STATIC / "page.html").read_text("utf-8")
    return page.replace("{{ words }}", htmlsafe_json_dumps(_words()))


def _words() -> dict[str, Any]:
    """All that the scripts need before the engine is up."""
    return {
        "blank": blank_draft(),
        "examples": list(map(_example, json.loads((_STATIC / "examples.json").read_bytes()))),
        "holds": controls.HOLDS.described(),
        "reading": {name: one.described() for name, one in controls.READING.items()},
        "roles": list(controls.ROLES.items()),
        "shared_roles": controls.SHARED_ROLES,
        "layouts": controls.ROLES_IN_LAYOUT,
        "judged": controls.JUDGED.described(),
        "terms": [
            (title, [(name, one.described()) for name, one in group.items()])
            for title, group in controls.TERMS.items()
        ],
        "rules": [
            {"key": key, "label": one.label, "parts": one.parts} for key, one in KINDS.items()
        ],
        "downloads": list(_DOWNLOADS.items()),
        "limits": {
            "files": limits.FILES,
            "too_many_files": str(limits.too_many_files()),
            "bytes": limits.UPLOAD_BYTES,
            "too_large": str(limits.too_many_bytes()),
            "board_things": limits.BOARD_THINGS,
        },
    }


def _example(example: dict[str, Any]) -> dict[str, Any]:
    """An example's texts are imported as anyone's would be."""
    sources = [source | {"text": "\n".join(source["lines"])} for source in example["sources"]]
    draft = preview({"question": blank_draft(), "sources": sources, "answers": {}})["question"]
    ids = {row["name"]: row["id"] for row in draft["things"] + draft["people"]}
    for kind, person, things, number in example.get("rules", ()):
        items = [ids[thing] for thing in things]
        add_row(draft, "rules", kind=kind, person=ids.get(person, ""), items=items, count=number)
    return {"title": example["title"], "question": draft}
