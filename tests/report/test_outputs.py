import csv
import io
import json
import sys
import zipfile
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from fairposet import InputError, PreferenceGraph
from fairposet.question.rules.table import Rules
from fairposet.report import workbook as writer
from fairposet.report.explanation import explain
from fairposet.report.outputs import OUTPUT_KINDS, output_kind, render
from fairposet.report.page import notebook_html
from fairposet.report.sheets import rows
from tests.reading.support import read_division
from tests.report.records import (
    AWKWARD_NAMES,
    DIVISION,
    GRAPH,
    beside,
    dealt,
    record,
    unsolved,
    valued,
)

AWKWARD = PreferenceGraph(items=AWKWARD_NAMES)
ODD_ITEMS = PreferenceGraph([((1, 2), 3.5), (3.5, None)], ["", "x" * 500])
PERSONAL = {f"p{n}": PreferenceGraph([(n, n + 1)]) for n in range(12)} | {"idle": PreferenceGraph()}
CASES = {
    "sum": (record(objective="sum"), GRAPH),
    "leximin": (record(objective="leximin"), GRAPH),
    "decimal weights": (record(rules=Rules(weights={"car": Decimal("0.25"), "bike": 0})), GRAPH),
    "minimal": (record({"A": ["piano", "car"]}, [0], unallocated=["sofa", "bike"]), GRAPH),
    "values and moves": (valued(moved=[{"item": "car", "from": None, "to": "Bo"}]), GRAPH),
    "infeasible": (unsolved("infeasible", conflict=Rules(min_items=2)), GRAPH),
    "unknown": (unsolved("unknown", at_most=1, answer="unknown"), GRAPH),
    "more agents than items": (dealt(GRAPH, 1200), GRAPH),
    "items that are not text": (dealt(ODD_ITEMS, [1, ("a", "b")]), ODD_ITEMS),
    "personal graphs": (dealt(PERSONAL, None), PERSONAL),
}


def csv_rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def workbook(content):
    calamine = pytest.importorskip("python_calamine")
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize("case", CASES)
def test_every_output_works_for_every_kind_of_result(case):
    result, preferences = CASES[case]
    files = {kind: render(kind, beside(result, preferences)) for kind in OUTPUT_KINDS}
    assert json.loads(files["json"])["status"] == result.status
    assert len(csv_rows(files["csv"])) == result.item_count + 1
    assert len(workbook(files["xlsx"])["People"]) == len(result.allocation) + 1
    assert ElementTree.fromstring(files["svg"]).tag.endswith("svg")
    assert files["dot"].startswith(b"digraph")
    headline = explain(beside(result, preferences)).splitlines()[0]
    for html in (files["html"].decode(), notebook_html(beside(result, None))):
        assert f"<h1>{headline}</h1>" in html


def test_the_csv_has_a_row_for_each_item_with_its_weight():
    rules = Rules(weights={"car": Decimal("0.1")})
    result = record({"Ann": ["piano", "car"]}, unallocated=["sofa", "bike"], rules=rules)
    assert render("csv", beside(result, GRAPH)) == (
        b"item,agent,weight\r\npiano,Ann,1\r\ncar,Ann,0.1\r\nsofa,,1\r\nbike,,1\r\n"
    )


def test_the_csv_holds_no_formula_and_tells_excel_its_encoding():
    content = render("csv", beside(dealt(AWKWARD, ["+Ann"]), AWKWARD))
    assert content.startswith(b"\xef\xbb\xbf")
    assert ["'=1+1", "'+Ann"] in csv_rows(content)
    assert not any(cell[0] in "=+-@" for row in csv_rows(content) for cell in row)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_sheet_can_be_read_back_as_a_proposal(kind, tmp_path):
    result = dealt(AWKWARD, ["+Ann", "Bo"])
    path = tmp_path / f"division.{kind}"
    path.write_bytes(render(kind, beside(result, AWKWARD)))
    assert read_division(path, AWKWARD) == result.allocation


def test_the_workbook_has_items_people_and_the_verdict():
    book = workbook(render("xlsx", beside(record(), GRAPH)))
    assert book["Items"][1:] == [[item, agent] for agent in DIVISION for item in DIVISION[agent]]
    assert book["People"][3] == ["Cy", 2, 2, "sofa and bike"]
    assert ["status", "optimal"] in book["Summary"]


