"""GraphML, read as a stream of tags. No entity is ever fetched or expanded."""

from typing import NoReturn
from xml.parsers import expat

from fairposet.common.errors import nearest_hint
from fairposet.common.notices import quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import NodeCollector, require_shallow, second_graph, undirected
from fairposet.reading.source import Source

# The tags that each tag may hold and that matter here. What is inside any other is passed over.
_CHILDREN = {
    "": ("graphml",),
    "graphml": ("key", "graph"),
    "graph": ("node", "edge", "hyperedge"),
    "node": ("data", "graph"),
    "edge": ("graph",),
}
_OTHER = "other"


def read(source: Source) -> PreferenceGraph:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._nodes = NodeCollector(source)
        self._expat = expat.ParserCreate()
        # XML allows nothing before its declaration, not even an empty line.
        self._text = source.text.lstrip()
        self._skipped_lines = source.text.count("\n", 0, -len(self._text))
        self._open_tags = [""]
        # For each open node, its item, or the members so far if it is one of yEd's groups.
        self._open_nodes: list[int | list[int]] = []
        self._groups: dict[str, list[int]] = {}
        self._declared: set[str] = set()
        # The first line that mentions each node that is not declared yet.
        self._awaited: dict[str, int] = {}
        # An edge may end at a group that is declared later, so with groups all edges wait.
        self._has_groups = not source.options.literal_names and "yfiles.foldertype" in self._text
        self._waiting: list[tuple[str, str, int]] = []
        self._has_graph = False
        self._attribute_names: dict[str, str] = {}
        # The name and the text so far of the node's attribute that is being read.
        self._attribute: tuple[str, list[str]] | None = None

    def parse(self) -> PreferenceGraph:
        if not self._text:
            raise self._source.no_items()
        parser = self._expat
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            raise self._source.error(
                f"the XML is damaged ({expat.ErrorString(error.code)}); correct it", self._line
            ) from None
        for better, worse, line in self._waiting:
            self._nodes.prefer(self._members(better), self._members(worse), line)
        if self._groups:
            self._source.notice("a group is not an item; an edge at one holds for all in it")
        graph = self._nodes.graph_of_nodes()
        for name, line in () if self._source.options.literal_names else self._awaited.items():
            hint = nearest_hint(name, self._declared)
            raise self._source.error(f"there is no node {quoted(name)}; add it{hint}", line)
        return graph

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        raise self._source.error(
            f"the XML entity {quoted(name)} is not expanded; write its text in its place",
            self._line,
        )

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        check_abandoned()
        require_shallow(self._source, len(self._open_tags), self._line)
        tag, parent = qualified.rpartition(":")[2], self._open_tags[-1]
        if not parent and tag != "graphml":
            raise self._source.error(
                f"this XML starts with {quoted(tag)}, not 'graphml'; export it as GraphML",
                self._line,
            )
        tag = tag if tag in _CHILDREN.get(parent, ()) else _OTHER
        self._open_tags.append(tag)
        if tag == "node":
            self._node(self._required(tag, attributes, "id"), "yfiles.foldertype" in attributes)
        elif tag == "edge":
            self._edge(attributes)
        elif tag == "graph":
            self._graph(attributes, parent)
        elif tag == "key":
            # yEd keeps a node's label as the only text within its graphics.
            drawn = "label" if attributes.get("yfiles.type") == "nodegraphics" else ""
            self._attribute_names[attributes.get("id", "")] = attributes.get("attr.name", drawn)
        elif tag == "data":
            key = attributes.get("key", "")
            self._attribute = (self._attribute_names.get(key) or key, [])
        elif tag == "hyperedge":
            raise self._source.error("a hyperedge is no comparison; use edges", self._line)

    def _node(self, name: str, is_group: bool) -> None:
        self._declared.add(name)
        self._awaited.pop(name, None)
        if is_group and self._has_groups:
            self._open_nodes.append(self._groups.setdefault(name, []))
            return
        item = self._nodes.item(name)
        for around in self._open_nodes:
            if isinstance(around, list):
                around.append(item)
        self._open_nodes.append(item)

    def _members(self, name: str) -> list[int]:
        return self._groups[name] if name in self._groups else [self._nodes.item(name)]

    def _graph(self, attributes: dict[str, str], parent: str) -> None:
        if parent == "graphml" and self._has_graph:
            raise second_graph(self._source, self._line)
        self._has_graph = True
        if attributes.get("edgedefault", "").lower() == "undirected":
            raise undirected(self._source, 'write edgedefault="directed"', self._line)

    def _edge(self, attributes: dict[str, str]) -> None:
        if attributes.get("directed", "").lower() in ("false", "0"):
            raise undirected(self._source, 'remove directed="false" from this edge', self._line)
        better, worse = (self._required("edge", attributes, end) for end in ("source", "target"))
        for end in (better, worse):
            if end not in self._declared:
                self._awaited.setdefault(end, self._line)
        if self._has_groups:
            self._waiting.append((better, worse, self._line))
        else:
            self._nodes.pair(better, worse, self._line)

    def _required(self, tag: str, attributes: dict[str, str], key: str) -> str:
        if key not in attributes:
            raise self._source.error(f"this {tag} has no {key}; add one", self._line)
        return attributes[key]

    def _characters(self, text: str) -> None:
        if self._attribute is not None:
            self._attribute[1].append(text)

    def _end(self, _: str) -> None:
        tag = self._open_tags.pop()
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "data" and self._attribute is not None:
            key, pieces = self._attribute
            if isinstance(item := self._open_nodes[-1], int):
                self._nodes.attribute(item, key, "".join(pieces).strip())
            self._attribute = None
