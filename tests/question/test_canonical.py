import os
import random
import subprocess
import sys

import numpy as np
import pytest

import fairposet
from fairposet.native.policy import mode
from fairposet.question.orders.names import name_order
from tests import brute, cases
from tests.question import forms


def fingerprint(graph):
    network = graph._order.network
    arrays = (*network.dag, network.item)
    return graph._names.of(range(len(graph))), [array.tolist() for array in arrays]


@pytest.mark.parametrize(
    ("count", "widths"), [(9, [1]), (40, [1]), (7, [1, 2, 3]), (4, [1, 30, 45]), (70, [1, 1, 2])]
)
def test_every_form_of_an_order_gives_the_same_ids_and_arcs(count, widths, compiled):
    rng = random.Random(count)
    for _ in range(12):
        order = forms.random_classes(rng, count, widths)
        graphs = [form(rng, *order) for form in forms.FORMS]
        assert all(fingerprint(graph) == fingerprint(graphs[0]) for graph in graphs[1:])
        names, solved = graphs[0]._names, graphs[0]._order
        assert (np.diff(solved.levels) >= 0).all()
        pairs = list(zip(*map(names.of, solved.dag.arcs()), strict=True))
        below = forms.down_sets(*order)
        assert brute.down_sets(below, pairs) == below
        implied = {a: set().union(*(below[b] - {b} for b in below[a] - {a})) for a in below}
        assert not any(worse in implied[better] for better, worse in pairs)


def test_siblings_share_a_hub_though_they_are_not_twins(both_modes):
    classes = [[f"i{number}"] for number in range(160)]
    lines = [(range(60), range(60, 120)), *(([top], [top + 60]) for top in range(60, 100))]
    graphs = [form(random.Random(0), classes, lines) for form in forms.FORMS[::2]]
    assert fingerprint(graphs[0]) == fingerprint(graphs[1])
    assert len(graphs[0]._order.network.dag.parents) < 200


@pytest.mark.parametrize(("count", "widths"), [(6, [1, 2]), (25, [1]), (4, [1, 35])])
def test_the_division_does_not_depend_on_how_the_order_was_written(count, widths, compiled):
    rng = random.Random(count)
    for seed in range(6):
        order = forms.random_classes(rng, count, widths)
        items = forms.items_of(order[0])
        options = rng.choice(
            [
                {},
                {"minimal": True},
                {"objective": "sum"},
                {"give": {"Bo": items[-1:]}, "max_items": len(items)},
                {"weights": {items[0]: 0, items[-1]: 2}},
            ]
        )
        people = ["Ann", "Bo", "Cy", "Di"][: rng.randint(2, 4)]
        results = [
            fairposet.solve(form(rng, *order), people, seed=seed, time_limit=20, **options)
            for form in forms.FORMS
        ]
        assert {result.status for result in results} == {"optimal"}
        assert all(result.allocation == results[0].allocation for result in results)


def test_nor_on_the_order_of_people_rules_values_or_personal_graphs(compiled):
    rng = random.Random(0)
    for seed in range(40):
        case = cases.random_case(rng, rng.sample(cases.OPTIONS, rng.randint(0, 4)))
        if seed % 3 == 0:
            case.options["values"] = {item: rng.randint(1, 3) for item in case.items}
        divisions = []
        for _ in range(2):
            options = {name: reordered(rng, option) for name, option in case.options.items()}
            people = forms.shuffled(rng, case.agents)
            result = fairposet.solve(reordered(rng, case.graph), people, seed=seed, **options)
            divisions.append(result.allocation)
        assert divisions[0] == divisions[1], case.options


def reordered(rng, thing):
    if isinstance(thing, fairposet.PreferenceGraph):
        pairs, items = (forms.shuffled(rng, part) for part in (list(thing.pairs()), thing.items))
        return fairposet.PreferenceGraph(pairs, items)
    if isinstance(thing, dict):
        return {key: reordered(rng, thing[key]) for key in forms.shuffled(rng, thing)}
    if isinstance(thing, list):
        return [reordered(rng, part) for part in forms.shuffled(rng, thing)]
    return thing


