import random

from fairposet import InputError
from fairposet.reading.tables import cell_scan, delimited
from tests.reading.support import order, parse, refusal

PLAIN = ["a", "A", "b ", " c", "dd", "é", "x y", "", " ", '"q"', '"r,s"', 'i"n', '""', "better"]
IRREGULAR = ['"l\nm"', '"t" ', '"u""v"', '"open', '"""', 'u"v', '"\n,""\n"', "w,w,w"]


def random_table(rng):
    header = rng.choice(["better,worse", "note,worse,better", "title\n\nbetter,worse,agent"])
    cells = PLAIN + [f"n{number}" for number in range(40)] + IRREGULAR * (rng.random() < 0.3)
    width = header.count(",") + 1
    rows = [",".join(rng.choices(cells, k=rng.choice([1, width, width]))) for _ in range(12)]
    return "\n".join([header, *rows]).replace(",", rng.choice(",;\t")) + rng.choice(["", "\n"])


def outcome(text):
    try:
        read = parse(text, "in.csv")
    except InputError as error:
        return str(error)
    graphs = read if isinstance(read, dict) else {None: read}
    return {agent: (graph.items, order(graph)) for agent, graph in graphs.items()}, read.notices


def test_the_scan_reads_as_the_general_reader_does(both_modes, monkeypatch):
    rng = random.Random(4)
    texts = [random_table(rng) for _ in range(250)]
    expected = list(map(outcome, texts))
    scans = []
    scan = cell_scan.scan_cells
    monkeypatch.setattr(delimited, "_WORTH_SCANNING", 0)
    monkeypatch.setattr(cell_scan, "scan_cells", lambda *a: scans.append(scan(*a)) or scans[-1])
    assert list(map(outcome, texts)) == expected
    assert 20 < scans.count(None) < 100


def test_escaped_quotes_and_line_breaks_need_no_slower_reader(both_modes):
    body = b'"5"" disc",b\n"two\nlines",5" disc\nc,d\n'
    found = cell_scan.scan_cells(bytearray(body), 2, ",", 2, [0, 1])
    assert found.spellings == ['5" disc', "b", "two\nlines", "c", "d"]
    assert (found.cells.tolist(), found.lines.tolist()) == ([[0, 1], [2, 0], [3, 4]], [2, 3, 5])


def test_a_large_file_keeps_its_names_and_lines(compiled):
    text = "better,worse\n" + "".join(f"Item {n},item {n + 1}\n" for n in range(20_000))
    graph = parse(text, "in.csv")
    assert graph.items == ("Item 0", *(f"item {n + 1}" for n in range(20_000)))
    assert "(lines 7, 20003)" in str(refusal(text + "\nitem 6,item 5", "in.csv"))
