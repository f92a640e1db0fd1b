import pickle

import pytest

from fairposet import CycleError
from fairposet.common.notices import Option
from fairposet.reading.errors import ReadError
from tests.reading.support import order, parse, refusal, said


def pairs(words):
    return {tuple(word) for word in words.split()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a > b > c", "ab bc ac"),
        ("a<b<c", "ba cb ca"),
        ("a->b\nc <- b\nc → d", "ab bc ac cd bd ad"),
        ("a, b > c, d,", "ac ad bc bd"),
        ("a > b < c", "ab cb"),
        ("- a > b\n• a => c", "ab ac"),
        ("a > b = c > d", "ab ac ad bd cd"),
        ("b = c\na > b\nc > d", "ab ac ad bd cd"),
        ("a = b, c\nc > d", "ad bd cd"),
        ("a = b", ""),
        ("```text\na > b\n```\n", "ab"),
    ],
)
def test_signs_chains_lists_and_ties(text, expected):
    assert order(parse(text)) == pairs(expected)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"a > b, c"', "a > b, c"),
        ("“desk, oak”", "desk, oak"),
        ("„Das „alte“ Bild“", "„Das „alte“ Bild“"),
        ("'desk, oak'", "desk, oak"),
        ('"say ""hi"""', 'say "hi"'),
        ('27" screen', '27" screen'),
        ('"Mona Lisa" print', '"Mona Lisa" print'),
        ("'90s guitar", "'90s guitar"),
        ("Oma's ring", "Oma's ring"),
        ("E=mc2", "E=mc2"),
        ("Room #1", "Room #1"),
        ('"1,000 shares"', "1,000 shares"),
        ("-5", "-5"),
    ],
)
def test_a_name_stays_whole_on_either_side(written, name):
    assert order(parse(f"{written} > low\ntop > {written}")) >= {(name, "low"), ("top", name)}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a >", "name is missing"),
        ("a >> b", "name is missing"),
        ("a >= b", "'>=' is not a comparison"),
        ('"a > b', "never closed"),
        ("1,000 shares > car", "double quotes"),
    ],
)
def test_a_faulty_line_is_named(line, words):
    error = refusal(f"x > y\n\n{line}\n")
    assert error.line == 3
    assert str(error).startswith("in.txt, line 3: ")
    assert words in str(error)


def test_spellings_are_one_item_under_the_first():
    text = "Cafe\u0301  Table > sofa\ncafé\u00a0table > ＬＡＭＰ\nlamp\u200b > rug"
    graph = parse(text)
    assert graph.items == ("Café  Table", "sofa", "ＬＡＭＰ", "rug")
    assert "--exact-names" in said(graph)
    assert len(parse(text, exact_names=True)) == 6


def test_stray_spaces_need_no_notice():
    assert parse("a > b \n a>c").notices == ()


def test_a_cycle_names_its_items_and_lines_and_survives_pickling():
    error = pickle.loads(pickle.dumps(refusal("a > b\nx > y\nb > c\n\nc > a")))
    assert isinstance(error, CycleError)
    assert isinstance(error, ReadError)
    assert (error.items, error.line) == (("a", "b", "c"), 5)
    assert "'a' > 'b' > 'c' > 'a' (lines 1, 3, 5)" in str(error)
    assert error.notice.ways_out == [Option("cycles", "tie")]


def test_a_tie_can_close_a_cycle():
    assert "'b' = 'a'" in str(refusal("a = b\na > b"))


def test_a_cycle_of_spellings_names_the_flag_that_parts_them():
    assert "--exact-names" in str(refusal("A > a"))


def test_cycles_can_be_tied():
    graph = parse("t > a > b > a\nb = c\nc > d > d", cycles="tie")
    assert order(graph) == pairs("ta tb tc td ad bd cd")
    assert "tied" in said(graph)
