import random
import re
from itertools import combinations, pairwise, product
from xml.etree import ElementTree

import numpy as np
import pytest

from fairposet import PreferenceGraph, read
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.report.diagram import all_panels, own_part
from fairposet.report.layout import lay_out
from fairposet.report.outputs import render
from fairposet.report.subject import Subject
from tests import brute
from tests.report.records import AWKWARD_NAMES, GRAPH, beside, dealt, record

SVG = "{http://www.w3.org/2000/svg}"


def panel_of(graph, agents=3):
    result = dealt(graph, agents)
    [panel], _ = all_panels(Subject(beside(result, graph)), with_rankings=False)
    return result, panel


def hasse_arcs(below, shown):
    return {
        (better, worse)
        for better, worse in product(shown, shown)
        if sum(middle in below[better] and worse in below[middle] for middle in below) == 2
    }


def svg_texts(content, tag):
    return [element.text for element in ElementTree.fromstring(content).iter(SVG + tag)]


@pytest.mark.parametrize("seed", range(12))
def test_the_diagram_has_exactly_the_hasse_arcs_and_knows_who_covers_what(seed):
    items, pairs = brute.random_order(random.Random(seed), 14)
    below = brute.down_sets(items, pairs)
    result, panel = panel_of(PreferenceGraph(pairs, items))
    names = [node.name for node in panel.nodes]
    assert sorted(names) == sorted(items)
    assert {(names[a], names[b]) for a, b in panel.arcs} == hasse_arcs(below, items)
    bundles = list(result.allocation.values())
    for node in panel.nodes:
        assert node.name in bundles[node.owner]
        covering = [any(node.name in below[item] for item in bundle) for bundle in bundles]
        assert node.covered_by == np.flatnonzero(covering).tolist()


@pytest.mark.parametrize("density", [0.005, 0.02, 0.2])
def test_a_large_graph_shows_a_top_part_with_nothing_better_left_out(density):
    items, pairs = brute.random_order(random.Random(1), 150, density)
    below = brute.down_sets(items, pairs)
    _, panel = panel_of(PreferenceGraph(pairs, items))
    names = [node.name for node in panel.nodes]
    assert panel.arcs
    assert f"The other {150 - len(names)} are left out" in panel.note
    assert not any(below[item] & set(names) for item in set(items) - set(names))
    assert {(names[a], names[b]) for a, b in panel.arcs} == hasse_arcs(below, names)


def test_a_table_is_drawn_without_building_all_its_relations():
    ranks = np.random.default_rng(0).integers(0, 50, (150, 2))
    graph = graph_from_ranks(list(range(150)), ranks)
    _, panel = panel_of(graph)
    rows = [ranks[int(node.name)] for node in panel.nodes]
    assert panel.arcs
    assert all((rows[better] >= rows[worse]).all() for better, worse in panel.arcs)
    assert "dag" not in vars(graph._order)


@pytest.mark.parametrize("seed", range(8))
def test_arcs_point_down_and_boxes_keep_apart(seed):
    rng = random.Random(seed)
    widths = [rng.randint(60, 200) for _ in range(30)]
    arcs = rng.sample(list(combinations(range(30), 2)), rng.choice([10, 40]))
    layout = lay_out(widths, 50, arcs, 1000)
    tops = layout.tops
    assert all(tops[better][1] + 50 < tops[worse][1] for better, worse in arcs)
    for a, b in combinations(range(30), 2):
        apart = abs(tops[a][0] - tops[b][0]) >= (widths[a] + widths[b]) / 2
        assert apart or abs(tops[a][1] - tops[b][1]) >= 50
    box_at = {top: box for box, top in tops.items()}
    ends = [(link.tail, box_at.get((link.x2, link.y3))) for link in layout.links]
    assert sorted(end for end in ends if end[1] is not None) == sorted(arcs)


def test_a_wide_level_wraps_instead_of_growing_sideways():
    assert lay_out([100] * 100, 50, [(0, leaf) for leaf in range(1, 100)], 1000).width < 1100


