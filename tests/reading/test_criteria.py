import random

import pytest

from tests.reading.support import delimited, order, parse, refusal, said


def test_the_order_is_pareto_dominance():
    rng = random.Random(2)
    for _ in range(30):
        rows = {f"item {n}": [rng.randint(0, 3) for _ in "abc"] for n in range(12)}
        text = delimited([["name", *"abc"], *([name, *row] for name, row in rows.items())])
        gains = {name: (a, b, -c) for name, (a, b, c) in rows.items()}
        assert order(parse(text, "in.csv", maximize="A,b", minimize=["C"])) == {
            (one, other)
            for one in rows
            for other in rows
            if gains[one] != gains[other]
            and all(x >= y for x, y in zip(gains[one], gains[other], strict=True))
        }


@pytest.mark.parametrize(
    ("text", "options", "items"),
    [
        ("id,kind,Name,x\n7,a,Aster,1\n8,b,Birch,2", {}, ("Aster", "Birch")),
        ("x,size,Laptop\n1,13 in,Aster\n2,15 in,Birch", {}, ("Aster", "Birch")),
        (",x\nAster,1\nBirch,2", {}, ("Aster", "Birch")),
        ("id,x\n007,1\n7,2", {}, ("007", "7")),
        ("y,x,notes\n5,1,fine\n\n6,2,worn", {}, ("1", "2")),
        ("name,code,x\nAster,p,1\nBirch,q,2", {"name": "CODE"}, ("p", "q")),
        ("name,x\nA,1\na,2\nA (2),3\n,4", {}, ("A", "a (3)", "A (2)", "4")),
        ("name,x\nA,1\na,2\nA,3", {"exact_names": True}, ("A", "a", "A (2)")),
        ("X\n\nname,x\nAster,1\nname,x\nBirch,2", {}, ("Aster", "Birch")),
        ("name,x\nA,1\nB,2\nTotal,3", {}, ("A", "B")),
        ("name,x\nShell,1\nBP,2\nTotal,7", {}, ("Shell", "BP", "Total")),
        ("name,x\n,kg\nA,1\nB,2", {}, ("A", "B")),
        ("x\n3\n5", {}, ("1", "2")),
    ],
)
def test_every_row_is_an_item_with_a_name(text, options, items):
    assert parse(text, "in.csv", maximize="x", **options).items == items


def test_a_column_name_may_hold_a_comma():
    text = "name;Price, net;RAM\nA;1;1\nB;2;2\n"
    for wanted in ("price, net,ram", '"Price, net",RAM', ["Price, net", "RAM"]):
        assert order(parse(text, "in.csv", maximize=wanted)) == {("B", "A")}


GAPS = "name,speed,price\nA,3,10\nB,n/a,10\nC,3,\n"


def test_a_blank_cell_is_an_error_that_names_it():
    error = refusal(GAPS, "in.csv", maximize="speed")
    assert error.line == 3
    assert all(word in str(error) for word in ("'speed' of 'B'", "--missing"))


def test_blank_cells_can_be_dropped_or_count_as_worst():
    criteria = {"maximize": "speed", "minimize": "price"}
    dropped = parse(GAPS, "in.csv", missing="drop", **criteria)
    assert dropped.items == ("A",)
    assert "'B', 'C'" in said(dropped)
    assert order(parse(GAPS, "in.csv", missing="worst", **criteria)) == {("A", "B"), ("A", "C")}
    assert "no items" in str(refusal("name,x\nA,\n", "in.csv", maximize="x", missing="drop"))


def test_a_wrong_choice_of_columns_is_explained():
    assert "nearest name is 'speed'" in str(refusal(GAPS, "in.csv", maximize="sped"))
    assert "both" in str(refusal(GAPS, "in.csv", maximize="speed", minimize="SPEED"))
