"""Formats that we know and do not read. As typed text they would be a list of nonsense."""

import re

from fairposet.reading.source import Source

_AS_PAIRS = "export its arcs as a better,worse table"
_AS_TEXT = "save it as plain text, CSV or xlsx"
_PREAMBLE = r"(?:\s*+(?:%%|#|!|//)[^\n]*+\n){0,50}\s*+"
# What each is called, how it starts, and the way out.
_FOREIGN = (
    (
        "a Mermaid diagram",
        r"(?:---\n.{0,500}?\n---\n)?" + _PREAMBLE + r"(?:(?:graph|flowchart) +(?:TD|TB|BT|LR|RL)\b"
        r"(?! *[-<>{,=])|(?:flowchart|classDiagram|stateDiagram(?:-v2)?|sequenceDiagram) *\n)",
        "write its arrows with the names alone, as piano --> sofa, and drop the first line",
    ),
    (
        "an OBO ontology",
        _PREAMBLE + r"(?:format-version: *\d|\[(?:Term|Typedef)\] *\nid:)",
        "export its is_a lines as a parent,child table",
    ),
    ("an RTF document", r"\s*\{\\rtf", _AS_TEXT),
    (
        "an HTML page",
        r"(?i:\s*<(?:!doctype html|html[\s>]|table[\s>].{0,200}?<tr|meta\s))",
        _AS_TEXT,
    ),
    ("a PlantUML diagram", r"\s*@start(?:uml|mindmap|wbs)", _AS_PAIRS),
    ("a Pajek network", r"(?i:\s*\*(?:vertices +\d|network\b[^\n]*\n\s*\*))", _AS_PAIRS),
    ("a DIMACS graph", r"(?:c\b[^\n]*+\n|\n)*+p (?:edge|col|sp) +\d", _AS_PAIRS),
    ("a Matrix Market file", r"%%MatrixMarket", _AS_PAIRS),
    ("RDF in Turtle", _PREAMBLE + r"(?:@prefix|@base|PREFIX \w*:) ", _AS_PAIRS),
    ("a LaTeX document", r"(?:\s*+%[^\n]*+\n)*+\s*\\(?:documentclass|begin\{)", _AS_TEXT),
    ("a Bayesian network in BIF", r"\s*network +\S+ *\{", _AS_PAIRS),
    ("a graph in TGF", r"(?:\d++ [^\n<>]++\n){2,}+#\n\d+ \d", _AS_PAIRS),
    (
        "YAML",
        r"%YAML|" + _PREAMBLE + r"(?:---\s*\n)?(?:(?:[\w-]++:| +- \w)[^\n]*+\n){0,200}?"
        r" *(?:- )(?:\[[^\n\]]*,|- \w|\{\w+:|(?:better|worse|from|to|source|id|name): )",
        "convert it to JSON, or write lines such as piano > sofa",
    ),
)
_HINT = re.compile(r"[-:{<@*%\\#]|graph|flow|Diagram|\bp ")
_SIGNATURES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet table",
    b"SQLite format 3\0": "an SQLite database",
}
_BY_EXTENSION = {".yaml": "YAML", ".yml": "YAML", ".toml": "TOML", ".adjlist": "an adjacency list"}
_OPENING_LENGTH = 1 << 14


def refuse_foreign(source: Source) -> None:
    if source.options.literal_names or source.is_workbook:
        return
    for signature, name in _SIGNATURES.items():
        if source.content.startswith(signature) and (len(signature) > 4 or b"\0" in source.content):
            raise source.error(f"this is {name}, and binary files are not read; {_AS_TEXT}")
    opening = source.text[:_OPENING_LENGTH]
    for name, pattern, remedy in _FOREIGN if _HINT.search(opening[:2000]) else ():
        if re.match(pattern, opening, re.DOTALL):
            raise source.error(f"this is {name}, which is not read; {remedy}")
    if source.extension in _BY_EXTENSION and not re.search(r"\w +-?[<>] +\w", opening):
        name, remedy = _BY_EXTENSION[source.extension], "write lines such as piano > sofa, lamp"
        raise source.error(f"this is {name}, which is not read; {remedy}")
