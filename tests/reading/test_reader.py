import gzip
import io
import json
import pickle
import subprocess
import sys

import pytest

from fairposet import InputError, solve
from fairposet.question.parts import SourceFile, parts_of
from fairposet.reading import comparisons, source
from fairposet.reading.reader import read
from fairposet.reading.recorded import options_from_input
from fairposet.reading.tables import cell_scan, delimited, pairs, table
from fairposet.reading.tables.outline import table_outline
from tests.reading.support import order, parse, refusal, workbook


def test_paths_streams_and_standard_input_are_read_alike(tmp_path, monkeypatch):
    path = tmp_path / "Erbe ü.CSV"
    path.write_text("é,b\n", "utf-8")
    packed = tmp_path / "pairs.csv.gz"
    packed.write_bytes(gzip.compress(path.read_bytes()))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes()), "ascii"))
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for origin in (path, str(path), packed, binary, text, "-"):
            graph = read(origin)
            assert (order(graph), graph.input["format"]) == ({("é", "b")}, "csv")


def test_what_cannot_be_opened_is_explained(tmp_path):
    for origin, words in [(tmp_path, "folder"), (tmp_path / "no", "check the path"), (7, "a path")]:
        with pytest.raises(InputError, match=words):
            read(origin)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a > b, c\nd, e\nf, g", "text"),
        ("lamp, rug, sofa", "text"),
        ("letter from Ann to Bo\nlamp", "text"),
        ("parent, child\na > b", "text"),
        ("# better, worse\na, b > c, d", "text"),
        ("graph > table", "text"),
        ("[a] > {b}", "text"),
        ("a,b\nb,c", "csv"),
        ("better,worse\n<a>,<b>", "csv"),
        ("a\tb\n<i>\tc\nc\td", "tsv"),
        ("/* x */ DiGraph G{a}", "dot"),
    ],
)
def test_the_content_shows_the_format(text, expected):
    assert parse(text, "standard input").input["format"] == expected


@pytest.mark.parametrize(
    "extension", ["txt", "csv", "xlsx", "json", "dot", "graphml", "gml", "soc"]
)
def test_an_empty_file_has_no_items(extension):
    assert "no items" in str(refusal(" \n", f"in.{extension}"))


def test_the_record_is_enough_to_read_the_file_again():
    content = "name|цена|x\nа|1,299|\nб|2|1\nв|3|1".encode("cp1251")
    options = {"minimize": "цена,x", "missing": "worst", "encoding": "cp1251", "decimal": ","}
    graph = parse(content, "/home/ann/in.csv", **options)
    record = json.loads(json.dumps(graph.input))
    assert record == {
        **options,
        "format": "csv",
        "minimize": ["цена", "x"],
        "decimal": "comma",
        "detected": {"encoding": "cp1251", "separator": "|", "name": "name"},
        "stated": {
            "layout": "items",
            "separator": "pipe",
            "header_row": 1,
            "name": "name",
            "values": "none",
        },
    }
    assert order(parse(content, "other", **options_from_input(record))) == {("б", "в")}


def test_a_foreign_record_is_checked():
    assert options_from_input(None) == options_from_input({"tool": "other"}) == {}
    for record in ([], {"format": "pdf"}, {"maximize": [{}]}, {"exact_names": "yes"}):
        with pytest.raises(InputError, match="'input'"):
            options_from_input(record)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cycles": "break"}, "choose from error, tie"),
        ({"better": "a"}, "give both"),
        ({"better": "a", "worse": "b", "maximize": "c"}, "only one kind"),
        ({"maximise": "a"}, "nearest name is 'maximize'"),
        ({"maximize": ""}, "needs a name"),
        ({"encoding": "rot13"}, "unknown"),
        ({"separator": "::"}, "one character"),
        ({"name": "a"}, "--maximize"),
        ({"format": "text", "maximize": "a"}, "no columns"),
    ],
)
def test_a_wrong_option_is_explained(options, words):
    assert words in str(refusal("a > b", **options))


