"""`solve`: from what a caller asks for to a run of the pipeline."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from fairposet.common.errors import InputError, quoted
from fairposet.common.figures import Figure, as_figure, exact_amounts, whole_number
from fairposet.native.compiled import against_the_clock
from fairposet.native.processes import available_cores
from fairposet.question.orders.graph import Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.problem import Problem, make_problem
from fairposet.question.record import Record
from fairposet.question.rules.table import make_rules
from fairposet.result import DEFAULT_TIME_LIMIT as DEFAULT_TIME_LIMIT
from fairposet.result import Asked, Result
from fairposet.solver.clock import Clock
from fairposet.solver.options import Options
from fairposet.solver.run import run
from fairposet.solver.state import Progress

Number = int | float | Decimal
Pairs = Mapping[Any, Any] | Iterable[tuple[Any, Any]]
Limit = int | Mapping[Any, int | None]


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
    max_items: Limit | None = None,
    min_items: Limit | None = None,
    together: Iterable[Iterable[Any]] | None = None,
    apart: Iterable[Iterable[Any]] | None = None,
    shares: Mapping[Any, int] | None = None,
    weights: Mapping[Any, Number] | None = None,
    values: Mapping[Any, Number | None] | None = None,
    within: Number | None = None,
    keep: Result | Mapping[Any, Iterable[Any]] | None = None,
    title: str = "",
    note: str = "",
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Divide the items so that the worst-off misses least; `status` says whether that is proved.

    `graph` is one graph for everyone, or a mapping from each agent to its own. `agents` is a count
    or a list of names. At `time_limit` seconds, or once `stop` is set, the best so far is returned.
    docs/python.md describes every argument.

    >>> solve(PreferenceGraph([("piano", "sofa"), ("car", "bike")]), ["Ann", "Bo", "Cy"])
    <Result optimal: value 2, lower bound 2>
    """
    seconds = limit_in_seconds(time_limit)
    clock = Clock(seconds, stop)
    reading, read_with = reading_of(graph), getattr(graph, "input", None)
    judged_by, rankings = graph, reading.rankings
    if agents is None and rankings:
        judged_by, rankings, read_with = rankings, None, {**(read_with or {}), "own": True}
    rules = make_rules(
        weights,
        give=give,
        forbid=forbid,
        max_items=max_items,
        min_items=min_items,
        together=together,
        apart=apart,
        shares=shares,
    )
    problem = make_problem(judged_by, agents, objective, rules)
    worth = reading.values if values is None else values
    options = Options(
        method=method,
        at_most=None if at_most is None else as_figure(at_most, "--at-most"),
        minimal=bool(minimal),
        seed=whole_number(seed, "--seed"),
        threads=available_cores() if threads is None else whole_number(threads, "--threads", 1),
        values=_values(worth, problem),
        within=None if within is None else as_figure(within, "--within"),
        rankings=rankings,
        kept=_earlier_division(keep),
        input=read_with,
        currency=getattr(worth, "currency", ""),
        title=str(title or ""),
        note=str(note or ""),
    )
    with clock.catching_ctrl_c(), against_the_clock():
        record = run(problem, options, clock, progress)
    asked = Asked(method, None if seconds == math.inf else as_figure(time_limit, "--time-limit"))
    result = Result(**vars(record), _preferences=graph, _asked=asked)
    if clock.interrupted:
        raise Interrupted(result)
    return result


def _values(values: Any, problem: Problem) -> dict[Hashable, Figure]:
    """Under the problem's own names. None, or a data frame's NaN, means not appraised."""
    if hasattr(values, "items"):
        values = {item: amount for item, amount in values.items() if not _is_blank(amount)}
    names, exact = problem.names, exact_amounts(values, "value")
    return {names[names.require(item, "--values")]: amount for item, amount in exact.items()}


def _is_blank(amount: object) -> bool:
    return amount is None or str(amount) in ("nan", "<NA>")


def _earlier_division(keep: object) -> dict[Hashable, list[Hashable]] | None:
    """Its people and items need not be today's."""
    if keep is None:
        return None
    if isinstance(keep, Mapping) and isinstance(keep.get("format_version"), int):
        keep = Result.from_dict(keep)
    allocation = keep.allocation if isinstance(keep, Record) else keep
    if not isinstance(allocation, Mapping) or not all(
        isinstance(items, Iterable) and not isinstance(items, str | bytes)
        for items in allocation.values()
    ):
        raise InputError("keep must be a result, or map agents to items: {'Ann': ['piano']}")
    kept = {person: list(items) for person, items in allocation.items()}
    for item, count in Counter(str(item) for items in kept.values() for item in items).most_common(
        1
    ):
        if count > 1:
            raise InputError(f"--keep: {quoted(item)} is given twice; an item has one owner")
    return kept
