import random
import re
from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import pytest

from fairposet import PreferenceGraph
from fairposet.question.record import Certificate
from fairposet.question.rules.table import Rules
from fairposet.report.explanation import explain, misses
from fairposet.report.proofs.section import proof_section
from fairposet.report.prose import Bullets, Table
from fairposet.report.subject import Subject
from tests import brute
from tests.report.records import GRAPH, beside, by_brute_force, dealt, record, unsolved


def told(result, preferences=GRAPH):
    """The explanation on one line, so that a test need not know where lines break."""
    return " ".join(explain(beside(result, preferences)).split())


def random_case(seed, objective):
    rng = random.Random(seed)
    items, pairs = brute.random_order(rng, rng.randint(2, 6))
    weights = {item: rng.randint(1, 5) for item in items} if seed % 2 else {}
    result = by_brute_force(items, pairs, ["Ann", "Bo", "Cy"], objective, weights)
    return (
        result,
        Subject(beside(result, PreferenceGraph(pairs, items))),
        brute.down_sets(items, pairs),
    )


def named(text):
    return set(re.findall(r"\bi\d+", text))


def test_a_part_says_what_is_got_and_who_has_what_is_missed():
    assert (
        "Ann: misses 2 items Gets piano. Misses 2 of 4 items: - Cy has bike - Bo has car "
        "Not counted as missed: 1 item ranked below one of theirs."
    ) in told(record()).replace("- Bo has car - Cy has bike", "- Cy has bike - Bo has car")


def test_a_notebook_shows_the_explanation_as_text():
    written = []
    text = explain(beside(record(), GRAPH))
    text._repr_pretty_(SimpleNamespace(text=written.append), False)
    assert isinstance(text, str)
    assert written == [str(text)]
    assert "\n" in written[0]


def test_a_double_share_is_one_person_with_two_bundles():
    result = record(
        {"Ann": ["piano", "car"], "Bo": ["sofa", "bike"]},
        rules=Rules(shares={"Ann": 2}),
        bundles={"Ann": [["piano"], ["car"]]},
    )
    text = told(result)
    assert text.count("Ann: misses at most 2 items per share") == 1
    assert (
        "Share 2 of 2 holds car. Misses 2 of 4 items: - Another of their shares has piano" in text
    )


def test_the_proof_uses_the_instances_own_items_and_numbers():
    text = told(record())
    assert "piano piano 3 − 1 = 2" in text
    assert "sofa sofa or piano 3 − 2 = 1" in text
    assert "6 ÷ 3 = 2 each, so one of them has at least 2." in text


@pytest.mark.parametrize("seed", range(25))
def test_every_sentence_of_a_part_is_true(seed):
    result, subject, below = random_case(seed, "max")
    gets = dict(
        re.findall(r"^(\w+): misses .*\n  Gets (.*)", explain(subject.record), re.MULTILINE)
    )
    assert list(gets) == list(result.allocation)
    for agent, (person, bundle) in enumerate(result.allocation.items()):
        covered = set().union(*(below[item] for item in bundle))
        said_missed = set()
        for block in misses(subject, agent):
            if isinstance(block, Bullets):
                for holder, items in (line.split(" has ") for line in block.lines):
                    assert named(items) <= set(result.allocation[holder])
                    said_missed |= named(items)
            elif match := re.match(r"Not counted as missed: (\d+)", block):
                assert int(match[1]) == len(covered) - len(bundle)
        assert said_missed == set(below) - covered
        assert named(gets[person]) == set(bundle)


