"""The pipeline: draw, rules, bound, special case or general method, finish, score."""

from collections.abc import Callable
from contextlib import suppress

from fairposet import special
from fairposet.bounds.set_aside import Ladder
from fairposet.choosing.draw import draw_seats
from fairposet.dealing.clash import find_conflict
from fairposet.errors import InputError, quoted
from fairposet.model.clock import Clock, OutOfTimeError
from fairposet.model.problem import Problem
from fairposet.model.record import Record
from fairposet.model.traits import Traits, traits_of
from fairposet.pipeline.finish import Settings, finished_record, infeasible_record
from fairposet.pipeline.general import GeneralMethod, cp_sat_alone
from fairposet.pipeline.standing import Progress, Standing
from fairposet.pipeline.workspace import Workspace
from fairposet.reduction.core import shallow_core, whole_core

METHODS = ("auto", "search", "cp-sat", *special.METHODS)


def run(
    listed: Problem,
    settings: Settings,
    clock: Clock,
    listener: Callable[[Progress], object] | None = None,
) -> Record:
    traits, method = traits_of(listed), settings.method
    _require_method(method, traits)
    if (conflict := find_conflict(listed, clock)) is not None:
        return infeasible_record(listed, settings, conflict, clock)
    problem, seated = draw_seats(listed, settings.seed)

    solved = None
    with suppress(OutOfTimeError):
        if method in special.METHODS:
            solved = method, special.solve_with(method, problem, clock)
        elif method == "auto" and traits.classic:
            solved = special.solve_if_quick(problem, clock)

    core = shallow_core(problem) if traits.common else None
    at_most = None if settings.at_most is None else problem.unit.units(settings.at_most)
    standing = Standing(problem, traits, Ladder(core) if core else None, at_most, clock, listener)
    if solved is not None:
        standing.accept_theorem(*solved)
    else:
        workspace = Workspace(
            standing, core if core and traits.shallow else whole_core(problem), clock
        )
        if method == "cp-sat":
            cp_sat_alone(workspace, settings.seed)
        else:
            GeneralMethod(workspace, settings.seed, settings.threads).run(method == "search")
    return finished_record(listed, seated, standing, settings, clock)


def _require_method(method: str, traits: Traits) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method {quoted(method)}; use one of {', '.join(METHODS)}")
    if method in special.METHODS and not traits.classic:
        raise InputError(
            f"the method {method} holds only for one common graph and the objective max, with no "
            "rules or weights; use --method auto"
        )
