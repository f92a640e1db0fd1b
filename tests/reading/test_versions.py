"""A version 1 result is held against its file as that version read it."""

import random
from dataclasses import replace

import pytest

import fairposet
from fairposet.question.parts import SourceFile, as_graphs, parts_of
from fairposet.reading.recorded import as_it_was, options_from_input, read_as_recorded
from tests.reading.support import delimited, meaning, parse, typed, workbook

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


def old_result(order, recorded, version=1):
    items, pairs = typed(order)
    graph = fairposet.PreferenceGraph(sorted(pairs), items=sorted(items))
    return replace(fairposet.solve(graph, agents=2), input=recorded, format_version=version)


@pytest.mark.parametrize(("content", "recorded", "expected"), READINGS, ids=range(len(READINGS)))
def test_the_file_is_read_as_it_was(content, recorded, expected):
    file = SourceFile("in", content.encode() if isinstance(content, str) else content)
    record = old_result(expected, recorded)
    assert meaning(as_graphs(read_as_recorded([file], record))) == typed(expected)
    given = {k: value for k, value in recorded.items() if k != "format" or value == "rankings"}
    today = parts_of(parse(content, "in", **given))
    assert meaning(as_graphs(as_it_was(today, record))) == typed(expected)


def test_a_file_that_is_refused_today_can_still_be_read():
    text = "graph TD\na --> b"
    assert len(parse(text, "in.mmd", **options_from_input({"format": "text"}, 1))) == 3


def test_a_result_cannot_choose_the_criteria_that_it_is_checked_by():
    graph = parse("name,x\na,1\nb,2", "in.csv", maximize="x")
    record = old_result("a > b", {"format": "csv", "minimize": ["x"]})
    assert meaning(as_graphs(as_it_was(parts_of(graph), record))) == typed("b > a")


def test_a_large_file_is_remembered_by_its_path(tmp_path, monkeypatch):
    monkeypatch.setattr("fairposet.reading.source._MOST_KEPT_BYTES", 5)
    path = tmp_path / "in.txt"
    path.write_text("a > b.\nb > c.", "utf-8")
    graph = fairposet.read(path)
    assert parts_of(graph).origin.files == (("in.txt", path),)
    record = old_result("a > b. | b > c.", {"format": "text"})
    assert meaning(as_graphs(as_it_was(parts_of(graph), record))) == typed("a > b. | b > c.")


POOLS = [
    [*"abcdefgh"],
    [*"ABCDSXYZ"],
    [str(number) for number in range(1, 9)],
    ["101", "102", "1.01", "2.10", "attic", "B12", "12a", "7"],
    [
        "Lot 7: vase",
        "1967 Mustang",
        "Ben B.",
        "salt and pepper set",
        "Room #1",
        "St. Ives print",
        "2 chairs",
        "Acme Inc.",
    ],
    ["gold", "silver", "top", "first edition", "2nd floor", "Total Recall", "Max", "good china"],
    ["$50 voucher", "chair (2)", "A. Smith", "Dune: two", "x - y", "time", "date palm", "No. 5"],
]


def plain_files(rng):
    """Files that version 1 read sensibly, with names that look like parts of a layout."""
    items = rng.sample(rng.choice(POOLS), rng.randint(4, 8))
    pairs = [sorted(rng.sample(range(len(items)), 2)) for _ in range(rng.randint(1, 3))]
    pairs = [(items[a], items[b]) for a, b in [*pairs, (0, 1), (1, 2)]]
    rng.shuffle(pairs)
    yield "\n".join(f"{a} > {b}" for a, b in pairs), "in.txt", {}
    yield delimited(pairs), "in.csv", {}
    yield delimited([("better", "worse"), *pairs]), "in", {}
    people = ["Ann", "Bo", "Cy", "Di"][: rng.randint(2, 4)]
    length = rng.randint(len(items) // 2 + 1, len(items))
    lists = [rng.sample(items, length) for _ in people]
    yield delimited([people, *zip(*lists, strict=True)]), "in.csv", {"format": "rankings"}
    rows = [(item, rng.randint(1, 9), rng.randint(1, 9)) for item in items]
    yield delimited([("name", "x", "y"), *rows]), "in.csv", {"maximize": "x,y"}


def test_what_was_read_sensibly_reads_as_before():
    rng = random.Random(1)
    for _ in range(150):
        for text, filename, options in plain_files(rng):
            before = parse(text, filename, **options, format_version=1)
            today = parse(text, filename, **options)
            assert (today.items, meaning(today)) == (before.items, meaning(before)), text
