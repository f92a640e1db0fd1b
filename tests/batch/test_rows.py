import csv
import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairposet import InputError
from fairposet.batch.cases import parse_counts
from fairposet.batch.journal import open_journal
from fairposet.batch.rows import CSV, JSON_LINES, Row
from fairposet.common.notices import printable

DIGEST = "sha256:0123456789abcdef"
both_kinds = pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])


def solved(file="a.txt", agents=3, **fields):
    return Row(file=file, agents=agents, status="optimal", options="", digest=DIGEST, **fields)


def write(path, *rows):
    with open_journal(str(path)) as journal:
        for row in rows:
            if not journal.has(row.key):
                journal.add(row)
    return path.read_bytes()


@pytest.mark.parametrize(
    ("text", "counts"),
    [("3", [3]), ("3..5", [3, 4, 5]), ("3,8,25", [3, 8, 25]), (" 2-3, 3 .. 4 ", [2, 3, 4])],
)
def test_counts_are_lists_of_numbers_and_ranges(text, counts):
    assert parse_counts(text) == counts


@pytest.mark.parametrize("text", ["", "0", "5..3", "3..", "Ann,Bo", "1..100001", "3.5", "9" * 5000])
def test_bad_counts_are_refused(text):
    with pytest.raises(InputError, match="--agents"):
        parse_counts(text)


@pytest.mark.parametrize("layout", [CSV, JSON_LINES])
@settings(derandomize=True, deadline=None)
@given(name=st.text(min_size=1) | st.text("'=+-@ ,\"a", min_size=1))
def test_any_file_name_survives_on_one_line(layout, name):
    row = solved(printable(name), value=Decimal("0.1000000000000000000001"), seconds=0.5)
    line, rest = layout.encode(row).split("\n")
    assert (layout.decode(line), rest) == (row, "")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_only_csv_guards_against_formulas(name):
    [cells] = csv.reader([CSV.encode(solved(name))])
    assert cells[0] == f"'{name}"
    assert json.loads(JSON_LINES.encode(solved(name)))["file"] == name


@both_kinds
def test_a_file_cut_at_any_byte_is_completed(tmp_path, monkeypatch, name):
    monkeypatch.setattr("os.fsync", lambda _: None)
    path, rows = tmp_path / name, [solved("钢琴.txt", 3, value=12), solved("b, c.txt", 4, value=0)]
    whole = write(path, *rows)
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        assert write(path, *rows) == whole


@both_kinds
def test_rows_that_an_editor_saved_again_are_kept(tmp_path, name):
    path = tmp_path / name
    saved = b"\xef\xbb\xbf" + write(path, solved()).replace(b"\n", b"\r\n").rstrip()
    path.write_bytes(saved)
    assert write(path, solved()) == saved + b"\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rows.csv", b"better,worse\npiano,sofa\n"),
        ("rows.csv", b"my only note"),
        ("rows.csv", b"\xff\xfe\x00\x01"),
        ("rows.csv", CSV.header.encode() + b"a note of mine\n"),
        ("rows.jsonl", b'{"file": "mine"}'),
        ("rows.jsonl", b"[1, 2]\n"),
    ],
)
def test_a_foreign_file_is_left_alone(tmp_path, name, content):
    path = tmp_path / name
    path.write_bytes(content)
    with pytest.raises(InputError, match="another --output"):
        write(path, solved())
    assert path.read_bytes() == content


@both_kinds
def test_a_later_attempt_takes_the_place_of_an_error(tmp_path, name):
    failed = Row.failed(solved().key._replace(digest="sha256:" + "f" * 16), "a cycle")
    first = write(tmp_path / name, failed, solved("b.txt"))
    assert write(tmp_path / name, failed, solved("b.txt")) == first
    expected = write(tmp_path / f"clean-{name}", solved(), solved("b.txt"))
    assert write(tmp_path / name, solved()) == expected


def test_two_batches_cannot_share_a_file(tmp_path):
    pytest.importorskip("fcntl")
    path = tmp_path / "rows.csv"
    with open_journal(str(path)), pytest.raises(InputError, match="another batch"):
        write(path, solved())
