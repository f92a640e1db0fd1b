"""Tables with a row for each item: money, totals, grades and copies."""

# ruff: noqa: E501 - each sample file stays on one line
import io
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest

import fairposet
from fairposet.question.parts import parts_of
from fairposet.reading.tables.outline import table_outline
from tests.reading.support import (
    meaning,
    parse,
    read_division,
    read_values,
    read_weights,
    refusal,
    said,
    typed,
    workbook,
)

VALUES = {"Piano": 6500, "Clock": 2200, "Canoe": 450}
ORDER = "Piano > Clock > Canoe | Quilt"
ESTATE = fairposet.PreferenceGraph(items=[*VALUES, "Quilt"])

INVENTORIES = [
    ("${}", 'Item,Appraisal\nPiano,"$6,500.00"\nClock,"$2,200.00"\nQuilt,not appraised\nCanoe,$450.00'),
    ("${}", 'Piano,"$6,500"\nQuilt,\nClock,"$2,200"\nCanoe,$450'),
    ("${}", 'Quilt,\nPiano,"$6,500"\nClock,"$2,200"\nCanoe,$450'),
    ("${}", "Description\tEst. value ($)\nPiano\t6500\nClock\t2200\nQuilt\t-\nCanoe\t450\nTOTAL\t9150"),
    ("${}", "Item;Value\nPiano;$6,500\nClock;$2,200\nQuilt;TBD\nCanoe;$450"),
    ("${}", "Item,Estimate\nPiano,$6.5k\nClock,about $2200\nQuilt,\nCanoe,~$450\n,\nNotes:,\nAs of May,"),
    ("", "Things,Values,\nItem,Value,Note\nPiano,6500,\nClock,2200,\nQuilt,,\nCanoe,450,\n,,ask Bo\n,9999,old sum"),
    ("£{}", 'Lot,Description,Room,Estimate\n1,Piano,Hall,"£6,500"\n2,Clock,Hall,"£2,200"\n3,Quilt,Attic,\n4,Canoe,Shed,£450'),
    ("{} €", "Gegenstand;Schätzwert\nPiano;6.500,00 €\nClock;2.200,00 €\nQuilt;\nCanoe;450,00 €\nSumme;9.150,00 €"),
    ("{} €", "Objet;Valeur\nPiano;6\u202f500 €\nClock;2 200 €\nQuilt;\nCanoe;450 €"),
    ("{} €", "Gegenstand;Wert\nPiano;6.500 €\nClock;2.200 €\nQuilt;\nCanoe;450 €"),
    ("CHF {}", "Item,Price\nPiano,CHF 6'500.-\nClock,CHF 2'200.-\nQuilt,\nCanoe,CHF 450.-"),
    ("", "Value,Item,Notes\n6500,Piano,tuned\n2200,Clock,\n,Quilt,Oma's\n450,Canoe,\n9150,,"),
    ("", "Estate of A. Smith\nAppraised by,J. Jones\n\nItem,Worth\nPiano,6500\nClock,2200\nQuilt,\nCanoe,450"),
    ("", "Item,Value\nHall,\nPiano,6500\nClock,2200\nHall total,8700\nShed:,\nQuilt,\nCanoe,450\nShed total,450\nTotal,9150\nAverage,3050"),
    ("", "Item,Value\nTotal,9150\nPiano,6500\nClock,2200\nQuilt,\nCanoe,450"),
    ("", "Item,Value\nPiano,6500\nClock,2200\nQuilt,\nCanoe,450\nTotal:,9000"),
    ("", "Room,Item,Value\nHall,Piano,6500\nHall,Clock,2200\nHall Total,,8700\nShed,Quilt,\nShed,Canoe,450\nShed Total,,450\nGrand Total,,9150"),
    ("${}", "Piano: $6,500\nClock: $2,200\nQuilt:\nCanoe: $450"),
    ("${}", "Our things\n\n- Piano $6,500\n- Clock $2,200\n- Quilt\n- Canoe $450"),
    ("", workbook(Notes=[["Read me"]], Items=[["Item", "Value"], *VALUES.items(), ["Quilt"]])),
]  # fmt: skip


