"""From the words of `solve` or `score` to a question, which a saved one may start, and its run."""

import argparse
import logging
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from fairposet.api import Interrupted, answered
from fairposet.cli import options
from fairposet.cli.console import CLEAR_LINE, input_paths, note, require_new_output, termination
from fairposet.cli.reading import add_reading_arguments, load_any
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.common.words import joined
from fairposet.question.asking import Asked, ask
from fairposet.question.matching import Matcher
from fairposet.question.parts import Parts
from fairposet.question.people import doubtful_names, name_agents, parse_agents
from fairposet.question.record import DEFAULT_TIME_LIMIT, Record
from fairposet.question.rules.table import KINDS, arguments_of
from fairposet.result import Result
from fairposet.solver.parameters import Parameters, checked_parameters
from fairposet.solver.state import Progress

_NAMED = 5
_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.2


# A count, names, or nothing if the preferences are to say.
Who = int | list[Any] | None
# The arguments of `ask` after the parts and the people.
Terms = dict[str, Any]


class Asking(NamedTuple):
    """A question but for who takes part, which a proposal may still settle."""

    parts: Parts
    agents: Who
    terms: Terms
    parameters: Parameters
    # The result that a saved question holds.
    held: Record | None

    def asked(self) -> Asked:
        asked = ask(self.parts, self.agents, **self.terms)
        note(*asked.origin.notices[len(self.parts.origin.notices) :])
        return asked


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    add, who = parser.add_argument, parser.add_mutually_exclusive_group()
    who.add_argument("--agents", metavar="WHO", help="a count such as 3, or names: Ann,Bo,Cy")
    who.add_argument("--agents-file", metavar="FILE", help="the people's names, one to a line")
    outputs = (
        "also write a .html, .xlsx, .csv, .json, .svg or .dot file, or the whole question as a "
        ".fairposet file; may be repeated"
    )
    add("--output", action="append", default=[], metavar="FILE", help=outputs)
    add("--title", metavar="TEXT", help="shown at the top of the report")
    add("--note", metavar="TEXT", help="shown below the title")
    lists = "show everyone's whole list in the report"
    add("--show-lists", action=argparse.BooleanOptionalAction, help=lists)
    add("--seed", type=int, metavar="N", help="for the draw and the search (default: 0)")
    options.add_solving_arguments(parser)
    add_reading_arguments(parser)
    # None tells a flag that was left out from one that overrides a saved question.
    parser.set_defaults(**dict.fromkeys(["time_limit", "minimal", "method", "objective"]))


def from_flags(arguments: argparse.Namespace, paths: list[str]) -> Asking:
    options.check_solving_arguments(arguments)
    files = options.side_files(arguments)
    for path in arguments.output:
        from fairposet.report.outputs import output_kind

        output_kind(path)
        require_new_output(path, arguments)
    if input_paths(arguments).count("-") > 1:
        raise InputError("only one file can come from standard input; name the others")
    agents: Who = people_named(arguments)
    parts, saved = load_any(paths, arguments)
    terms = options.solving_options(arguments, parts, files)
    method, seconds = saved._effort if saved else ("auto", DEFAULT_TIME_LIMIT)
    seconds = seconds if arguments.time_limit is None else arguments.time_limit
    parameters = checked_parameters(arguments.method or method, seconds, arguments.threads)
    if saved:
        agents = list(saved.allocation) if agents is None else agents
        terms = saved.terms() | _terms_that_remain(saved, terms, agents, parts) | terms
    return Asking(parts, agents, terms, parameters, saved)


def people_named(arguments: argparse.Namespace) -> int | list[str] | None:
    agents: int | list[str]
    if arguments.agents_file is not None:
        from fairposet.reading.people_file import read_people

        agents, notices = read_people(arguments.agents_file)
        note(*notices)
    elif arguments.agents is None:
        return None
    else:
        agents = parse_agents(arguments.agents)
        if meant := doubtful_names(arguments.agents):
            mend = f"{len(meant):,} people, write --agents {quoted(','.join(meant), 200)}"
            note(f"--agents names {len(name_agents(agents)):,}. If you meant {mend}")
    name_agents(agents)
    return agents


def _terms_that_remain(held: Record, given: Terms, agents: Any, parts: Parts) -> Terms:
    """A saved rule gives way to a flag of its kind, and leaves with its person or item."""
    people, names = Matcher(name_agents(agents)), parts.preferences.names
    conditions, remaining, dropped = held.rules.conditions(), [], []
    if "entitlement" in given:
        given = {"shares": {}} | given
    left = held.allocation.keys() - people.paired(held.allocation).keys()
    gone = {item for rule in conditions for item in rule.items if not names.candidates(item)}
    for rule in conditions:
        present = rule.without(left, gone)
        if present is not None and rule.key not in given:
            remaining.append(present)
        elif rule.key not in given or rule not in KINDS[rule.key].from_argument(given[rule.key]):
            dropped.append(f"{rule.flag()} {rule.typed()}")
    personal: dict[str, dict[Hashable, Any]] = {"entitlement": {}, "advance": {}}
    for key, stays in personal.items():
        for who, amount in getattr(held, key).items():
            is_void = who in left or (key == "entitlement" and given.get("shares"))
            if is_void or (key in given and not Matcher(list(given[key])).candidates(who)):
                dropped.append(f"--{key} {who}={amount}")
            else:
                stays[who] = amount
    if dropped:
        note(f"these saved rules no longer apply: {joined(dropped[:_NAMED], len(dropped))}")
    weights = {item: one for item, one in held.rules.weights.items() if names.candidates(item)}
    return arguments_of(remaining) | personal | {"weights": weights}


def solve_with_progress(asked: Asked, parameters: Parameters) -> tuple[Result, bool]:
    """The result, and whether Ctrl-C or SIGTERM cut the run short."""
    stop = termination.defer()
    try:
        with _progress_line() as progress:
            return answered(asked, parameters, progress, stop), stop.is_set()
    except Interrupted as interrupted:
        return interrupted.result, True


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the `progress` argument for `solve`: None off a terminal, and beside the log."""
    if not sys.stderr.isatty() or logging.getLogger("fairposet").isEnabledFor(logging.DEBUG):
        yield None
        return
    started, done = time.monotonic(), threading.Event()
    latest: deque[Progress] = deque(maxlen=1)

    def draw() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        while not done.wait(_REFRESH_SECONDS):
            for progress in tuple(latest):
                figures = f"value {progress.value:,}, bound {progress.lower_bound:,}"
                line = f"{figures}, {time.monotonic() - started:.1f} s (Ctrl-C keeps the best)"
                print(CLEAR_LINE + line, end="\r", file=sys.stderr, flush=True)
        sys.stderr.write(CLEAR_LINE)

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield latest.append
    finally:
        done.set()
        painter.join()
