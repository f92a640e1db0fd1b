"""The order of the steps: draw, rules, theorem, count, matching, search, certificate, choice."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from fairposet.checking.envy import can_compare
from fairposet.common.errors import InputError
from fairposet.common.notices import option, quoted
from fairposet.native.arrays import Ints
from fairposet.native.compiled import against_the_clock
from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.question import Question
from fairposet.question.record import RECORDED_TERMS, Record
from fairposet.question.scoring import outcome, score
from fairposet.question.traits import traits_of
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.choosing.brief import Brief, Choice
from fairposet.solver.choosing.choose import choose
from fairposet.solver.choosing.others import with_least_misses
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.general import GeneralMethod, cp_sat_alone
from fairposet.solver.paper import registry as paper
from fairposet.solver.parameters import Parameters
from fairposet.solver.recording import finished_fields, no_allocation_fields
from fairposet.solver.reduction.core import shallow_core, whole_core
from fairposet.solver.state import Progress, RunState

if TYPE_CHECKING:
    from fairposet.solver.assignment import Assigned

METHODS = ("auto", "search", "cp-sat", *paper.METHODS)
# Under a common order each seat takes a level of its own, which `max` does not need proved.
_MOST_CELLS = 100_000

Listener = Callable[[Progress], object]


def run(
    question: Question,
    parameters: Parameters,
    clock: Clock | None = None,
    listener: Listener | None = None,
) -> Record:
    """The best allocation that the clock allows, within the rules and scored by the one scorer.

    Its status is `optimal` only if it meets a proved bound. A run that ends by itself gives the
    same record on any machine and any number of threads, apart from the statistics.
    """
    listed, clock, tuning = question.problem, clock or Clock(parameters.seconds), parameters.tuning
    _require_method(parameters.method, listed)
    with clock.catching_ctrl_c(), against_the_clock():
        problem = question.drawn
        aims = question.aims(problem)
        start, clash = cast(Ints | None, problem.constraints.promised_to), None
        assigned = None if parameters.method == "cp-sat" else _assigned(question, aims, clock)
        if assigned and assigned.is_whole:
            start = assigned.owner
        elif problem.conditions:
            from fairposet.solver.opening import within_rules

            start, clash = within_rules(problem, listed, clock)
        if start is None:
            found = no_allocation_fields(question, parameters.method, clash)
        else:
            with clock.holding_back(tuning.choosing.share_of_time, tuning.choosing.most_seconds):
                state = _solve(question, assigned, start, parameters, clock, listener)
            choice = _choose(question, state, aims, assigned, parameters)
            found = finished_fields(question, state, aims, choice)
    clock.phase.close()
    phases = [dict(vars(phase)) for phase in clock.phase.finished]
    # The record's mappings are copies, so that whoever changes them leaves the question as it is.
    terms: dict[str, Any] = {name: getattr(question, name) for name in RECORDED_TERMS}
    terms |= {name: dict(terms[name]) for name in ("values", "places", "entitlement", "advance")}
    kept = None if question.kept is None else {who: [*had] for who, had in question.kept.items()}
    return Record(
        **terms,
        **found,
        kept=kept,
        rules=listed.rules,
        item_count=listed.thing_count,
        statistics={"seconds": round(clock.elapsed(), 6), "phases": phases},
        _question=question,
    )


def _assigned(question: Question, aims: Aims, clock: Clock) -> "Assigned | None":
    """Under a common order, one item each is a mere sort unless a ban or a place interferes."""
    problem, rules = question.drawn, question.drawn.constraints
    is_worth_it = problem.objective != "max" or problem.size * problem.agent_count <= _MOST_CELLS
    is_tangled = problem.stock.extra or (len(rules.forbid) and is_worth_it)
    if problem.own or (is_tangled and rules.max_items.max() <= 1):
        from fairposet.solver.assignment import assign

        with clock.phase("assignment"), suppress(OutOfTimeError):
            return assign(problem, aims, question.minimal, clock)
    return None


def _solve(
    question: Question,
    assigned: "Assigned | None",
    start: Ints,
    parameters: Parameters,
    clock: Clock,
    listener: Listener | None,
) -> RunState:
    problem = question.drawn.numbered
    traits, method, tuning, solved = traits_of(problem), parameters.method, parameters.tuning, None
    if traits.classic and method not in ("search", "cp-sat"):
        with clock.phase("special cases"), suppress(OutOfTimeError):
            if method == "auto":
                solved = paper.solve_if_quick(problem, clock)
            else:
                solved = method, paper.solve_with(method, problem, clock)

    with clock.phase("reduction"):
        core = shallow_core(problem, tuning) if traits.common else None
    at_most = None if question.at_most is None else problem.unit.units(question.at_most)
    with clock.phase("set-aside bound"):
        ladder = Ladder(core) if core else None
        state = RunState(problem, traits, start, ladder, at_most, clock, tuning, listener)
        clock.phase.figures = state.figures
    if solved is not None:
        state.accept_theorem(*solved)
    elif assigned is not None:
        from fairposet.solver.first_picks import enter_assignment

        with clock.phase("matching"):
            enter_assignment(state, assigned)
    elif method != "cp-sat" and (problem.constraints.limits_sizes or not traits.common):
        from fairposet.solver.first_picks import settle_first_picks

        settle_first_picks(state)
    general = None
    if not state.is_settled:
        active = ActiveCore(
            state, core if core and traits.shallow else whole_core(problem, tuning), clock
        )
        if method == "cp-sat" or not traits.compiled:
            cp_sat_alone(active, question.seed)
        else:
            general = GeneralMethod(active, question.seed, parameters.threads)
            general.run(method == "search")
    is_small = problem.size <= tuning.bounds.afterwards_clique_items
    if state.is_settled and state.proof != "certificate" and is_small:
        from fairposet.solver.strengthening import Strengthening

        finders = general.strengthening if general else Strengthening(state)
        finders.advance(tuning.bounds.afterwards_work, "certificate afterwards")
    return state


def _choose(
    question: Question,
    state: RunState,
    aims: Aims,
    assigned: "Assigned | None",
    parameters: Parameters,
) -> Choice:
    problem, tuning, thrifty, are_misses_least = question.drawn, state.tuning, state.owner, False
    is_few, reached = problem.size <= tuning.choosing.exact_items, state.best
    if assigned is not None and assigned.is_whole:
        is_all_said = problem.own and aims.worth is None and not (is_few or aims.is_unequal)
        if is_all_said or not can_compare(problem):
            return Choice(thrifty, has_fewest_moves=True)
        if problem.objective == "max" and aims.home is None:
            problem = replace(problem, objective="leximin")
            reached = outcome("leximin", assigned.missed)
    elif aims.home is None and not is_few:
        floor = None if assigned is None else outcome("leximin", assigned.missed)
        thrifty, are_misses_least = with_least_misses(
            state, floor, question.seed, parameters.threads
        )
    reached = reached or outcome(problem.objective, score(problem, thrifty))
    incumbent, terms = (thrifty, reached, are_misses_least), (question.minimal, question.seed)
    brief = Brief(problem, aims, *incumbent, *terms, parameters.method != "search", tuning)
    return choose(brief, state.clock)


def _require_method(method: str, problem: Problem) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method {quoted(method)}; use one of {', '.join(METHODS)}")
    if method == "cp-sat":
        from fairposet.solver.exact.child import has_cp_sat

        if not has_cp_sat():
            raise InputError(
                "the method cp-sat needs OR-Tools, which is not here; use "
                f"{option('method', 'auto')}"
            )
    if method in paper.METHODS and not traits_of(problem).classic:
        raise InputError(
            f"the method {method} holds only for one common graph and the objective max, with no "
            f"rules or weights; use {option('method', 'auto')}"
        )
