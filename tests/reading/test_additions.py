"""Items that turn up after the file was written."""

import pytest

from fairposet.question.parts import parts_of
from fairposet.reading.recorded import options_from_input
from tests.reading.support import meaning, parse, refusal

LEFT, RIGHT = (", ".join(f"{side}{number}" for number in range(6)) for side in "lr")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("z\nb > a\nc > a = d > e", {}),
        (f"{LEFT} > {RIGHT}, a\nr1 > b = c", {}),
        ("name,x,y\nb,1,2\na,2,2\nc,2,2\nd,3,0", {"maximize": "x,y"}),
        ("Item,Value\nb,$5\nc,\na,$7\nd,$9", {}),
    ],
)
def test_an_added_item_is_last_or_as_good_as_another(text, options):
    items, pairs = meaning(parse(text, **options))
    pairs |= {tuple("vase" if item == "a" else item for item in pair) for pair in pairs}
    pairs |= {(item, last) for item in items | {"vase"} for last in ("toaster", "mug")}
    graph = parse(text, **options, add={"toaster": None, "vase": "A", "mug": None})
    assert meaning(graph) == (items | {"vase", "toaster", "mug"}, pairs)
    assert meaning(parse(text, **options_from_input(graph.input))) == meaning(graph)


def test_it_is_added_to_each_persons_ranking():
    graph = parse("Ann,Bo\na,b\nb,a", "in.csv", add=["c"])
    assert meaning(parts_of(graph).preferences.own["Bo"])[1] == {("b", "a"), ("a", "c"), ("b", "c")}
    assert "already" in str(refusal("a > b", add=["A"]))


def test_the_flag_adds_items(cli, tmp_path):
    path = tmp_path / "in.txt"
    path.write_text("a > b", "utf-8")
    assert "4 (a, b, c and d)" in cli("inspect", path, "--add", "c", "--add", "d=a").stdout
