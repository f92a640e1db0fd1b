import datetime
from collections import namedtuple
from decimal import Decimal
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from fairposet import CycleError, InputError
from fairposet.reading.objects import from_networkx, from_rankings, from_table
from tests.reading.support import order, said

COLUMNS = {
    "name": ["NA", "007", "Cedar"],
    "speed": [1.299, 999.0, None],
    "price": ["$1,200", "$900", "$900"],
    "day": [datetime.date(2024, 1, day) for day in (1, 2, 1)],
}
ROWS = list(zip(*COLUMNS.values(), strict=True))


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).set_index("name").rename_axis(None),
        pd.DataFrame(COLUMNS).astype({"day": "datetime64[ns]", "speed": np.float32}),
        pl.DataFrame(COLUMNS),
        [list(COLUMNS), *ROWS],
        [dict(zip(COLUMNS, row, strict=True)) for row in ROWS],
        [namedtuple("Row", COLUMNS)(*row) for row in ROWS],
    ],
    ids=lambda table: type(table).__module__,
)
def test_every_kind_of_table_gives_the_same_order(table):
    graph = from_table(table, maximize=["speed", "day"], minimize="price", missing="worst")
    assert order(graph) == {("007", "NA"), ("007", "Cedar")}
    assert "'Cedar'" in said(graph)
    with pytest.raises(InputError, match="'speed' of 'Cedar' has no value"):
        from_table(table, maximize="speed")


def test_numbers_keep_all_their_digits():
    table = {0: [2**60, np.int64(2**60 + 1), Decimal(2**60) + Decimal("0.5")]}
    assert order(from_table(table, maximize=[0])) == {("2", "3"), ("3", "1"), ("2", "1")}


def test_a_table_may_hold_pairs():
    frame = pd.DataFrame({"better": [1, 3], "worse": [2, None]})
    graph = from_table(frame)
    assert (graph.items, order(graph)) == (("1", "2", "3"), {("1", "2")})


@pytest.mark.parametrize(
    "rankings",
    [
        [[1, (2, 2), "c"], [1, "c"]],
        {"Ann": (1, {(2, 2), "c"})},
        pd.DataFrame({"Ann": [1, (2, 2), "c"], "Bo": [1, "c", None]}),
    ],
)
def test_rankings_keep_their_items_as_they_are(rankings):
    assert order(from_rankings(rankings)) == {(1, (2, 2)), (1, "c")}


def test_a_networkx_graph_keeps_its_nodes():
    graph = nx.MultiDiGraph([(1, "1"), (1, "1")])
    graph.add_node((2, 3))
    preferences = from_networkx(graph)
    assert (preferences.items, order(preferences)) == ((1, "1", (2, 3)), {(1, "1")})
    graph.add_edge("1", 1)
    with pytest.raises(CycleError):
        from_networkx(graph)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: from_networkx(nx.Graph([(1, 2)])), "undirected"),
        (lambda: from_networkx([(1, 2)]), "DiGraph"),
        (lambda: from_table("laptops.csv", maximize="x"), "use read"),
        (lambda: from_table({"x": [1], "y": []}, maximize="x"), "differ in length"),
        (lambda: from_table([], maximize="x"), "no items"),
        (lambda: from_table(SimpleNamespace(columns=["speed"]), maximize="speed"), "DataFrame"),
        (lambda: from_rankings(["piano", "sofa"]), "give a list"),
        (lambda: from_rankings([[{}]]), "hashable"),
    ],
)
def test_a_wrong_object_is_explained(call, words):
    with pytest.raises(InputError, match=words):
        call()
