"""The reduction from colouring, both ways, and the DIMACS files that feed it."""

import json
import random
import re
from itertools import combinations, product

import pytest

import fairposet
from fairposet import InputError
from fairposet.reading.generated.colouring import ColouringInstance, random_edges, read_dimacs

WHEEL = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1), *((6, rim) for rim in range(1, 6))]


def write_col(folder, text):
    path = folder / "graph.col"
    path.write_bytes(text.encode())
    return path


def is_colourable(count, edges, colours):
    return any(
        all(colour[a - 1] != colour[b - 1] for a, b in edges)
        for colour in product(range(colours), repeat=count)
    )


def test_the_threshold_is_met_exactly_when_a_colouring_exists():
    rng = random.Random(0)
    answers = set()
    for seed in range(5):
        edges = random_edges(6, rng.randint(5, 13), seed)
        instance = ColouringInstance(edges, 3, vertices=range(1, 7))
        result = fairposet.solve(instance.graph, 3, at_most=instance.threshold, method="cp-sat")
        answers.add(result.answer)
        assert (result.answer == "yes") == is_colourable(6, edges, 3)
        if result.answer == "yes":
            colour = instance.colouring(result.allocation)
            assert list(colour) == list(range(1, 7))
            assert all(colour[a] != colour[b] for a, b in edges)
    assert answers == {"yes", "no"}


@pytest.mark.parametrize(("colours", "status"), [(3, 1), (4, 0)])
def test_the_command_line_decides_a_wheel(colours, status, cli, tmp_path):
    source = write_col(tmp_path, "p edge 7 10\n" + "".join(f"e {a} {b}\n" for a, b in WHEEL))
    table = tmp_path / "wheel.csv"
    run = cli("generate", "colouring", source, "--agents", colours, "--output", table)
    threshold = re.search(r"threshold (\d+)", run.stderr)[1]
    run = cli(
        "solve", table, "--agents", colours, "--at-most", threshold, "--method", "cp-sat", "--json"
    )
    result = json.loads(run.stdout)
    assert (run.returncode, result["item_count"]) == (status, colours * 17)
    if status == 0:
        allocation = {agent["name"]: agent["items"] for agent in result["agents"]}
        colour = ColouringInstance(source, colours).colouring(allocation)
        assert all(colour[a] != colour[b] for a, b in WHEEL)


def test_an_edge_counts_once_in_either_direction():
    assert len(ColouringInstance([("a", "b"), ("b", "a")], 3).graph) == 9


@pytest.mark.parametrize(
    ("allocation", "complaint"),
    [
        ({"Ann": ["c1_v1", "c1_v2"]}, "neighbours 'a' and 'b'"),
        ({"Ann": ["c1_v1"]}, "nobody holds c1_v2"),
        ({agent: [] for agent in "wxyz"}, "4 people"),
        (["c1_v1"], "map people"),
    ],
)
def test_an_allocation_that_is_no_colouring_is_refused(allocation, complaint):
    with pytest.raises(InputError, match=complaint):
        ColouringInstance([("a", "b")], 3).colouring(allocation)


@pytest.mark.parametrize("edges", [[(1, 1)], [(1, 2, 3)], ["ab"], [([], 2)], [], 7])
def test_what_is_no_graph_is_refused(edges):
    with pytest.raises(InputError):
        ColouringInstance(edges, 3)


def test_random_edges_can_be_every_pair():
    assert sorted(random_edges(9, 36, 0)) == list(combinations(range(1, 10), 2))


@pytest.mark.parametrize("announced", [2, 3, 4])
def test_dimacs_as_it_is_published(announced, tmp_path):
    text = f"\ufeffc é\r\n\r\np col 4 {announced}\r\nn 1 5\r\ne 1 2\r\ne 2\t1\r\n e 3 2"
    assert read_dimacs(write_col(tmp_path, text)) == (4, [(1, 2), (2, 3)])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "no line 'p edge"),
        ("e 1 2", "line 1: expected 'p edge"),
        ("p cnf 2 1\ne 1 2", "line 1: expected 'p edge"),
        ("p edge 2 1\ne 1 x", "line 2: expected 'e VERTEX"),
        ("p edge 2 1\ne 1 3", "line 2: the vertices run from 1 to 2"),
        ("p edge 2 1\ne 0 1", "line 2: the vertices run from 1 to 2"),
        ("p edge 2 1\ne 2 2", "line 2: no colouring allows a loop"),
        ("p edge 9 5\ne 1 2", "announces 5 edges but lists 1"),
        ("p edge 99999999 0", "limit"),
    ],
)
def test_a_broken_file_is_refused_at_its_place(text, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        read_dimacs(write_col(tmp_path, text))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_dimacs(tmp_path / "absent.col")
