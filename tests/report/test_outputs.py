import csv
import io
import json
import sys
import zipfile
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from fairposet import InputError, PreferenceGraph
from fairposet.formats import read_division
from fairposet.report import OUTPUT_KINDS, explain, notebook_html, output_kind, render, sheets
from fairposet.rules.table import Rules
from tests.report.records import AWKWARD_NAMES, DIVISION, GRAPH, dealt, record, unsolved

AWKWARD = PreferenceGraph(items=AWKWARD_NAMES)
ODD_ITEMS = PreferenceGraph([((1, 2), 3.5), (3.5, None)], ["", "x" * 500])
PERSONAL = {f"p{n}": PreferenceGraph([(n, n + 1)]) for n in range(12)} | {"idle": PreferenceGraph()}
CASES = {
    "sum": (record(objective="sum"), GRAPH),
    "leximin": (record(objective="leximin"), GRAPH),
    "decimal weights": (record(rules=Rules(weights={"car": Decimal("0.25"), "bike": 0})), GRAPH),
    "minimal": (record({"A": ["piano", "car"]}, [0], unallocated=["sofa", "bike"]), GRAPH),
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
    files = {kind: render(kind, result, preferences) for kind in OUTPUT_KINDS}
    assert json.loads(files["json"])["status"] == result.status
    assert len(csv_rows(files["csv"])) == result.item_count + 1
    assert len(workbook(files["xlsx"])["People"]) == len(result.allocation) + 1
    assert ElementTree.fromstring(files["svg"]).tag.endswith("svg")
    assert files["dot"].startswith(b"digraph")
    headline = explain(result, preferences).splitlines()[0]
    for html in (files["html"].decode(), notebook_html(result, None)):
        assert f"<h1>{headline}</h1>" in html


def test_the_csv_has_a_row_for_each_item_with_its_weight():
    rules = Rules(weights={"car": Decimal("0.1")})
    result = record({"Ann": ["piano", "car"]}, unallocated=["sofa", "bike"], rules=rules)
    assert render("csv", result, GRAPH) == (
        b"item,agent,weight\r\npiano,Ann,1\r\ncar,Ann,0.1\r\nsofa,,1\r\nbike,,1\r\n"
    )


def test_the_csv_holds_no_formula_and_tells_excel_its_encoding():
    content = render("csv", dealt(AWKWARD, ["+Ann"]), AWKWARD)
    assert content.startswith(b"\xef\xbb\xbf")
    assert ["'=1+1", "'+Ann"] in csv_rows(content)
    assert not any(cell[0] in "=+-@" for row in csv_rows(content) for cell in row)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_sheet_can_be_read_back_as_a_proposal(kind, tmp_path):
    result = dealt(AWKWARD, ["+Ann", "Bo"])
    path = tmp_path / f"division.{kind}"
    path.write_bytes(render(kind, result, AWKWARD))
    assert read_division(path, AWKWARD) == result.allocation


def test_the_workbook_has_items_people_and_the_verdict():
    book = workbook(render("xlsx", record(), GRAPH))
    assert book["Items"][1:] == [[item, agent] for agent in DIVISION for item in DIVISION[agent]]
    assert book["People"][3] == ["Cy", 2, 2, "sofa and bike"]
    assert ["status", "optimal"] in book["Summary"]


def test_names_stay_text_in_the_workbook():
    content = render("xlsx", dealt(AWKWARD, ["=A1"]), AWKWARD)
    assert workbook(content)["Items"][1:] == [[name, "=A1"] for name in AWKWARD_NAMES]
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_items_beyond_a_sheets_rows_continue_on_the_next(monkeypatch):
    monkeypatch.setattr(sheets, "_ROWS_PER_SHEET", 3)
    book = workbook(render("xlsx", record(), GRAPH))
    assert (len(book["Items"]), book["Items 2"]) == (4, [["item", "agent"], ["bike", "Cy"]])


def test_a_name_too_long_for_a_cell_is_refused_and_not_cut():
    graph = PreferenceGraph(items=["x" * 40_000])
    with pytest.raises(InputError, match="too long for a cell"):
        render("xlsx", dealt(graph, 1), graph)


def test_the_kind_comes_from_the_extension():
    assert output_kind("folder.csv/Result.HTML") == "html"
    with pytest.raises(InputError, match=r"result\.pdf; use a name that ends in \.json, \.csv"):
        output_kind("result.pdf")


def test_only_the_workbook_needs_an_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    with pytest.raises(InputError, match=r'pip install "\.\[excel\]"'):
        output_kind("result.xlsx")
    for kind in set(OUTPUT_KINDS) - {"xlsx"}:
        assert b"piano" in render(kind, record(), GRAPH)