def test_each_item_carries_its_owners_name():
    texts = svg_texts(render("svg", beside(record(), GRAPH)), "text")
    assert {("piano", "Ann"), ("car", "Bo"), ("sofa", "Cy"), ("bike", "Cy")} <= set(pairwise(texts))


def test_names_stay_text_in_svg():
    graph = PreferenceGraph(pairwise([*AWKWARD_NAMES, "nul\x00\uffff\ud800"]))
    titles = svg_texts(render("svg", beside(dealt(graph, ["<i>A</i>"]), graph)), "title")
    expected = [*AWKWARD_NAMES, "nul\\x00\\uffff\\ud800"]
    assert titles[1:] == [f"{name} (<i>A</i>)" for name in expected]


def test_graphviz_draws_the_dot_file_with_every_name_as_written():
    pygraphviz = pytest.importorskip("pygraphviz")
    graph = PreferenceGraph([*combinations(AWKWARD_NAMES, 2), (1, "1")])
    parsed = pygraphviz.AGraph(string=render("dot", beside(dealt(graph, ["Ann"]), graph)).decode())
    assert (len(parsed.nodes()), len(parsed.edges())) == (len(graph), len(AWKWARD_NAMES))
    texts = svg_texts(parsed.draw(format="svg", prog="dot"), "text")
    assert {(name, "(Ann)") for name in AWKWARD_NAMES} <= set(pairwise(texts))


def test_people_who_disagree_each_get_their_own_panel():
    graphs = {"Ann": PreferenceGraph([("a", "b")]), "Bo": PreferenceGraph([("b", "a")])}
    dot = render("dot", beside(dealt(graphs, None), graphs)).decode()
    assert '"1: a" -> "1: b"' in dot
    assert '"2: b" -> "2: a"' in dot
    assert "Preferences of Bo" in dot


def test_our_dot_file_is_read_back_with_every_backslash(tmp_path):
    names = ["a\\b", "end\\", 'c\\"d', "two\\\\", "\\N", "\\", 'say "hi"', "C:\\new\\\\x"]
    graph = PreferenceGraph(pairwise(names))
    (tmp_path / "out.dot").write_bytes(render("dot", beside(dealt(graph, 2), graph)))
    assert set(read(tmp_path / "out.dot").pairs()) == set(pairwise(names))
    pygraphviz = pytest.importorskip("pygraphviz")
    assert set(pygraphviz.AGraph(tmp_path / "out.dot").nodes()) == set(names)


@pytest.mark.parametrize("seed", range(8))
def test_a_persons_own_part_has_their_items_and_true_arcs(seed):
    items, pairs = brute.random_order(random.Random(seed), 16, 0.3)
    below = brute.down_sets(items, pairs)
    graph = PreferenceGraph(pairs, items)
    result = dealt(graph, 2)
    part = own_part(Subject(beside(result, graph)), 1)
    names = [node.name for node in part.nodes]
    bundle = set(result.allocation["2"])
    assert bundle <= set(names)
    assert not any(below[item] & (set(names) - bundle) for item in bundle)
    among = {name: below[name] & set(names) for name in names}
    assert {(names[a], names[b]) for a, b in part.arcs} == hasse_arcs(among, names)


def test_a_long_ranking_is_a_list_that_knows_who_covers_what():
    tiers = [["a"], ["b", "c", "d"], *([letter] for letter in "efghi")]
    pairs = [pair for upper, lower in pairwise(tiers) for pair in product(upper, lower)]
    graph = PreferenceGraph(pairs, ["lone"])
    below = brute.down_sets(graph.items, pairs)
    result = dealt(graph, 3)
    [listing], _ = all_panels(Subject(beside(result, graph)))
    assert listing.places == ["1", "2", "2", "2", "5", "6", "7", "8", "9", "–"]
    for node in listing.nodes:
        covering = [any(node.name in below[i] for i in held) for held in result.allocation.values()]
        assert node.covered_by == np.flatnonzero(covering).tolist()


@pytest.mark.parametrize("kind", ["svg", "dot", "html"])
def test_every_diagram_says_what_it_leaves_out(kind):
    graph = PreferenceGraph(pairwise(range(500)))
    assert re.search(rb"Showing \d+ of 500 items", render(kind, beside(dealt(graph, 2), graph)))