def test_the_columns_of_a_table_can_be_listed():
    rows = [["Laptops"], [], ["name", "RAM", "Price"], ["A", 1, 2]]
    assert table_columns(workbook(Notes=[["x"]], Items=rows), "in.xlsx") == rows[2]
    assert table_columns(b"Laptops;;\nname;RAM;Price\nA;1;2", "pasted") == rows[2]
    assert table_columns(b"a > b, c", "pasted") == table_columns(b"", "in.csv") == []


def test_an_error_keeps_its_line_when_pickled():
    assert pickle.loads(pickle.dumps(refusal("\na >"))).line == 2


def test_lists_and_ties_are_not_multiplied_out(compiled):
    left, right = ([f"{side}{number}" for number in range(5000)] for side in "ab")
    for joint in (", ", " = "):
        text = f"{joint.join(left)} > {joint.join(right)}"
        assert len(parse(text)._stated.order.network.dag.parents) < 11_000
    assert "25,000,000 comparisons" in parts_of(parse(text.replace(" =", ","))).origin.summary


def test_a_cycle_through_lists_names_only_items():
    error = refusal("a, b, c, d, e > v, w, x, y, z\nz > a")
    assert "'a' > 'z' > 'a' (lines 1, 2)" in str(error)


@pytest.mark.parametrize("scanned_from", [0, 10**6])
def test_the_number_of_items_is_limited(monkeypatch, scanned_from):
    monkeypatch.setattr(delimited, "_WORTH_SCANNING", scanned_from)
    monkeypatch.setattr("fairposet.native.compiled.mode.pinned", "interpreted")
    for module in (table, cell_scan, pairs):
        monkeypatch.setattr(module, "MOST_SPELLINGS", 12)
    for module in (comparisons, pairs):
        monkeypatch.setattr(module, "MAX_ITEMS", 10)
    for sign, filename in [(",", "in.csv"), (">", "in.txt")]:
        lines = [f"a{number}{sign}b{number}" for number in range(50)]
        assert len(parse("\n".join(lines[:5]), filename)) == 10
        assert "more than 10 items" in str(refusal("\n".join(lines), filename))


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacked" in str(refusal(gzip.compress(b"a > b\n" * 1000)))
    assert "damaged" in str(refusal(gzip.compress(b"a > b\n")[:-6]))


def test_a_small_file_needs_no_heavy_library():
    script = """
import sys
from fairposet.question.parts import SourceFile
from fairposet.reading.reader import read_files
read_files([SourceFile("in.txt", b"a = b > c > a")], cycles="tie")
read_files([SourceFile("in.csv", b"name,x\\nA,1\\nB,2")], maximize="x")
read_files([SourceFile("in.dot", b"digraph { a -> b }")])
print(sorted({"numba", "pandas", "scipy", "rich", "networkx"} & set(sys.modules)))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("[]\n", "")


def test_plainly_typed_text_loads_no_reader_of_tables_or_layouts():
    script = """
import sys
from fairposet.question.parts import SourceFile
from fairposet.reading.reader import read_files
read_files([SourceFile("in.txt", b"# Our estate\\npiano > sofa, lamp\\nrug")])
print([name for name in sys.modules if name.endswith(("tables", "vocabulary", "tidying"))])
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "[]\n"


@pytest.mark.parametrize("name", ["things.txt", "things.csv"])
def test_a_no_break_space_in_the_list_of_things_changes_no_fingerprint(name):
    def fingerprint(space):
        things = SourceFile(name, f"Item,Value\narm{space}chair,300\nsofa,20".encode())
        graph = parse("arm chair > sofa", items=things)
        assert dict(parts_of(graph).values) == {"arm chair": 300, "sofa": 20}
        return solve(graph, 2).fingerprint

    assert fingerprint("\u00a0") == fingerprint("\u202f") == fingerprint(" ")


def table_columns(content, filename):
    outline = table_outline(content, filename)
    return [column.name for column in outline.columns] if outline else []