def test_a_file_of_pairs_a_table_and_rankings_give_one_division(tmp_path):
    texts = {
        "typed.txt": "rug = mat > lamp\npiano > sofa, rug\nsofa > lamp\npiano > lamp\n",
        "pairs.csv": "better,worse\nsofa,lamp\nmat,lamp\nrug,lamp\n"
        "piano,rug\npiano,mat\npiano,sofa\n",
    }
    graphs = [
        fairposet.from_rankings(
            [["piano", "sofa", {"mat", "rug"}, "lamp"], ["piano", {"mat", "rug"}, "sofa", "lamp"]]
        )
    ]
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        graphs.append(fairposet.read(tmp_path / name))
    table = tmp_path / "table.csv"
    table.write_text("item,use,looks\nlamp,1,1\nrug,2,3\nsofa,3,2\nmat,2,3\npiano,4,4\n")
    graphs.append(fairposet.read(table, maximize=["use", "looks"]))
    for seed in range(4):
        results = [fairposet.solve(graph, ["Ann", "Bo", "Cy"], seed=seed) for graph in graphs]
        assert all(result.allocation == results[0].allocation for result in results)


def test_ten_thousand_items_in_another_order_of_lines(compiled):
    rng = random.Random(1)
    pairs = [(f"n{rng.randrange(i)}", f"n{i}") for i in range(1, 10_000) for _ in range(2)]
    first, second = (
        fairposet.solve(fairposet.PreferenceGraph(forms.shuffled(rng, pairs)), 3) for _ in range(2)
    )
    assert first.item_count == 10_000
    assert first.allocation == second.allocation


def test_items_and_pairs_stay_as_they_were_given():
    pairs = [("z", "y"), ("z", "a"), ("y", "a")]
    graph = fairposet.PreferenceGraph(pairs, ["m"])
    fairposet.solve(graph, 2)
    assert (graph.items, list(graph.pairs())) == (("z", "y", "a", "m"), pairs)


def test_too_large_a_diagram_keeps_the_form_as_given(monkeypatch):
    monkeypatch.setattr("fairposet.question.orders.canonical.MOST_CANONICAL_ARCS", 1)
    monkeypatch.setattr("fairposet.question.orders.canonical._SPARSE_ARCS_PER_ITEM", 0)
    for form in forms.FORMS:
        graph = form(random.Random(0), [["c"], ["b"], ["a"]], [([0], [1]), ([1], [2])])
        assert graph._order is graph._stated.order


def test_spelling_counts_last_among_names():
    for labels in (["Piano", "arm  chair", "arm b", "piano", "pa"], [10, "9", (1, 2), "10", None]):
        ordered = [labels[index] for index in name_order(labels)]
        assert ordered == [labels[::-1][index] for index in name_order(labels[::-1])]
    assert ordered == [(1, 2), 10, "10", "9", None]
    assert name_order(["Piano", "arm  chair", "arm b", "pa"]).tolist() == [2, 1, 3, 0]


def test_machine_code_sorts_names_as_python_does(monkeypatch):
    rng = random.Random(8)
    for _ in range(300):
        start, letters = (
            rng.choice(["", "Lot number 00"]),
            rng.choice(["aA b", "ab\0", "éE\ud800😀 ß"]),
        )
        labels = list(
            {start + "".join(rng.choices(letters, k=rng.randint(0, 9))): 0 for _ in range(30)}
        )
        orders = []
        for pinned in ("compiled", "interpreted"):
            monkeypatch.setattr(mode, "pinned", pinned)
            orders.append(name_order(labels).tolist())
        assert orders[0] == orders[1]


ANY_HASHABLE = """
import dataclasses
from fairposet.question.orders.names import name_order
Box = dataclasses.make_dataclass("Box", ["inside"], frozen=True)
sets = [frozenset(text) for text in ("zyb", "xwc", "vud", "tsa")]
print(name_order([*sets, *((s,) for s in sets), *map(Box, sets), object(), object()]).tolist())
"""


def test_names_sort_alike_under_any_hash_seed():
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        printed = subprocess.check_output([sys.executable, "-c", ANY_HASHABLE], env=environment)
        assert printed.strip() == b"[7, 4, 5, 6, 12, 13, 11, 8, 9, 10, 3, 0, 1, 2]"
