import datetime
import io
import sys
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from fairposet.question.parts import parts_of
from fairposet.reading.workbooks import sheets as reader
from tests.reading.support import order, parse, refusal, said, workbook

PAIRS = [["better", "worse"], [7, "007"], ["007", 2.5], [True, None]]


def test_cells_are_read_as_the_spreadsheet_shows_them():
    assert parse(workbook(Pairs=PAIRS), "in.xlsx").items == ("7", "007", "2.5", "TRUE")


def test_the_content_outranks_the_name():
    assert len(parse(workbook(Pairs=PAIRS), "in.csv")) == 4
    assert len(parse("better,worse\na,b", "in.xlsx", format="xlsx")) == 2


def test_messages_give_the_rows_of_the_sheet():
    rows = [["Title"], [], ["better", "worse"], ["a", "b"], [], ["b", "a"]]
    assert "(rows 6, 8)" in str(refusal(workbook((2, 3), Pairs=rows), "in.xlsx"))


def test_the_sheet_with_the_table_is_found_or_chosen():
    content = workbook(Empty=[], Notes=[["Read me"]], Pairs=PAIRS, Other=[["x", "y"]])
    graph = parse(content, "in.xlsx")
    assert (len(graph), "sheet 'Pairs'" in said(graph)) == (4, True)
    assert parse(content, "in.xlsx", sheet="other").items == ("x", "y")
    assert parse(content, "in.xlsx", sheet=4).items == ("x", "y")
    assert "'Notes'" in str(refusal(content, "in.xlsx", sheet="Sheet1"))
    assert "no items" in str(refusal(content, "in.xlsx", sheet="Empty"))


def test_stored_numbers_and_dates_mix_with_typed_ones():
    rows = [
        ["name", "size", "day"],
        ["A", 1.299, datetime.date(2024, 1, 2)],
        ["B", "1,5", "3 Jan 2024"],
        ["C", 0.1 + 0.2, datetime.datetime(2024, 1, 1, 9)],
        ["D", 0.3, datetime.datetime(2024, 1, 1, 9)],
    ]
    graph = parse(workbook(Items=rows), "in.xlsx", maximize="size,day")
    assert order(graph) == {tuple(pair) for pair in ("BA", "BC", "BD", "AC", "AD")}


def test_a_far_off_cell_is_refused_before_it_exhausts_memory():
    rows = [["better", "worse"], *[[]] * 9_000, [None] * 9_000 + ["stray"]]
    assert "limit" in str(refusal(workbook(Pairs=rows), "in.xlsx"))


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(reader, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacked bytes" in str(refusal(workbook(Pairs=PAIRS), "in.xlsx"))


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as opened:
        for name, text in members.items():
            opened.writestr(name, text)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (workbook(Pairs=PAIRS)[:900], "damaged"),
        (archive(**{"xl/workbook.xml": "<"}), "damaged"),
        (archive(letter="Dear"), "not an xlsx"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old .xls"),
    ],
    ids=["cut short", "bad XML", "other archive", "xls"],
)
def test_what_is_no_workbook_is_refused(content, words):
    assert words in str(refusal(content, "in.xlsx"))


def test_a_date_far_out_of_range_is_our_own_error():
    book = zipfile.ZipFile(io.BytesIO(workbook(Pairs=[["a", datetime.date(2024, 1, 2)]])))
    parts = {name: book.read(name).replace(b">45293<", b">-1e20<") for name in book.namelist()}
    assert "damaged" in str(refusal(archive(**parts), "in.xlsx"))


def test_a_missing_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "[excel]" in str(refusal(workbook(Pairs=PAIRS), "in.xlsx"))


def laid_out(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.add_worksheet("Cover & notes").write("A1", "Read me")
        fill(book, book.add_worksheet("Items"))
    return stream.getvalue()


def estate(book, sheet):
    """From B2: a title, two rooms in merged cells, a hidden row, an error aside, and a sum."""
    euros = book.add_format({"num_format": "#,##0 [$€-407]"})
    sheet.merge_range("B2:E2", "Estate")
    sheet.write_row("B3", ["Floor", "Item", "Amount", "Check"])
    sheet.merge_range("B4:B5", "")
    sheet.write("B4", 2)
    sheet.write("B6", 1)
    sheet.write_column("C4", ["Piano", "Clock", "Canoe", "Total"])
    sheet.write_column("D4", [6500, 2200, 450], euros)
    sheet.write_formula("D7", "=SUM(D4:D6)", euros, 9150)
    sheet.write_formula("E5", "=1/0", None, "#DIV/0!")
    sheet.set_row(4, None, None, {"hidden": True})


def with_backslashes(content):
    book = zipfile.ZipFile(io.BytesIO(content))
    return archive(**{name.replace("/", "\\"): book.read(name) for name in book.namelist()})


# The last two are the first as LibreOffice saves it.
@pytest.mark.parametrize(
    "content",
    [
        laid_out(estate),
        with_backslashes(laid_out(estate)),
        *(
            (Path(__file__).parent / "inputs" / f"estate.{kind}").read_bytes()
            for kind in ("ods", "xls")
        ),
    ],
    ids=["xlsx", "backslashes", "ods", "xls"],
)
def test_a_workbook_is_read_as_it_is_shown(content):
    graph = parse(content, "in", maximize="Floor")
    assert order(graph) == {("Piano", "Canoe"), ("Clock", "Canoe")}
    values = parts_of(graph).values
    assert (values, values.currency) == ({"Piano": 6500, "Clock": 2200, "Canoe": 450}, "{} €")
    assert "hidden rows are read too: 5;" in said(graph)
    assert "row 5: cell E5 holds the error #DIV/0!" in str(refusal(content, "in", maximize="Check"))
    assert len(parse(content, "in", maximize="Check", missing="worst")) == 3


@pytest.mark.parametrize("stored", ["", 0])
def test_an_uncalculated_formula_is_refused_unless_it_is_a_total(stored):
    def fill(name):
        def write(_, sheet):
            for row, cells in enumerate([("Item", "Value"), ("a", 50), ("b", 70), (name,)]):
                sheet.write_row(row, 0, cells)
            sheet.write_formula("B4", "=B2+B3", None, stored)

        return laid_out(write)

    assert "cell B4 holds a formula that was never calculated" in str(refusal(fill("c"), "in"))
    assert parse(fill("Total"), "in").items == ("a", "b")