def stream(content):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(("currency", "content"), INVENTORIES, ids=range(len(INVENTORIES)))
def test_an_inventory_gives_an_order_and_values(currency, content):
    graph = parse(content, "pasted")
    assert meaning(graph) == typed(ORDER)
    for values in (parts_of(graph).values, read_values(stream(content), ESTATE)):
        assert (values, values.currency) == (VALUES, currency)


def test_other_criteria_give_the_order_and_money_the_values():
    text = "Item,Age,Value\nPiano,5,$6500\nClock,90,$2200\nCanoe,20,"
    graph = parse(text, "in.csv", maximize="Age")
    assert meaning(graph) == typed("Clock > Canoe > Piano")
    assert parts_of(graph).values == {"Piano": 6500, "Clock": 2200}
    assert parts_of(parse(text, "in.csv", maximize="Age", values="none")).values == {}
    assert parts_of(parse(text, "in.csv", minimize="Value", missing="drop")).values == {}
    assert meaning(parse(text, "in.csv", maximize="Value")) == typed("Piano > Clock | Canoe")
    assert meaning(parse(text, "in.csv", missing="worst")) == typed("Piano > Clock > Canoe")
    assert meaning(parse(text, "in.csv", values="Age")) == typed("Clock > Canoe > Piano")


def test_money_that_nobody_asked_for_does_not_stop_the_reading():
    graph = parse("Item,Age,Value\na,5,$6\nb,9,€2\nc,7,$1", "in.csv", maximize="Age")
    assert (len(graph), parts_of(graph).values) == (3, {})
    assert "no values are read" in said(graph)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Item,Value\na,2\nb,1\nc,3",
            "--maximize Value if more is better, or --minimize Value if 1",
        ),
        ("Item,Points\na,20\nb,10", "--maximize Points"),
        ("a,20\nb,10\nc,7", "--best high"),
        ("Item,Low estimate,High estimate\na,$1,$2\nb,$3,$5", '--values "Low estimate"'),
        ("Item,Value\na,$20\nb,#REF!\nc,$4", "line 3: the 'Value' of 'b', '#REF!', is an error"),
        ("Item,Value\na,$20-30\nb,$4", "is a range"),
        ("Item,Value\na,$20\nb,€30", "one unit"),
        ("Laptop,RAM,Price\na,8 GB,$900\nb,16 GB,$950", "--maximize"),
    ],
)
def test_numbers_of_unclear_meaning_are_refused(text, words):
    assert words in str(refusal(text, "in.csv"))


@pytest.mark.parametrize(
    "rows",
    [
        "Total Recall,15\nb,20\nc,4",
        "a,10\nb,20\nSum of All Fears,12",
        "Ann,10\nBo,20\nMax,20",
        "a,10\nb,20\nc,30",
        "Good,10\nAverage,5\nPoor,2",
        "a,10\nb,20\nTotal Gym,",
    ],
)
def test_an_item_is_not_taken_for_a_total(rows):
    assert len(parse(f"Item,Value\n{rows}", "in.csv", maximize="Value")) == 3


def test_a_table_may_just_list_items():
    for text, options in [("Item\na\nb", {}), ("Room,Thing,Age\nx,a,5\nx,b,7", {"name": "Thing"})]:
        graph = parse(text, "in.csv", **options)
        assert (meaning(graph), "--maximize" in said(graph)) == (typed("a | b"), True)


def test_totals_are_found_among_several_criteria():
    text = "Item,Area,Noise\na,10,30\nb,20,41\nc,15,20\n,45,91\nMean,15,30.3\nMax,20,41"
    graph = parse(text, "in.csv", maximize="Area", minimize="Noise")
    assert (graph.items, "line 5, line 6 ('Mean')" in said(graph)) == (("a", "b", "c"), True)


def test_copies_are_tied_and_share_a_total():
    text = "Item,Qty,Total value\ntable,,$150\nchair,4,$200\nvase,0,$0\nTotal,5,$350"
    graph = parse(text, "in.csv", quantity="qty")
    chairs = ["chair", "chair (2)", "chair (3)", "chair (4)"]
    assert meaning(graph) == typed(f"table > {', '.join(chairs)}")
    assert parts_of(graph).values == {"table": 150, **dict.fromkeys(chairs, 50)}
    assert read_values(stream(text), graph) == parts_of(graph).values
    each = "Item,Qty,Value\ntable,1,150\nchair,4,50\n,,350"
    assert parts_of(parse(each, "in.csv", quantity="Qty")).values == parts_of(graph).values
    both = "Item,Qty,Unit price,Total\ntable,1,$150,$150\nchair,4,$50,$200\n,,Total,$350"
    assert parts_of(parse(both, "in.csv", quantity="Qty")).values == parts_of(graph).values
    assert "whole number" in str(refusal("Item,n,Value\na,1.5,$3", "in.csv", quantity="n"))


