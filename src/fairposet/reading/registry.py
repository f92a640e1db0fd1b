"""The input formats. Flags, detection, reading and the summary all go by this table."""

from typing import NamedTuple

_COMMENTS = r"(?:\s|#[^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
# How the files of each format start.
_JSON = r'\s*(?:\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*(?:\[|\{\s*"|\]\s*$))'
_DOT = rf'{_COMMENTS}(?i:strict\s+)?(?i:(?:di)?graph)\b\s*(?:"[^"]*"|[\w.]+)?{_COMMENTS}\{{'
_GRAPHML = r"\s*<(?:\?xml|!--|!DOCTYPE\s+graphml|(?:\w+:)?graphml\b)"
_GML = rf'{_COMMENTS}(?:\w++\s++(?:"[^"]*"|[\d.]+){_COMMENTS})*+graph\s*\[{_COMMENTS}\w+\s'
_EDGES = r"(?:\s*+#[^\n]*+\n)*+\s*+[^\s<>,;]++[ \t,;][^\n<>]*?[ \t,;]\{(?:'[^\n]*)?\} *(?:\n|$)"
_PREFLIB = (
    r"(?:\s*#[^\n]*\n)*?\s*# *(?:NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+):"
    # The old header: a count, numbered names, and three totals.
    r"|\s*\d+ *\n[01],[^\n]*\n(?:\d+,[^\n]*\n)*?\d+, *\d+, *\d+ *\n"
)
_OF_EDGES = (".edgelist", ".edges", ".el", ".ncol")
_OF_PREFLIB = (".soc", ".soi", ".toc", ".toi", ".cat")


class Format(NamedTuple):
    # Has `read(source)`, and is imported only for its own format.
    module: str
    # What the summary says that the file was read as, unless the module is more exact.
    description: str
    extensions: tuple[str, ...] = ()
    # How such a file starts. Typed text and tables have no mark, and are told apart last.
    opening: str | None = None
    # Whether its nodes have attributes, of which `name` can choose one.
    has_attributes: bool = False
    is_table: bool = False
    # Whether programs write it, so that its names are beyond doubt.
    is_formal: bool = True
    # Extensions that count only if nothing else fits.
    weak_extensions: tuple[str, ...] = ()


def _table(*extensions: str) -> Format:
    return Format("spreadsheet", "a table", extensions, is_table=True, is_formal=False)


def _graph(module: str, name: str, opening: str, *extensions: str) -> Format:
    return Format(f"graphs.{module}", f"a {name} graph", extensions, opening, has_attributes=True)


# Openings are tried in this order. A .txt file may be typed or exported, so its content decides.
FORMATS = {
    "text": Format("typed.lines", "typed text", is_formal=False),
    "csv": _table(".csv"),
    "tsv": _table(".tsv", ".tab"),
    "xlsx": _table(),
    "json": _graph("json_graph", "JSON", _JSON, ".json"),
    "dot": _graph("dot", "DOT", _DOT, ".dot", ".gv"),
    "graphml": _graph("graphml", "GraphML", _GRAPHML, ".graphml"),
    "gml": _graph("gml", "GML", _GML, ".gml"),
    "edgelist": Format("graphs.edge_list", "an edge list", (), _EDGES, weak_extensions=_OF_EDGES),
    "preflib": Format("rankings.preflib", "PrefLib rankings", _OF_PREFLIB, _PREFLIB),
    "rankings": Format("rankings.files", "rankings", is_formal=False),
    "list": Format("things", "a list of items", is_formal=False),
}
