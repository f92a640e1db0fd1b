"""GraphML, read as a stream of tags. No entity is ever fetched or expanded."""

from typing import NoReturn
from xml.parsers import expat

from fairposet.common.notices import quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import Nodes, require_shallow, undirected
from fairposet.reading.source import Source

# The tags that each tag may hold and that matter here. What is inside any other is passed over.
_CHILDREN = {
    "": ("graphml",),
    "graphml": ("key", "graph"),
    "graph": ("node", "edge", "hyperedge"),
    "node": ("data", "graph"),
    "edge": ("graph",),
}
_GROUP = "yfiles.foldertype"


def read(source: Source) -> PreferenceGraph:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source, self._nodes, self._expat = source, Nodes(source), expat.ParserCreate()
        # XML allows nothing before its declaration, not even an empty line.
        self._text = source.text.lstrip()
        self._skipped_lines = source.text.count("\n", 0, -len(self._text))
        self._open_tags, self._open_nodes = [""], list[str]()
        # An edge may end at one of yEd's groups that is declared later, so with groups all wait.
        self._has_groups = not source.options.literal_names and _GROUP in self._text
        self._groups: dict[str, list[int]] = {}
        self._waiting: list[tuple[str, str, int]] = []
        self._attribute_names: dict[str, str] = {}
        # The name and the text so far of the node's attribute that is being read.
        self._attribute: tuple[str, list[str]] | None = None

    def parse(self) -> PreferenceGraph:
        source, nodes, parser = self._source, self._nodes, self._expat
        if not self._text:
            raise source.no_items()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            message = f"the XML is damaged ({expat.ErrorString(error.code)}); correct it"
            raise source.error(message, self._line) from None
        for better, worse, line in self._waiting:
            nodes.prefer(self._members(better), self._members(worse), line)
        if self._groups:
            source.notice("a group is not an item; an edge at one holds for all in it")
        return nodes.named_graph(must_be_declared=not source.options.literal_names)

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        message = f"the XML entity {quoted(name)} is not expanded; write its text in its place"
        raise self._source.error(message, self._line)

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        check_abandoned()
        source, line = self._source, self._line
        require_shallow(source, len(self._open_tags), line)
        tag, parent = qualified.rpartition(":")[2], self._open_tags[-1]
        if not parent and tag != "graphml":
            message = f"this XML starts with {quoted(tag)}, not 'graphml'; export it as GraphML"
            raise source.error(message, line)
        tag = tag if tag in _CHILDREN.get(parent, ()) else "other"
        self._open_tags.append(tag)
        if tag == "node":
            self._node(self._nodes.required(tag, attributes, "id", line), _GROUP in attributes)
        elif tag == "edge":
            if attributes.get("directed", "").lower() in ("false", "0"):
                raise undirected(source, 'remove directed="false" from this edge', line)
            if self._has_groups:
                self._waiting.append((*self._nodes.ends(attributes, line), line))
            else:
                self._nodes.pair(*self._nodes.ends(attributes, line), line)
        elif tag == "graph":
            if parent == "graphml":
                self._nodes.start_graph(line)
            if attributes.get("edgedefault", "").lower() == "undirected":
                raise undirected(source, 'write edgedefault="directed"', line)
        elif tag == "key":
            # yEd keeps a node's label as the only text within its graphics.
            drawn = "label" if attributes.get("yfiles.type") == "nodegraphics" else ""
            self._attribute_names[attributes.get("id", "")] = attributes.get("attr.name", drawn)
        elif tag == "data":
            key = attributes.get("key", "")
            self._attribute = (self._attribute_names.get(key) or key, [])
        elif tag == "hyperedge":
            raise source.error("a hyperedge is no comparison; use edges", line)

    def _node(self, node: str, is_group: bool) -> None:
        if is_group and self._has_groups:
            self._groups.setdefault(node, [])
        else:
            self._nodes.declared.add(node)
            item = self._nodes.item(node)
            for around in filter(self._groups.__contains__, self._open_nodes):
                self._groups[around].append(item)
        self._open_nodes.append(node)

    def _members(self, node: str) -> list[int]:
        return self._groups[node] if node in self._groups else [self._nodes.item(node)]

    def _characters(self, text: str) -> None:
        if self._attribute is not None:
            self._attribute[1].append(text)

    def _end(self, _: str) -> None:
        tag = self._open_tags.pop()
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "data" and self._attribute is not None:
            (key, pieces), self._attribute = self._attribute, None
            if (node := self._open_nodes[-1]) not in self._groups:
                self._nodes.attribute(node, key, "".join(pieces).strip())
