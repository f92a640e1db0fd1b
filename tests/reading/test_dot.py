import random

import networkx as nx
import pygraphviz
import pytest

from tests.reading.support import order, parse, refusal

NAMES = ["a", "B", "b", "é_1", "7", "-.5", '"x y"', '"q\\"r"', '"s\\\\"', '"l" + "m"', "<<i>h</i>>"]
PORTS = ["", "", ":p", ':"p q":ne']
ATTRIBUTES = ["", "", " [dir=back]", ' [label="a -> b]", w=1; x=<<b>}</b>>][y=2]']
FILLERS = ["rank=same", "node [shape=box]", "/* a -> z */", "// z\n", "\n# z\n", "Edge []"]


def statements(rng, depth):
    def end():
        if depth and rng.random() < 0.25:
            opening = rng.choice(["", "subgraph ", f"SubGraph s{rng.randrange(10**6)} "])
            return f"{opening}{{ {statements(rng, depth - 1)} }}"
        return ", ".join(
            name + rng.choice(PORTS) for name in rng.sample(NAMES, rng.choice([1, 1, 2]))
        )

    def statement():
        chain = " -> ".join(end() for _ in range(rng.choice([1, 2, 2, 3])))
        return chain + rng.choice(ATTRIBUTES) + rng.choice(["; ", "\n"])

    return "".join(
        statement() if rng.random() < 0.7 else rng.choice(FILLERS) + " "
        for _ in range(rng.randint(0, 2))
    )


def test_random_files_are_read_as_graphviz_reads_them():
    rng = random.Random(5)
    for _ in range(300):
        text = f'digraph "g" {{ first; {statements(rng, 2)} }}'
        theirs = pygraphviz.AGraph(string=text)
        reach = set(nx.transitive_closure(nx.DiGraph(theirs.edges())).edges)
        ours = parse(text, "in.dot", cycles="tie")
        assert set(ours.items) == set(theirs.nodes()), text
        assert order(ours) == {(a, b) for a, b in reach if (b, a) not in reach}, text


def test_a_subgraph_that_is_opened_again_keeps_its_members():
    graph = parse("strict digraph { subgraph s { a } top -> subgraph s { b } }", "in.gv")
    assert order(graph) == {("top", "a"), ("top", "b")}


def test_nodes_can_be_named_by_an_attribute():
    text = "digraph { 1 [label=piano]; 1 -> 2 [label=no] }"
    assert order(parse(text, name="label")) == {("piano", "2")}


def test_a_cycle_names_its_lines():
    assert "(lines 3, 5)" in str(refusal('digraph {\n/*\n*/ a -> b [x="\n"]\nb -> a }'))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("// a\ngraph { a }", "undirected"),
        ("digraph {\n a -- b }", "undirected"),
        ("digraph {\n a -> }", "a node after '->'"),
        ("digraph {\n arm-chair }", "quote a name"),
        ('digraph {\n "a }', "found '\"'"),
        ("digraph {\n a -> b\n", "the end of the file"),
        ("digraph { a }\ndigraph { b }", "second graph"),
        ("digraph {\n" + "{" * 5000, "nesting"),
    ],
    ids=lambda text: text[:24],
)
def test_a_fault_is_named_with_its_line(text, words):
    error = refusal(text, "in.dot")
    assert (error.line, words in str(error)) == (2, True)
