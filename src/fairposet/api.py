"""`solve`, `evaluate` and `check`: what every front end calls."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from fairposet.errors import InputError
from fairposet.figures import as_figure, whole_number
from fairposet.model.clock import Clock
from fairposet.model.graph import PreferenceGraph, Preferences
from fairposet.model.problem import make_problem, make_rules
from fairposet.model.scoring import Evaluation, evaluation, owner_array
from fairposet.native.compiled import against_the_clock
from fairposet.native.processes import available_cores
from fairposet.pipeline.finish import Settings
from fairposet.pipeline.run import run
from fairposet.pipeline.standing import Progress
from fairposet.result import Result

Number = int | float | Decimal
Pairs = Mapping[Any, Any] | Iterable[tuple[Any, Any]]

DEFAULT_TIME_LIMIT = 60


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `solve`. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def limit_in_seconds(time_limit: float | None) -> float:
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return float(as_figure(time_limit, "--time-limit"))


def solve(
    graph: Preferences,
    agents: int | Iterable[Any] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    at_most: Number | None = None,
    minimal: bool = False,
    method: str = "auto",
    objective: str = "max",
    give: Pairs | None = None,
    forbid: Pairs | None = None,
    max_items: int | None = None,
    min_items: int | None = None,
    weights: Mapping[Any, Number] | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Divide the items as fairly as possible; `status` says whether that is proved.

    `graph` is one graph for everyone, or a mapping from each agent to its own. `agents` is a count
    or a list of names. At `time_limit` seconds, or once `stop` is set, the best so far is returned.
    docs/python.md describes every argument.

    >>> solve(PreferenceGraph([("piano", "sofa"), ("car", "bike")]), ["Ann", "Bo", "Cy"])
    <Result optimal: value 2, lower bound 2>
    """
    clock = Clock(limit_in_seconds(time_limit), stop)
    settings = Settings(
        method=method,
        at_most=None if at_most is None else as_figure(at_most, "--at-most"),
        minimal=bool(minimal),
        input=getattr(graph, "input", None),
        seed=whole_number(seed, "--seed"),
        threads=available_cores() if threads is None else whole_number(threads, "--threads", 1),
    )
    rules = make_rules(give, forbid, max_items, min_items, weights)
    problem = make_problem(graph, agents, objective, rules)
    with clock.catching_ctrl_c(), against_the_clock():
        record = run(problem, settings, clock, progress)
    result = Result(**vars(record), _preferences=graph)
    if clock.interrupted:
        raise Interrupted(result)
    return result


def evaluate(
    graph: Preferences,
    allocation: Mapping[Any, Iterable[Any]],
    *,
    objective: str = "max",
    weights: Mapping[Any, Number] | None = None,
) -> Evaluation:
    """Score any allocation. An unknown item, or one given twice, is an error."""
    if not isinstance(allocation, Mapping):
        raise InputError("the allocation must map agents to items, such as {'Ann': ['piano']}")
    agents = list(allocation)
    if not isinstance(graph, PreferenceGraph) and isinstance(graph, Mapping):
        listed = set(map(str, agents))
        agents += [agent for agent in graph if str(agent) not in listed]
    problem = make_problem(graph, agents, objective, make_rules(weights=weights))
    return evaluation(problem, owner_array(problem, allocation))
