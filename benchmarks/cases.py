"""The problems that are measured: the rows of a data folder, and generated graphs."""

import argparse
import csv
import random
import shlex
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fairposet
from benchmarks import suites
from benchmarks.instances import generate
from fairposet.cli.reading import add_reading_arguments, reading_options


@dataclass(frozen=True)
class Case:
    """A file with its reading flags and known bounds, or a generated family."""

    name: str
    agents: int
    items: int
    path: Path | None = None
    flags: str = ""
    lower: int | None = None
    upper: int | None = None
    variant: str = "plain"

    def read(self):
        parser = argparse.ArgumentParser()
        add_reading_arguments(parser)
        return fairposet.read(
            self.path, **reading_options(parser.parse_args(shlex.split(self.flags)))
        )

    def problem(self):
        """A list of (pairs, items), one for all agents or one for each, and options for `solve`."""
        if self.path is not None:
            graph = self.read()
            pairs = list(graph.pairs())
            paired = {item for pair in pairs for item in pair}
            return [(pairs, [item for item in graph.items if item not in paired])], {}
        seeds = range(self.agents if self.variant == "personal" else 1)
        graphs = [generate(self.name, self.items, seed) for seed in seeds]
        return graphs, VARIANTS[self.variant](self.items, self.agents, random.Random(0))


@dataclass(frozen=True)
class SuiteCase:
    """A case of `suites`, with its people numbered as the peers expect."""

    name: str
    agents: int
    # The variant to warm up on.
    variant: str
    graphs: list
    options: dict
    lower = upper = None

    def problem(self):
        return self.graphs, self.options


def suite_case(suite, kind, seed):
    options = suites.make(suite, kind, seed)
    graph, people = options.pop("graph"), options.pop("agents")
    number = {person: str(place) for place, person in enumerate(people, 1)}
    for rule in {"give", "forbid"} & set(options):
        options[rule] = [(number[person], item) for person, item in options[rule]]
    graphs = graph.values() if isinstance(graph, dict) else [graph]
    listed = [(direct_pairs(one), list(one.items)) for one in graphs]
    like = {"cap": "tight cap", "promises": "give and forbid"}
    variant = like.get(kind, kind if kind in VARIANTS else "plain")
    return SuiteCase(f"{kind} {seed}", len(people), variant, listed, options)


def direct_pairs(graph):
    """The pairs that no two others imply. The rest would only make a peer's model larger."""
    items = list(graph.items)
    number = {item: index for index, item in enumerate(items)}
    arcs = np.zeros((len(items), len(items)), np.float32)
    for better, worse in graph.pairs():
        arcs[number[better], number[worse]] = 1
    return [(items[u], items[v]) for u, v in np.argwhere(arcs > arcs @ arcs).tolist()]


def listed_cases(folder):
    listing = folder / "expected.tsv"
    if not listing.is_file():
        raise SystemExit(f"there is no file {listing}; give the folder that holds it")
    with listing.open(encoding="utf-8", newline="") as stream:
        return [
            Case(
                row["file"],
                int(row["agents"]),
                int(row["items"]),
                folder.resolve() / row["file"],
                row["options"],
                int(row["lower"]),
                int(row["upper"]),
            )
            for row in csv.DictReader(stream, delimiter="\t")
        ]


def generated_cases(sizes, agent_counts):
    return [
        Case(family, agents, size)
        for family in ("sparse", "layered", "forest")
        for size in sizes
        for agents in agent_counts
    ]


def _weights(size, agents, rng):
    return {"weights": {f"i{item}": rng.randint(1, 20) for item in range(size)}}


def _promises(size, agents, rng):
    """One item in a hundred is promised to someone, and one in twenty is barred to someone."""
    chosen = rng.sample(range(size), size // 100 + size // 20)
    rules = [(str(rng.randint(1, agents)), f"i{item}") for item in chosen]
    return {"give": rules[: size // 100], "forbid": rules[size // 100 :]}


def _even_sizes(size, agents, rng):
    return {"min_items": size // agents * 9 // 10, "max_items": size // agents * 11 // 10}


def _sets(size, rng, set_sizes, among):
    """A tenth of the items in disjoint sets, drawn from the first `among`."""
    chosen, sets = [f"i{item}" for item in rng.sample(range(among), size // 10)], []
    while len(chosen) >= max(set_sizes):
        sets.append([chosen.pop() for _ in range(rng.choice(set_sizes))])
    return sets


def _together(size, agents, rng):
    return {"together": _sets(size, rng, (2, 3), size)}


def _apart(size, agents, rng):
    return {"apart": _sets(size, rng, (3,), size)}


def _own_limits(size, agents, rng):
    return {"max_items": {"1": size // agents // 2}, "min_items": {"2": size * 2 // agents}}


def _shares(size, agents, rng):
    return {"shares": {"1": 2}}


def _links_on_top(size, agents, rng):
    """The first fifth of a sparse graph's items have nothing above them."""
    return {
        "together": _sets(size, rng, (2, 3), size // 5),
        "apart": _sets(size, rng, (agents,), size // 5),
    }


def _all_of(*variants):
    return lambda *given: {key: rule for one in variants for key, rule in one(*given).items()}


VARIANTS = {
    "plain": lambda *_: {},
    "sum": lambda *_: {"objective": "sum"},
    "leximin": lambda *_: {"objective": "leximin"},
    "weights": _weights,
    "give and forbid": _promises,
    "even sizes": _even_sizes,
    "tight cap": lambda size, agents, rng: {"max_items": size // agents // 5},
    "combined": _all_of(_weights, _promises, _even_sizes),
    "together": _together,
    "apart": _apart,
    "links on top": _links_on_top,
    "own limits": _own_limits,
    "one tight limit": lambda size, agents, rng: {"max_items": {"1": size // 100}},
    "shares": _shares,
    "new rules combined": _all_of(_together, _apart, _own_limits, _shares),
    "personal": lambda *_: {},
}
