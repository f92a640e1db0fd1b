"""A diagram in the DOT language, for Graphviz to lay out."""

import re

from fairposet.question.record import Record
from fairposet.report.diagram import KEY, Panel, all_panels, captions
from fairposet.report.markup import colour_of
from fairposet.report.prose import wrapped
from fairposet.report.remarks import preface
from fairposet.report.subject import Subject
from fairposet.report.verdict import headline, verdict

_BACKSLASHES_BEFORE_A_QUOTE = re.compile(r'\\+(?="|$)|"')
# Graphviz expands entities such as &lt; even in a plain label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
_CAPTION_WIDTH = 100


def dot_text(record: Record) -> str:
    panels, note = all_panels(subject := Subject(record), with_rankings=False)
    key = f"{KEY} {panels[0].note if panels[0].agent is None else note}".strip()
    texts = [headline(record), *preface(record), verdict(record), *captions(subject), key]
    label = _label(*(line for text in texts for line in wrapped(text, _CAPTION_WIDTH)))
    lines = [
        f"graph [label={label}, fontname=Helvetica];",
        'node [shape=box, style="rounded,filled", fontname=Helvetica];',
    ]
    for panel in panels:
        if panel.agent is None:
            lines += _statements(panel, "")
        else:
            inner = [f"label={_label(panel.title, panel.note)};", "labelloc=t;"]
            inner += _statements(panel, f"{panel.agent + 1}: ")
            lines += [f"subgraph cluster_{panel.agent} {{", *(f"  {line}" for line in inner), "}"]
    return "digraph division {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _statements(panel: Panel, prefix: str) -> list[str]:
    names = [node.name for node in panel.nodes]
    if len(set(names)) < len(names):
        names = [f"{name} #{index}" for index, name in enumerate(names, 1)]
    ids = [_id(prefix + name) for name in names]
    lines = []
    for node_id, node in zip(ids, panel.nodes, strict=True):
        fill, ink, _ = colour_of(node.owner)
        label = _label(node.name, f"({node.owner_name})")
        lines.append(f'{node_id} [label={label}, fillcolor="{fill}", fontcolor="{ink}"];')
    return lines + [f"{ids[better]} -> {ids[worse]};" for better, worse in panel.arcs]


def _id(name: str) -> str:
    """In an id a backslash stands for itself, but cannot stand before a quote except as markup."""

    def spelled(match: re.Match[str]) -> str:
        return '\\"' if match[0] == '"' else f'" + <{match[0]}> + "'

    return f'"{_BACKSLASHES_BEFORE_A_QUOTE.sub(spelled, name)}"'


def _label(*lines: str) -> str:
    return '"' + "\\n".join(line.translate(_ESCAPES) for line in lines if line) + '"'