@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
@pytest.mark.parametrize("seed", range(20))
def test_a_reader_with_a_pencil_reaches_the_optimum(seed, objective):
    result, subject, below = random_case(seed, objective)
    blocks = proof_section(subject).blocks
    for opening, table in pairwise(blocks):
        if isinstance(table, Table):
            aside = named(opening)
            total = 0
            for item, needed, without, *_ in table.rows:
                betters = {other for other in below if item in below[other]} - aside
                assert named(needed) == betters
                assert without.endswith(f"= {3 - len(aside) - len(betters)}")
                total += int(without.split()[-1]) * result.rules.weights.get(item, 1)
            assert table.footer[-1] == str(total)
    conclusions = [
        int(re.search(r"(\d+)( points?)?( for the last one)?\.$", block)[1])
        for block in blocks
        if isinstance(block, str) and re.search(r"So (these|that person|in every)", block)
    ]
    places = sorted(filter(None, result.dissatisfaction.values()), reverse=True)
    later = places[1 : 1 + len(result.certificate.ranks)]
    assert conclusions == [result.certificate.bound, *later]


def test_rounding_up_is_explained_in_the_unit_of_the_weights():
    graph = PreferenceGraph(items=["a", "b", "c"])
    half = Decimal("0.5")
    rules = Rules(weights=dict.fromkeys("abc", half))
    text = told(record({"A": ["a", "b"], "B": ["c"]}, [half, 1], rules=rules), graph)
    assert "1.5 ÷ 2, which is more than 0.5 each" in text
    assert "a multiple of 0.5 here, so one of them has at least 1 point." in text
    assert "Misses 1 of 3 items, which comes to 0.5 points: - B has c B:" in text


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {"proof": "theorem", "method": "matching", "certificate": None},
            "a theorem. For items that",
        ),
        ({"proof": "search", "certificate": None}, "The proof was a computation"),
        ({"status": "feasible", "figures": [2, 3, 2], "lower_bound": 2}, "leaves a gap of 1"),
        ({"objective": "leximin"}, "A search, which cannot be followed by hand, proved"),
        ({"objective": "leximin", "status": "feasible"}, "not proved that all the other places"),
        ({"seed": 17}, "drawn by lot among the 3 people, with seed 17"),
        ({"seed": 17, "drawn": False}, "in order by lot beforehand, with seed 17"),
        ({"rules": Rules(forbid=(("Bo", "sofa"),))}, "Bo must not get sofa"),
    ],
)
def test_the_explanation_follows_the_record(fields, expected):
    assert expected in told(record(**fields))


def test_a_long_leximin_certificate_is_argued_for_its_first_places():
    graph = PreferenceGraph(items=range(8))
    allocation = {f"p{item}": [item] for item in range(8)}
    certificate = Certificate((), 7, ((),) * 7)
    text = told(record(allocation, [7] * 8, objective="leximin", certificate=certificate), graph)
    assert "the fifth worst-off" in text
    assert "counts 3 more places" in text
    assert "search" not in text


def test_an_item_that_nobody_gets_is_said_to_be_so():
    allocation = {"Ann": ["piano"], "Bo": ["sofa"]}
    text = told(record(allocation, [2, 3], unallocated=["car", "bike"], minimal=True))
    assert re.search("Nobody has (car and bike|bike and car)", text)
    assert "Nobody gets car or bike. A minimal division" in text


def test_personal_graphs_are_each_read_in_their_own_direction():
    graphs = {"Ann": PreferenceGraph([("a", "b")]), "Bo": PreferenceGraph([("b", "a")], ["c"])}
    result = record({"Ann": ["a", "c"], "Bo": ["b"]}, [0, 1], proof="search", certificate=None)
    text = told(result, graphs)
    assert "Not in this person's preferences, so not counted: c." in text
    assert "Misses 1 of 3 items: - Ann has c" in text


def test_rules_that_clash_are_listed():
    conflict = Rules(give=(("Ann", "car"),), forbid=(("Ann", "car"),))
    text = told(unsolved("infeasible", conflict=conflict))
    assert "- Ann must get car - Ann must not get car" in text


def test_a_large_result_gets_a_short_explanation_whose_table_still_adds_up():
    graph = PreferenceGraph(items=range(900))
    text = told(record(dealt(graph, 3).allocation, [600] * 3), graph)
    assert len(text) < 3000
    assert "890 more items 1,780 Total, at least 1,800" in text
    assert "and 594 more" in text
