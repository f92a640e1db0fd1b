"""The page's HTML and its static files, for a server to serve or a build to pack."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fairposet.page import controls, limits
from fairposet.page.draft import blank_draft
from fairposet.page.merging import preview
from fairposet.question.rules.table import KINDS
from fairposet.report.page import report_css, report_script

_HERE = Path(__file__).parent
# They are fixed, since the registry of Windows may call a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_DOWNLOADS = {
    "html": "Letter",
    "xlsx": "Workbook",
    "csv": "Table",
    "fairposet": "Question",
    "svg": "Diagram",
    "dot": "Graphviz",
    "json": "Data",
}


class Asset(NamedTuple):
    content: bytes
    media_type: str


def static_files() -> dict[str, Asset]:
    own = (path for path in sorted((_HERE / "static").iterdir()) if path.suffix in _MEDIA_TYPES)
    contents = {path.name: path.read_bytes() for path in own}
    contents |= {"report.css": report_css().encode(), "report.js": report_script().encode()}
    return {name: Asset(one, _MEDIA_TYPES[Path(name).suffix]) for name, one in contents.items()}


def page_html() -> str:
    loader = FileSystemLoader(_HERE / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"sort_keys": False}
    return environment.get_template("page.html").render(words=_words())


def _words() -> dict[str, Any]:
    """All that the scripts need before the engine is up."""
    return {
        "blank": blank_draft(),
        "examples": list(map(_example, json.loads((_HERE / "static/examples.json").read_bytes()))),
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
        rule = {"kind": kind, "person": ids.get(person, ""), "count": number, "id": draft["next"]}
        draft["rules"].append(rule | {"items": [ids[thing] for thing in things]})
        draft["next"] += 1
    return {"title": example["title"], "question": draft}
