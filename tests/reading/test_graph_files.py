import io
import json

import networkx as nx
import pytest

from tests.reading.support import meaning, order, parse, refusal, said, typed


def written(write, graph):
    stream = io.BytesIO()
    write(graph, stream)
    return stream.getvalue()


def write_json(graph, stream):
    stream.write(json.dumps(nx.node_link_data(graph, edges="links")).encode())


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, write_json])
def test_what_networkx_writes_as_undirected_is_refused(write):
    assert "undirected" in str(refusal(written(write, nx.Graph([("a", "b")]))))


def test_gml_names_are_ids_unless_labels_are_asked_for():
    content = written(nx.write_gml, nx.MultiDiGraph([("piano", "sofa"), ("piano", "sofa")]))
    graph = parse(content)
    assert order(graph) == {("0", "1")}
    assert "--name label" in said(graph)
    assert order(parse(content, name="label")) == {("piano", "sofa")}
    assert "no node has" in str(refusal(content, name="title"))


def test_gml_passes_over_drawing_and_comments():
    text = """Creator "a [ writer" directed 1 # old style
    graph [ edge [ source 2 target 1 graphics [ source 9 Line [ point [ x -1.5e3 ] ] ] ]
    node [ id 1 label "x &amp; y" graphics [ id 5 ] ] node [ label "x &#38; y" id 2 ] ]"""
    assert order(parse(text)) == {("2", "1")}
    assert parse(text, name="label").items == ("x & y", "x & y (2)")


def graphml(body, prologue=""):
    return f"{prologue}<graphml>\n<graph>{body}</graph></graphml>"


def test_graphml_as_yed_writes_it():
    text = """<?xml version="1.0" encoding="UTF-8"?>
    <g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
    <g:key for="node" id="d6" yfiles.type="nodegraphics"/><g:graph edgedefault="directed">
    <g:node id="n0"><g:data key="d6"><y:Shape><y:NodeLabel>piano</y:NodeLabel>
    <y:node id="drawing"/></y:Shape></g:data><g:graph id="n0:"><g:node id="n0::n0"/></g:graph>
    </g:node><g:edge source="n0" target="n0::n0"/></g:graph></g:graphml>"""
    assert parse(text).items == ("n0", "n0::n0")
    assert order(parse(text, name="label")) == {("piano", "n0::n0")}


def test_xml_entities_are_neither_fetched_nor_expanded(tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text("not a DTD, so that reading it would fail")
    assert parse(graphml('<node id="a"/>', f'<!DOCTYPE graphml SYSTEM "{outside}">')).items == (
        "a",
    )
    for entity in ('"aaaa"', f'SYSTEM "{outside}"'):
        text = graphml('<node id="a">&e;</node>', f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>")
        assert "entity 'e'" in str(refusal(text))


@pytest.mark.parametrize(
    "data",
    [
        {"items": ["c"], "pairs": [["a", "b"]]},
        {"pairs": [{"better": "a", "worse": "b"}, {"better": "c"}]},
        [["a", "b"], ["c", None]],
        {"nodes": [{"id": name} for name in "abc"], "edges": [{"source": "a", "target": "b"}]},
        {"nodes": [{"name": name} for name in "cab"], "links": [{"source": 1, "target": 2}]},
    ],
)
def test_json_shapes(data):
    graph = parse(json.dumps(data))
    assert (set(graph.items), order(graph)) == (set("abc"), {("a", "b")})


def test_json_ids_become_text():
    content = written(write_json, nx.DiGraph([((0, 1), 7)]))
    assert order(parse(content)) == {("(0, 1)", "7")}


GML = "graph [ directed 1 node [ id 1 ]\n"


@pytest.mark.parametrize(
    ("text", "filename", "words"),
    [
        (GML + "edge [ source 1 target 2 ] ]", "in.gml", "line 2: there is no node"),
        (GML + "node [ id 1 ] ]", "in.gml", "line 2: a second node"),
        (GML + "edge [ source 1 ] ]", "in.gml", "line 2: this edge has no target"),
        (GML + "edge [ source 1 target 1 ] ]", "in.gml", "'1' > '1' (line 2)"),
        (GML, "in.gml", "the end of the file"),
        (GML + "x [ " * 5000, "in.gml", "nesting"),
        (graphml('<edge source="a" target="b" directed="false"/>'), "in.graphml", "undirected"),
        (graphml('<edge source="a" target="a"/>', "\n\n"), "in.graphml", "(line 4)"),
        (graphml("<node/>"), "in.graphml", "line 2: this node has no id"),
        (graphml("<hyperedge/>"), "in.graphml", "hyperedge"),
        (graphml("</graph><graph>"), "in.graphml", "second graph"),
        (graphml("<node id='a'>"), "in.graphml", "line 2: the XML is damaged"),
        (graphml("<a>" * 5000), "in.graphml", "nesting"),
        ("<gexf/>", "in.graphml", "not 'graphml'"),
        ('{\n"pairs": [,]}', "in.json", "line 2: this is not valid JSON"),
        ("[" * 200_000, "in.json", "nesting"),
        ('{"items": ["a"], "arcs": [["a", "b"]]}', "in.json", "only 'arcs'"),
        ('[["a", "b"], ["a", "b", "c"]]', "in.json", "pair 2: "),
        ('[["a", "b"], ["b", "a"]]', "in.json", "(pairs 1, 2)"),
        ('[["a", "\\ud800"]]', "in.json", "half a character"),
        ('{"nodes": [7, "7"], "edges": []}', "in.json", "node 2: a second node"),
        ('{"nodes": ["a"], "edges": [["a", "b"]]}', "in.json", "edge 1: there is no node 'b'"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_fault_is_named(text, filename, words):
    assert words in str(refusal(text, filename))


@pytest.mark.parametrize("filename", ["in.edgelist", "in.txt"])
@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"delimiter": "\t"}])
@pytest.mark.parametrize("data", [{}, {"weight": 1.5, "note": "a > b, c"}])
def test_networkx_edge_lists(filename, options, data):
    graph = nx.DiGraph([("a", "b", data), ("b", "7", data)])
    text = "\n".join(nx.generate_edgelist(graph, **options))
    assert meaning(parse(text, filename)) == typed("a > b > 7")


def test_an_edge_list_may_have_weights_or_no_data_but_no_spaces_in_names():
    assert meaning(parse("# made today\na b\nb c 0.5\nd", "in.edgelist")) == typed("a > b > c | d")
    assert parse("(0, 0) (0, 1) {}", "in.edgelist").items == ("(0, 0)", "(0, 1)")
    assert refusal("a b {}\ngrand piano sofa {}", "in.edgelist").line == 2


def test_an_edge_at_a_yed_group_holds_for_its_members():
    text = """<graphml><graph><edge source="car" target="hall"/><node id="car"/>
    <node id="hall" yfiles.foldertype="group"><graph><node id="a"/>
      <node id="shelf" yfiles.foldertype="folder"><graph><node id="b"/></graph></node>
    </graph></node></graph></graphml>"""
    assert meaning(parse(text, "in.graphml")) == typed("car > a, b")


def test_dot_labels_are_read_as_graphviz_shows_them():
    text = r"""digraph G { a; node [label="lot \N"]; b; { node [label="\G"]; c }
    d [label="grand\npiano\l"]; a -> b -> c -> d -> e; f [label="\\N"] }"""
    expected = "a > lot b > G > grand piano > lot e | \\N"
    assert meaning(parse(text, "in.dot", name="label")) == typed(expected)
