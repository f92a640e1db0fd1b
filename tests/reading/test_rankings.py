import random
from itertools import permutations

import pytest

from fairposet import CycleError
from fairposet.reading.objects import from_rankings
from tests.reading.support import closure, order, parse, refusal, said

NAMES = "# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n# ALTERNATIVE NAME 3: c\n"
HEADER = "# FILE NAME: x\n# NUMBER ALTERNATIVES: 3\n" + NAMES


def agreed(places, items, judges):
    def beats(a, b):
        gaps = [p.get(b, 99) - p.get(a, 99) for p in places if judges(p, a, b)]
        return any(gap > 0 for gap in gaps) and all(gap >= 0 for gap in gaps)

    return {(a, b) for a, b in permutations(items, 2) if beats(a, b)}


def test_both_readings_of_unranked_items_follow_their_definitions():
    rng = random.Random(3)
    items = range(6)
    for _ in range(100):
        places = [
            {item: rng.randrange(5) for item in rng.sample(items, rng.randint(0, 6))}
            for _ in range(rng.randint(1, 3))
        ]
        rankings = [[{i for i in p if p[i] == place} for place in range(5)] for p in places]
        assert order(from_rankings(rankings, items=items)) == agreed(places, items, lambda *_: True)
        expected = agreed(places, items, lambda p, a, b: a in p and b in p)
        assert order(from_rankings(rankings, items=items, unranked="ignore")) == closure(expected)


def test_ignoring_unranked_items_can_leave_a_cycle():
    rankings = [["a", "b"], ["b", "c"], ["c", "a"]]
    with pytest.raises(CycleError):
        from_rankings(rankings, unranked="ignore")
    assert order(from_rankings(rankings, unranked="ignore", cycles="tie")) == set()


@pytest.mark.parametrize("filename", ["in.toi", "standard input"])
@pytest.mark.parametrize(
    "text",
    [
        HEADER + "2: 1,2,3\n1: 1,3,2\n",
        HEADER + "2: 1, {2, 3}\n0: 3,2,1\n",
        HEADER + "5: 1\n",
        HEADER.replace("NAME 2", "name\u00a02") + "5: 1\n",
        HEADER + "# DATA TYPE: cat\n1: {},1,{2,3}\n1: {1,2,3},{},{}\n",
        "3\n1,a \n2,b \n3,c \n3,3,2\n2,1,{2,3}\n1,1\n",
    ],
)
def test_preflib_types_and_headers(text, filename):
    graph = parse(text, filename)
    assert (graph.items, order(graph)) == (("a", "b", "c"), {("a", "b"), ("a", "c")})


def test_preflib_alternatives_stay_apart_whatever_their_names():
    names = "".join(f"# ALTERNATIVE NAME {n}: {name}\n" for n, name in enumerate("xXx", 1))
    graph = parse(f"# NUMBER ALTERNATIVES: 4\n# NUMBER VOTERS: 9\n{names}1: 1,2", "in.soi")
    assert graph.items == ("x", "X", "x (2)", "4")
    assert all(words in said(graph) for words in ("--unranked ignore", "cut short"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1: 1,4", "no alternative '4'"),
        ("1: 1,{2,3", "not an order"),
        ("1,2,3", "not an order"),
        ("# DATA TYPE: wmd", "no rankings"),
    ],
)
def test_a_faulty_preflib_line_is_named(line, words):
    error = refusal(HEADER + line, "in.soc")
    assert (error.line, words in str(error)) == (6, True)


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Bo\na,A\nb,c\nc,b\n",
        "Draft night\n\nAnn;Bo;Notes;Rank\na;a;sure;1\nb;;;2\nc;c;;3\n;b;;4\n",
        ",Ann,Bo,Cy\n1.,a,a,\n2.,b,c,\n3.,c,b,\n",
        "a,a\nb,c\nc,b\n",
        "Ann,Bo\na,a\nb,c\n",
    ],
)
def test_ways_to_save_a_sheet_of_rankings(text):
    graph = parse(text, "in.csv", format="rankings")
    assert (set(graph.items), order(graph)) == (set("abc"), {("a", "b"), ("a", "c")})


def test_numbered_items_are_not_taken_for_places():
    assert order(parse("1,2\n2,1\n3,3\n", format="rankings")) == {("1", "3"), ("2", "3")}


def test_people_who_rank_each_other_need_the_header_flag():
    text = "Ann,Bo,Cy\nBo,Cy,Bo\nCy,Ann,Ann\n"
    assert "--header" in said(parse(text, format="rankings"))
    assert order(parse(text, format="rankings", header=True, unranked="ignore")) == {
        ("Bo", "Cy"),
        ("Cy", "Ann"),
        ("Bo", "Ann"),
    }


def test_a_sheet_with_only_its_people_has_no_items():
    assert "no items" in str(refusal("Ann,Bo\n", "in.csv", format="rankings"))
