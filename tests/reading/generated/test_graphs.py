import pytest

import fairposet
from fairposet.reading.generated.families import FAMILIES
from fairposet.reading.generated.graphs import generate


@pytest.mark.parametrize(
    ("family", "options"),
    [
        *((family, {"items": items, "seed": 3}) for family in FAMILIES for items in (1, 40)),
        ("sparse", {}),
        ("layered", {"items": 30, "layers": 3}),
        ("stars", {"items": 30, "stars": 25}),
        ("colouring", {}),
        ("colouring", {"vertices": 9, "edges": 4, "agents": 4, "seed": 1}),
    ],
)
def test_python_gives_the_graph_that_the_command_writes(cli, tmp_path, family, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli("generate", family, *flags, "--output", tmp_path / "graph.csv")
    read, made = fairposet.read(tmp_path / "graph.csv"), generate(family, **options)
    assert (made.items, list(made.pairs())) == (read.items, list(read.pairs()))


@pytest.mark.parametrize(
    ("family", "options", "words"),
    [
        ("dense", {}, "colouring"),
        ("sparse", {"layers": 3}, "takes items and seed"),
        ("colouring", {"items": 9}, "vertices"),
        ("forest", {"items": 0}, "items"),
        ("forest", {"items": 3, "trees": 4}, "4 trees"),
    ],
)
def test_bad_arguments_are_refused(family, options, words):
    with pytest.raises(fairposet.InputError, match=words):
        generate(family, **options)
