import subprocess
import sys
from decimal import Decimal

import pytest
from rich.cells import cell_len

from fairposet.question.record import Certificate, Guarantees
from fairposet.question.rules.table import Rules
from fairposet.report.terminal import summary
from tests.report.records import record, unsolved, valued


def test_the_table_says_who_gets_what_and_what_is_proved():
    lines = summary(record(), 80).splitlines()
    assert lines[:4] == [
        "Person  Dissatisfaction  Gets",
        "Ann                   2  piano",
        "Bo                    2  car",
        "Cy                    2  sofa, bike",
    ]
    assert (
        summary(record()).splitlines()[-1].startswith("Optimal: the largest dissatisfaction is 2.")
    )


def test_sentences_are_wrapped_for_a_terminal_and_whole_for_a_pipe():
    result = valued(guarantees=Guarantees(lottery=True, total_gap=200))
    assert max(map(len, summary(result, 50).splitlines())) <= 50
    assert all(
        line[-1] in ".:" for line in summary(result).split("What holds")[1].split("\n") if line
    )


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"certificate": Certificate(("piano",), 2)}, "2 people must go without piano"),
        ({"proof": "theorem", "method": "matching"}, "A theorem (matching) proves"),
        ({"proof": "search", "certificate": None}, "left no certificate to check"),
        ({"objective": "leximin", "rules": Rules(max_items=2)}, "no division within the rules"),
        ({"objective": "sum"}, "the total dissatisfaction is 6"),
        ({"objective": "leximin"}, "the worst-off or any next in turn"),
        ({"at_most": 1, "answer": "no"}, "be at most 1? No."),
        ({"at_most": 2, "answer": "yes"}, "be at most 2? Yes."),
    ],
)
def test_the_last_line_gives_the_reason_or_the_answer(fields, expected):
    assert expected in summary(record(**fields)).splitlines()[-1]


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (record(status="feasible", lower_bound=1), "can go below 1, a gap of 1."),
        (record(status="feasible", lower_bound=Decimal("1.90")), "below 1.9, a gap of 0.1."),
        (record(status="feasible", objective="leximin"), "Partly proved"),
        (unsolved("unknown", at_most=1, answer="unknown"), "at most 1? Unknown"),
    ],
)
def test_an_unproved_result_is_never_called_optimal(result, expected):
    text = summary(result)
    assert expected in text
    assert "optimal" not in text.lower()


def test_clashing_rules_are_given_in_words_and_as_flags():
    conflict = Rules(give=(("Ann", "piano"), ("Ann", "car")), max_items=1)
    assert summary(unsolved("infeasible", conflict=conflict)).splitlines()[:4] == [
        "These rules clash:",
        "  Ann must get piano               --give Ann=piano",
        "  Ann must get car                 --give Ann=car",
        "  Nobody may get more than 1 item  --max-items 1",
    ]


@pytest.mark.parametrize("width", [60, 80, 133])
def test_a_long_bundle_is_shortened_to_the_width_and_every_item_is_counted(width):
    table = summary(record({"Ann": range(1_000_000)}), width).split("\n\n")[0]
    listed, left_out = table.split(" and ")
    assert max(map(len, table.splitlines())) <= width
    assert listed.count(",") + 1 + int(left_out.split()[0].replace(",", "")) == 1_000_000


def test_a_crowd_is_shortened_to_its_worst_off():
    text = summary(record({f"p{n}": [n] for n in range(1000)}, list(range(1000))))
    assert len(text.splitlines()) < 30
    assert "p999" in text
    assert "and 980 people more, with a dissatisfaction of 0 to 979" in text


def test_wide_characters_keep_the_columns_aligned():
    rows = summary(record({"山田太郎さん": ["x"], "Bo": ["y"]}), 80).splitlines()[1:3]
    assert cell_len(rows[0]) == cell_len(rows[1])


def test_names_stay_text():
    bundle = ["[/bold] lamp", "\x1b[31mred", "two\nlines", "salt, pepper"]
    text = summary(record({"A\x07": bundle, "Bo": []}, unallocated=["\u202eevil"]), 100)
    assert '[/bold] lamp, \\x1b[31mred, two\\nlines, "salt, pepper"' in text
    assert "(nothing)" in text
    assert "Unallocated: \\u202eevil" in text
    assert text.replace("\n", "").isprintable()


def test_the_summary_loads_no_heavy_library():
    script = """
import sys
from fairposet.report.terminal import summary
from tests.report.records import record
summary(record())
print({"numba", "jinja2", "xlsxwriter", "rich", "fairposet.report.page"} & set(sys.modules))
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout == "set()\n"
