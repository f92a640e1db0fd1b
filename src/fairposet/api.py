"""The public calls, each of which makes a question of its arguments and hands it on."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from fairposet.common.errors import InputError
from fairposet.question.asking import Asked, ask
from fairposet.question.matching import Matcher
from fairposet.question.orders.graph import Graphs
from fairposet.question.parts import parts_of
from fairposet.question.record import DEFAULT_TIME_LIMIT
from fairposet.question.scoring import Evaluation, evaluation, owner_array
from fairposet.result import Result
from fairposet.solver.clock import Clock
from fairposet.solver.parameters import Parameters, checked_parameters
from fairposet.solver.run import run
from fairposet.solver.state import Progress

if TYPE_CHECKING:
    from fairposet.checking.verdict import CheckReport

_NO_TERMS = ("graph", "method", "time_limit", "threads", "progress", "stop")

Number = int | float | Decimal
Pairs = Mapping[Any, Any] | Iterable[tuple[Any, Any]]
Limit = int | Mapping[Any, int | None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `solve`. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def solve(
    graph: Graphs,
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
    places: Mapping[Any, int] | None = None,
    entitlement: Mapping[Any, Number | str] | None = None,
    advance: Mapping[Any, Number] | None = None,
    unwanted: str = "share",
    within: Number | None = None,
    keep: Result | Mapping[Any, Iterable[Any]] | None = None,
    title: str = "",
    note: str = "",
    show_lists: bool = False,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Divide the items so that the worst-off misses least; `status` says whether that is proved.

    `graph` is one graph for everyone, or a mapping from each person to their own. `agents` is a
    count or a list of names. At `time_limit` seconds, or once `stop` is set, the best so far is
    returned. docs/python.md describes every argument.

    >>> solve(PreferenceGraph([("piano", "sofa"), ("car", "bike")]), ["Ann", "Bo", "Cy"])
    <Result optimal: value 2, lower bound 2>
    """
    terms = {key: value for key, value in locals().items() if key not in _NO_TERMS}
    terms["keep"] = _earlier(keep)
    parameters = checked_parameters(method, time_limit, threads)
    return answered(ask(parts_of(graph), **terms), parameters, progress, stop)


def _earlier(keep: object) -> object:
    """A result's JSON object stands for the result."""
    if isinstance(keep, Mapping) and isinstance(keep.get("format_version"), int):
        return Result.from_dict(keep)
    return keep


def answered(
    asked: Asked,
    parameters: Parameters,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The result of a run, with where its question came from. Every front end solves here."""
    question, origin = asked
    clock = Clock(parameters.seconds, stop)
    record = run(question, parameters, clock, progress)
    stated = {**vars(record), "input": origin.input, "left_out": list(origin.left_out)}
    stated |= {"_origin": origin, "_effort": (parameters.method, parameters.time_limit)}
    result = Result(**stated)
    if clock.interrupted:
        raise Interrupted(result)
    return result


def evaluate(
    graph: Graphs,
    allocation: Mapping[Any, Iterable[Any]],
    *,
    objective: str = "max",
    weights: Mapping[Any, Number] | None = None,
    shares: Mapping[Any, int] | None = None,
    places: Mapping[Any, int] | None = None,
    values: Mapping[Any, Number | None] | None = None,
) -> Evaluation:
    """Score any allocation. An unknown item, or one with more holders than places, is an error.

    Of the `values`, only the debts matter, which nobody misses.
    """
    from fairposet.solver.adjusting import best_seating

    if not isinstance(allocation, Mapping):
        raise InputError("the allocation must map people to items, such as {'Ann': ['piano']}")
    parts, people = parts_of(graph), list(allocation)
    if parts.preferences.common is None:
        named = Matcher(people).paired(parts.preferences.own)
        people += [person for person in parts.preferences.own if person not in named]
    terms: dict[str, Any] = {"weights": weights, "shares": shares, "places": places}
    question, _ = ask(parts, people, objective=objective, values=values, **terms)
    problem = question.problem
    return evaluation(problem, best_seating(question, owner_array(problem, allocation)))


def check(
    graph: Graphs,
    result: Result | Mapping[str, Any] | str | os.PathLike[str],
    *,
    values: Mapping[Any, Number | None] | None = None,
    keep: Result | Mapping[Any, Iterable[Any]] | None = None,
) -> "CheckReport":
    """Re-score a result, its JSON object or its file, and recount its certificate.

    Its values and its earlier division must be `values` and `keep`, where those are given.
    Optimality is confirmed only by a certificate. Where a claim has none, a brief search looks for
    a better division, which refutes it. The lot is not checked.
    """
    from fairposet.checking.checker import verify
    from fairposet.checking.verdict import refuted
    from fairposet.solver.challenge import challenge
    from fairposet.stored.result_file import RepeatedPersonError

    try:
        if isinstance(result, str | os.PathLike):
            result = Result.load(result)
        elif not isinstance(result, Result):
            result = Result.from_dict(result)
    except RepeatedPersonError as error:
        return refuted(str(error))
    parts = parts_of(graph)
    if result.format_version < 3:
        from fairposet.reading.recorded import as_it_was

        parts = as_it_was(parts, result)
    return verify(parts, result, challenge, values, _earlier(keep))
