"""A request, validated and put in ids and whole units."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from fairposet.errors import InputError, nearest_hint, quoted
from fairposet.figures import as_figure, whole_number
from fairposet.model.graph import PreferenceGraph, Preferences
from fairposet.model.limits import MAX_AGENTS, MAX_ITEMS, require_within
from fairposet.model.names import Names
from fairposet.model.order import Order
from fairposet.model.record import OBJECTIVES, Objective, Rules
from fairposet.model.weights import Unit, scale_weights
from fairposet.native.arrays import IntGrid, Ints, Longs

# In an owner array, the mark of an item that no agent holds.
NOBODY = -1


class View(NamedTuple):
    """One agent's own order; its id v is the problem's id `items[v]`."""

    order: Order
    items: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """Exactly one of `order` (a common graph) and `views` (one per agent) is set."""

    names: Names
    agents: tuple[Hashable, ...]
    order: Order | None
    views: tuple[View, ...]
    objective: Objective
    rules: Rules
    weights: Longs
    unit: Unit
    # Rows of (agent, item id), in the order of `rules.give` and `rules.forbid`.
    give: IntGrid
    forbid: IntGrid

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def agent_count(self) -> int:
        return len(self.agents)

    @property
    def min_items(self) -> int:
        return self.rules.min_items or 0

    @property
    def max_items(self) -> int:
        limit = self.rules.max_items
        return self.size if limit is None else min(limit, self.size)

    @property
    def limits_sizes(self) -> bool:
        return self.min_items > 0 or self.max_items < self.size

    @cached_property
    def promised_to(self) -> Ints:
        """For each item, the agent that a rule gives it to, or NOBODY."""
        owner = np.full(self.size, NOBODY, np.int32)
        owner[self.give[:, 1]] = self.give[:, 0]
        return owner

    def view(self, agent: int) -> View:
        if self.order is None:
            return self.views[agent]
        return View(self.order, np.arange(self.size, dtype=np.int32))


def make_problem(
    preferences: Preferences,
    agents: int | Iterable[Hashable] | None,
    objective: str = "max",
    rules: Rules | None = None,
) -> Problem:
    rules = rules or Rules()
    if objective not in OBJECTIVES:
        raise InputError(f"there is no objective {quoted(objective)}; use max, sum or leximin")
    order: Order | None = None
    views: tuple[View, ...] = ()
    if isinstance(preferences, PreferenceGraph):
        people = name_agents(agents)
        order, names = preferences._order, preferences._names
    else:
        people, names, views = _merge_personal_graphs(preferences, agents)
    if not len(names):
        raise InputError("there are no items to divide; list at least one")
    weights, unit = scale_weights(rules.weights, names, len(people))
    give, given = _resolve(rules.give, "--give", people, names)
    forbid, forbidden = _resolve(rules.forbid, "--forbid", people, names)
    rules = Rules(given, forbidden, rules.max_items, rules.min_items, rules.weights)
    return Problem(names, people, order, views, objective, rules, weights, unit, give, forbid)


def parse_agents(text: str) -> int | list[str]:
    """A count such as `3`, or names such as `Ann, Bo, Cy`."""
    if re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[+-]?[0-9]*\.[.0-9]+\s*", text):
        raise InputError(f"--agents is {quoted(text)}; give a whole number, or names with commas")
    names = [unicodedata.normalize("NFC", name.strip()) for name in text.split(",")]
    return names if names[-1] else names[:-1]


def name_agents(agents: int | Iterable[Hashable] | None) -> tuple[Hashable, ...]:
    if isinstance(agents, Integral) and not isinstance(agents, bool):
        require_within(int(agents), MAX_AGENTS, "agents")
        people: tuple[Hashable, ...] = tuple(map(str, range(1, int(agents) + 1)))
    elif isinstance(agents, Iterable) and not isinstance(agents, str | bytes):
        people = tuple(agents)
        require_within(len(people), MAX_AGENTS, "agents")
        seen: set[str] = set()
        for person in people:
            if not isinstance(person, Hashable) or not str(person).strip():
                raise InputError(f"{quoted(person)} cannot name an agent; give each a name")
            if str(person) in seen:
                raise InputError(f"the agent {quoted(person)} is named twice; rename one of them")
            seen.add(str(person))
        if len(set(people)) < len(people):
            raise InputError("two agents have equal names; rename one of them")
    else:
        raise InputError("say who the agents are: a count such as 3, or a list of names")
    if not people:
        raise InputError("there must be at least one agent; give a count such as 3, or names")
    return people


def make_rules(
    give: Any = None,
    forbid: Any = None,
    max_items: int | None = None,
    min_items: int | None = None,
    weights: Mapping[Any, Any] | None = None,
) -> Rules:
    """Rules from the forms that Python callers may use."""
    if weights is not None and not hasattr(weights, "items"):
        raise InputError("weights must map items to numbers, such as {'house': 10}")
    exact = {
        item: weight
        if type(weight) is int and weight >= 0
        else as_figure(weight, f"the weight of {quoted(item)}")
        for item, weight in (() if weights is None else weights.items())
    }
    most = None if max_items is None else whole_number(max_items, "--max-items")
    least = None if min_items is None else whole_number(min_items, "--min-items")
    return Rules(_as_pairs(give, "give"), _as_pairs(forbid, "forbid"), most, least, exact)


def _as_pairs(rule: Any, name: str) -> tuple[tuple[Hashable, Hashable], ...]:
    if rule is None:
        return ()
    if isinstance(rule, Mapping):
        return tuple(
            (agent, item)
            for agent, items in rule.items()
            for item in (items if isinstance(items, list | set | frozenset | range) else [items])
        )
    pairs = list(rule) if isinstance(rule, Iterable) else [rule]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError(f"{name} must map agents to lists of items, such as {{'Ann': ['piano']}}")
    return tuple((agent, item) for agent, item in pairs)


def _resolve(
    pairs: Sequence[tuple[Hashable, Hashable]],
    flag: str,
    people: tuple[Hashable, ...],
    names: Names,
) -> tuple[IntGrid, tuple[tuple[Hashable, Hashable], ...]]:
    """The distinct pairs as ids, and under the problem's own names."""
    if not pairs:
        return np.empty((0, 2), np.int32), ()
    index_of = {str(person): index for index, person in enumerate(people)}
    rows: dict[tuple[int, int], None] = {}
    for agent, item in pairs:
        if str(agent) not in index_of:
            hint = nearest_hint(agent, people)
            raise InputError(f"{flag}: there is no agent {quoted(agent)}{hint}")
        # A tuple is one item if the graph has it, and otherwise a list of items.
        several = item if isinstance(item, tuple) and names.find(item) < 0 else (item,)
        rows.update({(index_of[str(agent)], names.require(one, flag)): None for one in several})
    named = tuple((people[agent], names[item]) for agent, item in rows)
    return np.array(list(rows), np.int32).reshape(-1, 2), named