def test_names_stay_text_in_the_workbook():
    content = render("xlsx", beside(dealt(AWKWARD, ["=A1"]), AWKWARD))
    assert workbook(content)["Items"][1:] == [[name, "=A1"] for name in AWKWARD_NAMES]
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_items_beyond_a_sheets_rows_continue_on_the_next(monkeypatch):
    monkeypatch.setattr(writer, "_ROWS_PER_SHEET", 3)
    book = workbook(render("xlsx", beside(record(), GRAPH)))
    assert (len(book["Items"]), book["Items 2"]) == (4, [["item", "agent"], ["bike", "Cy"]])


def test_a_name_too_long_for_a_cell_is_refused_and_not_cut():
    graph = PreferenceGraph(items=["x" * 40_000])
    with pytest.raises(InputError, match="too long for a cell"):
        render("xlsx", beside(dealt(graph, 1), graph))


def test_the_kind_comes_from_the_extension():
    assert output_kind("folder.csv/Result.HTML") == "html"
    with pytest.raises(InputError, match=r"result\.pdf; use a name that ends in \.json, \.csv"):
        output_kind("result.pdf")


def test_only_the_workbook_needs_an_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    with pytest.raises(InputError, match=r'pip install "\.\[excel\]"'):
        output_kind("result.xlsx")
    for kind in set(OUTPUT_KINDS) - {"xlsx"}:
        assert b"piano" in render(kind, beside(record(), GRAPH))


def test_new_columns_follow_the_old_ones_and_a_total_stands_once():
    result = valued(moved=[{"item": "car", "from": "Cy", "to": "Bo"}])
    table = csv_rows(render("csv", result := beside(result, GRAPH)))
    notes = ["note", f"Fingerprint of the question: {result.fingerprint}", "", "", ""]
    assert [row.pop() for row in table] == notes
    assert table == [
        ["item", "agent", "value", "moved_from", "total", "payments"],
        ["piano", "Ann", "1200", "", "$1,200", "pays Cy $100"],
        ["car", "Bo", "1100", "Cy", "$1,100", ""],
        ["sofa", "Cy", "1000", "", "$1,000", "receives $100 from Ann"],
        ["bike", "Cy", "", "", "", ""],
    ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_sheet_with_every_column_is_still_read_as_a_proposal(kind, tmp_path):
    result = valued(moved=[{"item": "car", "from": "Cy", "to": "Bo"}], title="Item", note="agent")
    path = tmp_path / f"division.{kind}"
    path.write_bytes(render(kind, beside(result, GRAPH)))
    assert read_division(path, GRAPH) == DIVISION


def test_the_workbook_says_person_and_prints_one_page_wide_but_keeps_its_headings():
    content = render("xlsx", beside(valued(title="R&G"), GRAPH))
    book, archive = workbook(content), zipfile.ZipFile(io.BytesIO(content))
    assert list(book) == ["Items", "People", "Summary", "Report"]
    assert book["People"][0][:4] == ["agent", "dissatisfaction", "item count", "items"]
    assert book["People"][1][4:] == [1200, "pays Cy $100"]
    assert ["Cy", "sofa", "", "$1,000"] in book["Report"]
    assert book["Report"][0][0] == "R&G"
    assert b";;;&quot;person&quot;" in archive.read("xl/styles.xml")
    sheets = [archive.read(f"xl/worksheets/sheet{number}.xml") for number in range(1, 5)]
    assert all(b'fitToPage="1"' in sheet for sheet in sheets)
    assert b"<oddHeader>&amp;LR&amp;&amp; G</oddHeader>" in sheets[0]


def test_rows_suit_a_data_frame():
    result = record(
        {"Ann": ["piano", "car"], "Bo": []},
        [0, Decimal("3.5")],
        unallocated=["sofa", "bike"],
        rules=Rules(weights={"car": Decimal("0.5")}),
    )
    graphs = {"Ann": PreferenceGraph([("car", "piano")], GRAPH.items), "Bo": GRAPH}
    table = rows(beside(result, graphs))
    assert [list(row) for row in table] == [
        ["item", "agent", "weight", "choice", "dissatisfaction"]
    ] * 5
    assert [tuple(row.values()) for row in table] == [
        ("piano", "Ann", 1, 2, 0),
        ("car", "Ann", 0.5, 1, 0),
        ("sofa", None, 1, None, None),
        ("bike", None, 1, None, None),
        (None, "Bo", None, None, 3.5),
    ]
    assert type(table[1]["weight"]) is float
    assert rows(valued())[0] == {
        "item": "piano",
        "agent": "Ann",
        "value": 1200,
        "dissatisfaction": 2,
        "total": 1200,
    }
