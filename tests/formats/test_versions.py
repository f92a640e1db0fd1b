"""A version 1 result is held against its file as that version read it."""

import pytest

import fairposet
from fairposet.formats import as_recorded, options_from_input
from tests.formats.support import meaning, parse, typed, workbook

# What the first release read: each file's content, its recorded input, and its order.
READINGS = [
    ("1. a > b.\n2. b > c", {"format": "text"}, "1. a > b. | 2. b > c"),
    ("Oma’s > b\nc > Oma's", {"format": "text"}, "Oma’s > b | c > Oma's"),
    ("Ann: a > b\nBo: b > a", {"format": "text"}, "Ann: a > b | Bo: b > a"),
    ("Tier A: a, b\nTier B: c, d", {"format": "csv"}, "Tier A: a > b | Tier B: c > d"),
    ("a b {}\nb c {}", {"format": "text"}, "a b {} | b c {}"),
    ("Item,Value\na,$5\nb,\nc,$3", {"format": "csv"}, "Item > Value | a > $5 | b | c > $3"),
    ("Item,Worse than\na,b", {"format": "csv"}, "Item > Worse than | a > b"),
    ("Item,x\na,1\nb,2\n,3", {"format": "csv", "maximize": ["x"]}, "3 > b > a"),
    ("Item,x\na,1\nb,2\nSum,3", {"format": "csv", "maximize": ["x"]}, "b > a"),
    ("Item,Rank\na,2\nb,1", {"format": "rankings"}, "a > b"),
    (
        workbook(Sheet=[["Item", "Value"], ["a", "$5"], ["b"]]),
        {"format": "xlsx"},
        "Item > Value | a > $5 | b",
    ),
]


@pytest.mark.parametrize(("content", "recorded", "expected"), READINGS, ids=range(len(READINGS)))
def test_the_file_is_read_as_it_was(content, recorded, expected):
    assert meaning(parse(content, "in", **options_from_input(recorded, 1))) == typed(expected)
    given = {
        key: value for key, value in recorded.items() if key != "format" or value == "rankings"
    }
    today = parse(content, "in", **given)
    assert meaning(as_recorded(today, recorded, 1)) == typed(expected)
    assert as_recorded(today, recorded, 2) is today


def test_a_file_that_is_refused_today_can_still_be_read():
    text = "graph TD\na --> b"
    assert len(parse(text, "in.mmd", **options_from_input({"format": "text"}, 1))) == 3


def test_a_result_cannot_choose_the_criteria_that_it_is_checked_by():
    graph = parse("name,x\na,1\nb,2", "in.csv", maximize="x")
    assert meaning(as_recorded(graph, {"format": "csv", "minimize": ["x"]}, 1)) == typed("b > a")


def test_a_large_file_is_remembered_by_its_path(tmp_path, monkeypatch):
    monkeypatch.setattr("fairposet.formats.source._MOST_KEPT_BYTES", 5)
    path = tmp_path / "in.txt"
    path.write_text("a > b.\nb > c.", "utf-8")
    graph = fairposet.read(path)
    assert graph._reading.files == (("in.txt", path),)
    assert meaning(as_recorded(graph, {"format": "text"}, 1)) == typed("a > b. | b > c.")
