"""`fairposet generate` and the families behind it."""

import csv
import io
from collections import Counter

import pytest

from benchmarks.instances import generate
from fairposet import PreferenceGraph
from fairposet.question.orders.dag import levels
from fairposet.reading.generated import families
from fairposet.reading.generated.families import FAMILIES
from fairposet.solver.paper.partition import modular_partition
from tests.asking import applicable_methods


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("size", [1, 2, 3, 50])
def test_every_item_appears_and_no_pair_repeats(family, size, monkeypatch):
    monkeypatch.setattr(families, "_BLOCK", 7)
    pairs, lone = generate(family, size, seed=size)
    assert set(PreferenceGraph(pairs, lone).items) == {f"i{item}" for item in range(size)}
    assert len(set(pairs)) == len(pairs)
    assert not set(lone) & {item for pair in pairs for item in pair}


@pytest.mark.parametrize(
    ("family", "parts", "method"),
    [
        ("forest", 4, "out-forest"),
        ("stars", 9, "out-stars"),
        ("paths", 2, "paths"),
        ("width-two", None, "width-two"),
    ],
)
def test_a_family_lies_in_its_class(family, parts, method):
    for seed in range(5):
        graph = PreferenceGraph(*generate(family, 60, seed, parts))
        assert method in applicable_methods(graph._order, 3)
        assert parts is None or len(graph._order.top(1)) == parts


def test_modular_has_no_more_modules_than_asked_for():
    for seed in range(10):
        assert len(modular_partition(PreferenceGraph(*generate("modular", 80, seed, 6)))) <= 6


def test_sparse_has_a_fifth_sources_and_one_to_three_parents():
    parents = Counter(worse for _, worse in generate("sparse", 500)[0])
    assert set(parents) == {f"i{item}" for item in range(100, 500)}
    assert set(parents.values()) == {1, 2, 3}


def test_layers_are_equal():
    graph = PreferenceGraph(*generate("layered", 60, parts=4))
    assert Counter(levels(graph._order.dag).tolist()) == dict.fromkeys([1, 2, 3, 4], 15)


@pytest.mark.parametrize("family", [*FAMILIES, "colouring"])
def test_the_seed_alone_decides_the_output(family, cli):
    first, again, other = (cli("generate", family, "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other


def test_the_csv_holds_the_pairs_and_the_lone_items(cli, tmp_path):
    words = ["generate", "stars", "--items", 30, "--stars", 20, "--seed", 3]
    pairs, lone = generate("stars", 30, 3, 20)
    printed = cli(*words).stdout
    rows = list(map(tuple, csv.reader(io.StringIO(printed))))
    assert rows == [("better", "worse"), *pairs, *((item, "") for item in lone)]
    assert cli(*words, "--output", tmp_path / "stars.csv").stdout == ""
    assert (tmp_path / "stars.csv").read_text() == printed


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("ladders", "invalid choice"),
        ("sparse --items 0", "--items"),
        ("sparse --items 5000001", "limit"),
        ("sparse --seed -1", "--seed"),
        ("paths --items 3 --paths 4", "raise --items"),
        ("layered --layers 0", "--layers"),
        ("colouring --agents 2", "3 or more"),
        ("colouring --vertices 3 --edges 4", "only 3 edges"),
        ("colouring graph.col --vertices 3", "drop them"),
        ("sparse --output missing/out.csv", "folder does not exist"),
    ],
)
def test_bad_arguments_get_one_line_and_no_output(words, complaint, cli):
    run = cli("generate", *words.split())
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert complaint in run.stderr
