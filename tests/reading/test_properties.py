"""Awkward names survive every format, and damage gives only our own error."""

import io
import json
import random
import unicodedata
import zipfile
from pathlib import Path

import networkx as nx
import pygraphviz
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from fairposet import InputError
from fairposet.common.notices import printable
from fairposet.reading.recorded import options_from_input
from tests.reading import test_inventories, test_polls, test_typed_layouts
from tests.reading.support import closure, delimited, meaning, order, parse, seeded, workbook

PIECES = [
    *"aB7 ,;|\t\"'<>=#{}[]&:/-+%@é钢ß😀",
    *("007", "NA", "True", "null", "1e3", " -> ", " = ", "&amp;", "//", "digraph", "better"),
]


def spelling_key(name):
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


awkward = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join).map(str.strip)
names = st.lists(awkward.filter(bool), min_size=4, max_size=4, unique_by=spelling_key)


def arcs(items):
    """A chain of three; the fourth item stands alone."""
    return [(items[0], items[1]), (items[1], items[2])]


def pair_rows(items):
    return [("better", "worse"), *arcs(items), (items[3], "")]


def criteria_rows(items):
    return [("name", "x", "y"), *zip(items, (3, 2, 1, 4), (3, 2, 1, 0), strict=True)]


def networkx_file(write, items):
    graph, stream = nx.DiGraph(arcs(items)), io.BytesIO()
    graph.add_node(items[3])
    write(graph, stream)
    return stream.getvalue()


def node_link(graph, stream):
    stream.write(json.dumps(nx.node_link_data(graph, edges="edges")).encode())


def typed_text(items):
    a, b, c, lone = ('"' + item.replace('"', '""') + '"' for item in items)
    return f"{a} > {b}\n{c}<{b}\n{lone}"


def dot_file(items):
    # Graphviz takes a name that starts with % for one of its own, and renames it.
    if any(item.startswith("%") for item in items):
        reject()
    graph = pygraphviz.AGraph(directed=True)
    graph.add_edges_from(arcs(items))
    graph.add_node(items[3])
    return graph.to_string()


def preflib_file(items):
    header = "".join(f"# ALTERNATIVE NAME {n}: {item}\n" for n, item in enumerate(items, 1))
    return f"# NUMBER ALTERNATIVES: 4\n{header}2: 1,2,3,4\n1: 4,1,{{2}},3\n"


def rankings_sheet(items):
    return delimited([("Ann", "Bo"), *zip(items, [items[3], *items[:3]], strict=True)])


WRITERS = {
    "text": (typed_text, "in.txt", {"format": "text"}),
    "csv": (lambda items: delimited(pair_rows(items)), "in.csv", {}),
    "semicolons": (lambda items: delimited(pair_rows(items), ";"), "in.csv", {}),
    "tsv": (lambda items: delimited(pair_rows(items), "\t"), "in.tsv", {}),
    "xlsx": (lambda items: workbook(Pairs=pair_rows(items)), "in.xlsx", {}),
    "criteria": (lambda items: delimited(criteria_rows(items)), "in.csv", {"maximize": "x,y"}),
    "rankings": (rankings_sheet, "in.csv", {"format": "rankings"}),
    "preflib": (preflib_file, "in.toc", {}),
    "json": (lambda items: json.dumps({"items": items, "pairs": arcs(items)}), "in.json", {}),
    "node-link": (lambda items: networkx_file(node_link, items), "in.json", {}),
    "graphml": (lambda items: networkx_file(nx.write_graphml, items), "in.graphml", {}),
    "gml": (lambda items: networkx_file(nx.write_gml, items), "in.gml", {"name": "label"}),
    "dot": (dot_file, "in.dot", {}),
}
INPUTS = Path(__file__).parent / "inputs"


@pytest.mark.parametrize("kind", WRITERS)
@seeded
@given(items=names)
def test_awkward_names_come_back_as_they_were_written(kind, items):
    write, filename, options = WRITERS[kind]
    graph = parse(write(items), filename, **options)
    assert sorted(graph.items) == sorted(items)
    assert order(graph) == closure(arcs(items))


SCRAPS = [
    *(piece.encode() for piece in PIECES),
    *(b"\n", b"\r", b"\0", b"\xff", b"\xef\xbb\xbf", b"\\", b"9" * 5000, b".", b"1/2/", b"e999"),
    *("²".encode(), "٣".encode(), "\u200b".encode(), b"[]", b"{}", b"0", b"sep=", b"agent"),
]


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 0, 1, 1, 3, 10, len(content)])
        content[start:end] = rng.choice([b"", rng.choice(SCRAPS), content[start // 2 : start]])
    return bytes(content)


@pytest.mark.parametrize("kind", WRITERS)
def test_damaged_input_gives_a_graph_or_our_own_error(kind):
    write, filename, options = WRITERS[kind]
    content = write(["piano", 'say "hi"', "desk, oak", "é"])
    content = content.encode() if isinstance(content, str) else content
    rng = random.Random(kind)
    messages = []
    for _ in range(400):
        try:
            graph = parse(damaged(content, rng), rng.choice([filename, "in"]), **options)
        except InputError as error:
            messages.append(str(error))
        else:
            assert len(graph) > 0
    assert messages
    assert all(message.isprintable() and message.startswith("in") for message in messages)


LAID_OUT = {
    "typed": [text.encode() for text, _ in test_typed_layouts.LAYOUTS],
    "polls": [text.encode() for text in {**test_polls.CLEAR, **test_polls.WHEN_TOLD}.values()],
    "inventories": [text.encode() for _, text in test_inventories.INVENTORIES[:-1]],
    "samples": [
        path.read_bytes()
        for path in sorted((INPUTS / "layouts").iterdir())
        if path.suffix != ".tsv"
    ],
    "workbooks": [(INPUTS / f"estate.{kind}").read_bytes() for kind in ("xls", "ods")],
}
OPTIONS = [{}, {}, {"own": True}, {"format": "rankings"}, {"best": "high"}, {"values": "Value"}]


def damaged_within(content, rng):
    """An archive keeps its checksums and an xls file its length, so that the damage gets far."""
    if content.startswith(b"\xd0"):
        changed = bytearray(content)
        for _ in range(rng.randint(1, 4)):
            changed[rng.randrange(8, len(content))] = rng.choice([0, 1, 2, 127, 254, 255])
        return bytes(changed)
    if not content.startswith(b"PK"):
        return damaged(content, rng)
    stream, book = io.BytesIO(), zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(stream, "w") as changed:
        for name in book.namelist():
            is_cells = name.endswith(("content.xml", "sheet1.xml"))
            changed.writestr(name, damaged(book.read(name), rng) if is_cells else book.read(name))
    return stream.getvalue()


@pytest.mark.parametrize("kind", LAID_OUT)
def test_a_damaged_layout_gives_our_own_error_or_a_graph_that_its_record_gives_again(kind):
    rng = random.Random(kind)
    messages = []
    for _ in range(400):
        content, filename = (
            damaged_within(rng.choice(LAID_OUT[kind]), rng),
            rng.choice(["in.csv", "in"]),
        )
        try:
            graph = parse(content, filename, **rng.choice(OPTIONS))
        except InputError as error:
            messages.append(str(error))
        else:
            again = parse(content, filename, **options_from_input(graph.input))
            assert meaning(again) == meaning(graph)
            messages += graph.notices
    assert messages
    assert [text for text in messages if printable(text) != text or text[:2] != "in"] == []
