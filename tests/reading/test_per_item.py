import io
from decimal import Decimal

import pytest

from fairposet import InputError, PreferenceGraph
from fairposet.question.matching import Matcher
from fairposet.reading.errors import ReadError
from tests.reading.support import read_division, read_weights, workbook

GRAPH = PreferenceGraph([("Piano", "sofa")], items=["=1+1", "'tis", 7, "rug", "RUG"])


def stream(content):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    "content",
    [
        "item,weight\nPiano,1200\n7,0.1\n",
        'Values\n\nnote,WEIGHT,Item\nx,"$1,200", piano\n,0.10,7\n,1200,Piano\n',
        "piano;1.200\n7;0,1\n".encode("utf-16"),
        "thing,weight\npiano,1.2e3\n7,.1\n",
        workbook(Weights=[["item", "weight"], ["piano", 1200], [7, 0.1]]),
    ],
    ids=range(5),
)
def test_weights_are_exact_however_they_are_saved(content):
    weights = read_weights(stream(content), GRAPH)
    assert weights == {"Piano": 1200, 7: Decimal("0.1")}
    assert type(weights["Piano"]) is int


@pytest.mark.parametrize("header", ["item,weight", ""])
@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("sofa,-1", "zero or more"),
        ("sofa,heavy", "not a number"),
        ("sofa,#REF!", "'#REF!', is an error"),
        ("sofa,inf", "must be a number"),
        ("piano,3", "further up"),
        ("soffa,1", "nearest name is 'sofa'"),
        ("Rug,1", "spell it exactly"),
        (",1", "blank"),
    ],
)
def test_a_faulty_weight_names_its_row(header, row, words):
    with pytest.raises(ReadError, match=f"line 3: .*{words}") as caught:
        read_weights(stream(f"{header}\nPiano,2\n{row}\n"), GRAPH)
    assert caught.value.line == 3


@pytest.mark.parametrize(
    "text",
    [
        "item,agent,weight\npiano,Ann,1\n'=1+1,'-Bo,1\nsofa,,1\n'tis,ann,1\n",
        "Owner;Item\nAnn;Piano\n-Bo;=1+1\nAnn;'tis\nAnn;Piano\n",
        "sofa\nPiano,Ann\n=1+1,-Bo\n'tis,Ann\n",
    ],
)
def test_a_division_is_read_by_agent(text):
    assert read_division(stream(text), GRAPH) == {"Ann": ["Piano", "'tis"], "-Bo": ["=1+1"]}


def test_a_division_gives_each_item_once_and_to_a_known_agent():
    with pytest.raises(ReadError, match="line 3: 'sofa' goes to 'Ann'"):
        read_division(stream("item,agent\nsofa,Ann\nsofa,Bo"), GRAPH)
    graphs = {"Ann": GRAPH, "Bo": PreferenceGraph(items=["car"])}
    assert read_division(stream("item,agent\ncar,ann"), graphs) == {"Ann": ["car"]}
    with pytest.raises(ReadError, match="no person 'Anne'"):
        read_division(stream("item,agent\ncar,Anne"), graphs)


def test_a_typed_name_matches_exactly_before_loosely():
    typed = ["rug", "RUG", " PIANO ", "7"]
    matcher = Matcher(GRAPH.items)
    assert [matcher.match(name, "--give") for name in typed] == ["rug", "RUG", "Piano", 7]
    with pytest.raises(InputError, match=r"^--give: there is no item 'pino'; .* 'Piano'"):
        matcher.match("pino", "--give")


def test_without_a_header_the_items_come_first():
    graph = PreferenceGraph(items=["1", "2"])
    assert read_division(stream("1,2\n9,1"), graph, earlier=True) == {"2": ["1"], "1": ["9"]}
    assert read_division(stream("1,-\n2,-"), graph) == {}
