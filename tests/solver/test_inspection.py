"""`fairposet inspect`."""

import json
import random
from itertools import combinations

import numpy as np
import pytest

from fairposet import PreferenceGraph
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.question.parts import parts_of
from fairposet.solver.inspection import inspect
from tests import brute


@pytest.fixture
def estate(tmp_path):
    path = tmp_path / "estate.csv"
    path.write_text("better,worse\npiano,sofa\nsofa,lamp\nlamp,mat\ncar,bike\nvase,\nurn,\n")
    return path


def test_json_gives_the_shape_and_what_depends_on_the_agents(estate, cli):
    facts = json.loads(cli("inspect", estate, "--agents", 3, "--json").stdout)
    assert facts.pop("input")["format"] == "csv"
    assert facts.pop("stated").startswith("--layout pairs")
    assert 0 < facts.pop("kernel_size") < 8
    assert facts == {
        "lists": {},
        "item_count": 8,
        "items": ["piano", "sofa", "lamp", "mat", "car", "bike", "vase", "urn"],
        "pair_count": 4,
        "source_count": 4,
        "level_count": 4,
        "component_count": 4,
        "width": 4,
        "module_count": 3,
        "independent_module_count": 7,
        "agent_count": 3,
        "lower_bound": 4,
        "methods": ["out-forest", "modules", "independent-modules", "search", "cp-sat"],
    }


def test_every_listed_method_runs(estate, cli):
    for method in json.loads(cli("inspect", estate, "--agents", 3, "--json").stdout)["methods"]:
        result = json.loads(
            cli("solve", estate, "--agents", 3, "--method", method, "--json").stdout
        )
        assert (result["method"], result["value"]) == (method, 4)


def test_text_without_agents_says_what_they_would_add(estate, cli):
    lines = [" ".join(line.split()) for line in cli("inspect", estate).stdout.splitlines()]
    assert "Items 8 (piano, sofa, lamp, mat, car, bike and 2 more)" in lines
    assert "Width 4" in lines
    assert any(line.startswith("Methods two-agents, out-forest") for line in lines)
    assert lines[-1].startswith("Add --agents")


def test_width_is_the_largest_antichain():
    rng = random.Random(0)
    for _ in range(60):
        items, pairs = brute.random_order(rng, rng.randint(1, 9))
        below = brute.down_sets(items, pairs)
        widest = max(
            size
            for size in range(1, len(items) + 1)
            for chosen in combinations(items, size)
            if all(len(below[item].intersection(chosen)) == 1 for item in chosen)
        )
        assert inspect(parts_of(PreferenceGraph(pairs, items)))["width"] == widest


def test_a_large_table_gets_only_the_cheap_measures(compiled):
    rows = np.random.default_rng(0).integers(1000, size=(21_000, 2))
    graph = graph_from_ranks(range(len(rows)), rows)
    facts = inspect(parts_of(graph), 3)
    assert facts["level_count"] is facts["width"] is facts["module_count"] is None
    assert 0 < facts["source_count"] <= facts["kernel_size"] < 1000
    assert "dag" not in vars(graph._order)


def test_a_graph_for_each_agent(cli, tmp_path):
    path = tmp_path / "wishes.csv"
    path.write_text("agent,better,worse\nAnn,a,b\nAnn,b,c\nBo,c,d\n")
    facts = json.loads(cli("inspect", path, "--json").stdout)
    assert (facts["items"], facts["methods"]) == (list("abcd"), ["search", "cp-sat"])
    assert [(one["name"], one["level_count"]) for one in facts["agents"]] == [("Ann", 3), ("Bo", 2)]
    assert cli("inspect", path).stdout.splitlines()[-1].split()[:3] == ["Bo", "2", "1"]


def test_bad_agents_get_one_line(estate, cli):
    run = cli("inspect", estate, "--agents", 0)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)


def test_cp_sat_is_not_offered_where_it_cannot_run(monkeypatch):
    monkeypatch.setattr("fairposet.solver.exact.child.has_threads", lambda: False)
    assert inspect(parts_of(PreferenceGraph([("a", "b")])))["methods"][-1] == "search"
