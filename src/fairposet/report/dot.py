"""A diagram in the DOT language, for Graphviz to lay out."""

from fairposet.report.diagram import KEY, Diagram, Panel, build_diagram
from fairposet.report.palette import colour_of
from fairposet.report.subject import Subject


def dot_text(subject: Subject) -> str:
    diagram = build_diagram(subject)
    lines = [
        f"graph [label={_label(KEY, diagram.note, *_own_note(diagram))}, fontname=Helvetica];",
        'node [shape=box, style="rounded,filled", fontname=Helvetica];',
    ]
    for panel in diagram.panels:
        if panel.agent is None:
            lines += _statements(panel, "")
        else:
            inner = [f"label={_label(panel.title, panel.note)};", "labelloc=t;"]
            inner += _statements(panel, f"{panel.agent + 1}: ")
            lines += [f"subgraph cluster_{panel.agent} {{", *(f"  {line}" for line in inner), "}"]
    return "digraph division {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _own_note(diagram: Diagram) -> list[str]:
    return [panel.note for panel in diagram.panels if panel.agent is None]


def _statements(panel: Panel, prefix: str) -> list[str]:
    names = [node.name for node in panel.nodes]
    if len(set(names)) < len(names):
        names = [f"{name} #{index}" for index, name in enumerate(names, 1)]
    ids = [f'"{_escaped(prefix + name)}"' for name in names]
    lines = []
    for node_id, node in zip(ids, panel.nodes, strict=True):
        fill, ink, _ = colour_of(node.owner)
        label = _label(node.name, f"({node.owner_name})")
        lines.append(f'{node_id} [label={label}, fillcolor="{fill}", fontcolor="{ink}"];')
    return lines + [f"{ids[better]} -> {ids[worse]};" for better, worse in panel.arcs]


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def _label(*lines: str) -> str:
    # Graphviz expands entities such as &lt; even in a plain label.
    return '"' + "\\n".join(_escaped(line).replace("&", "&amp;") for line in lines if line) + '"'