def _merge_personal_graphs(
    graphs: object, agents: int | Iterable[Hashable] | None
) -> tuple[tuple[Hashable, ...], Names, tuple[View, ...]]:
    if not isinstance(graphs, Mapping) or not all(
        isinstance(graph, PreferenceGraph) for graph in graphs.values()
    ):
        raise InputError(
            "the preferences must be a PreferenceGraph, or a mapping from each agent to one; "
            "see fairposet.read and fairposet.from_networkx"
        )
    owners = name_agents(graphs)
    if isinstance(agents, Integral) and agents != len(owners):
        raise InputError(
            f"there are graphs for {len(owners)} agents, not {agents}; leave the count out, "
            "or name the agents who take part"
        )
    people = owners if agents is None or isinstance(agents, Integral) else name_agents(agents)
    graph_of = {str(owner): graph for owner, graph in graphs.items()}
    for person in people:
        if str(person) not in graph_of:
            hint = nearest_hint(person, owners)
            raise InputError(f"the agent {quoted(person)} has no preferences{hint}")
    labels = list(dict.fromkeys(chain.from_iterable(g._names.labels for g in graphs.values())))
    require_within(len(labels), MAX_ITEMS, "items")
    names = Names(labels, np.arange(len(labels), dtype=np.int32))
    views = []
    for person in people:
        graph = graph_of[str(person)]
        ids = np.fromiter(map(names.ids.__getitem__, graph._names.labels), np.int32, len(graph))
        views.append(View(graph._order, ids[graph._names.position]))
    return people, names, tuple(views)