GRADED = {"Item": ["a", "b", "c"], "State": ["worn", "new", "used"]}
SCALE = ["worn", "used", "new"]


@pytest.mark.parametrize(
    ("table", "grades"),
    [
        (GRADED, {"state": SCALE}),
        (GRADED, "State = Worn < Used < New"),
        (GRADED, ["State=new>used>worn"]),
        (pd.DataFrame(GRADED).astype({"State": pd.CategoricalDtype(SCALE, ordered=True)}), None),
        (pl.DataFrame(GRADED).cast({"State": pl.Enum(SCALE)}), None),
    ],
)
def test_grades_put_words_in_order(table, grades):
    assert meaning(fairposet.from_table(table, maximize="State", grades=grades)) == typed(
        "b > c > a"
    )
    assert meaning(fairposet.from_table(table, minimize="State", grades=grades)) == typed(
        "a > c > b"
    )


def test_words_without_an_order_are_refused():
    with pytest.raises(fairposet.InputError, match="`grades="):
        fairposet.from_table(pd.DataFrame(GRADED).astype({"State": "category"}), maximize="State")
    text = "Item,State\na,good\nb,Poor\nc,fair"
    assert '--grades "State=poor<fair<good"' in str(refusal(text, "in.csv", maximize="State"))
    error = refusal(text, "in.csv", grades="State=poor<good")
    assert (error.line, "'fair', is not among the grades" in str(error)) == (4, True)


def test_ordinals_are_numbers_and_short_years_are_noted():
    graph = parse("name,x\na,2nd\nb,1st\nc,3\nd,11th", "in.csv", minimize="x")
    assert meaning(graph) == typed("b > a > c > d")
    assert "as in 2055" in said(parse("name,x\na,31.1.55\nb,1.2.99", "in.csv", maximize="x"))


def test_the_outline_tells_a_page_what_to_offer():
    content = b"Room,Qty,State,Rent\n1.01,2,good,$5\n1.02,1,poor,$5"
    outline = table_outline(content, "in.csv", name="A", values="Rent")
    assert [column.kind for column in outline.columns] == ["number", "number", "text", "number"]
    assert (outline.words[2], outline.roles) == (["good", "poor"], {0: "name", 3: "values"})
    assert table_outline(b"a > b", "in.txt") is None


def test_values_pass_over_other_items_but_not_over_a_slip():
    values = read_values(stream("item,value\nPiano,0.5\nHouse,900\nClock,"), ESTATE)
    assert (values, "'House'" in values.notices[0]) == ({"Piano": Decimal("0.5")}, True)
    for rows, words in [("Pianno,5\nClock,1", "line 2.*'Piano'"), ("x,1", "no item 'x'")]:
        with pytest.raises(fairposet.InputError, match=words):
            read_values(stream(f"item,value\n{rows}"), ESTATE)


def test_weights_may_have_blanks_and_a_total():
    weights = read_weights(stream("Item,Appraisal\nPiano,$6\nQuilt,\nClock,$2\nTotal,$8"), ESTATE)
    assert weights == {"Piano": 6, "Clock": 2}
    assert all(words in " ".join(weights.notices) for words in ("'Total'", "'Quilt'"))


def test_a_proposal_may_give_an_item_to_nobody():
    text = "item,agent\nPiano,Ann\nClock,-\nQuilt,Nobody\nCanoe,(none)"
    assert read_division(stream(text), ESTATE) == {"Ann": ["Piano"]}


def test_an_earlier_division_keeps_what_is_gone():
    text = "item,agent\npiano,ann\nHarp,Cy"
    kept = read_division(stream(text), {"Ann": ESTATE}, earlier=True)
    assert kept == {"Ann": ["Piano"], "Cy": ["Harp"]}
    with pytest.raises(fairposet.InputError, match="no item 'Harp'"):
        read_division(stream("item,agent\nHarp,Cy"), ESTATE, earlier=True)
