"""From the words of `solve` or `score` to a whole question, which a saved one may start."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from io import BufferedReader
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from fairposet.cli.console import notice
from fairposet.cli.options import (
    add_solving_arguments,
    check_solving_arguments,
    side_files,
    solving_options,
)
from fairposet.cli.reading import add_reading_arguments, load, reading_options
from fairposet.common.errors import InputError, printable, quoted
from fairposet.common.files import is_same_file, require_writable
from fairposet.common.words import joined
from fairposet.question.orders.graph import Preferences
from fairposet.question.people import doubtful_names, name_agents, parse_agents
from fairposet.question.rules.table import KINDS, arguments_of
from fairposet.report.outputs import output_kind
from fairposet.result import Result

if TYPE_CHECKING:
    from fairposet.saved import Question

_OPENING_BYTES = 200
_NAMED = 5


class Asking(NamedTuple):
    preferences: Preferences
    agents: int | list[Any] | None
    # The other arguments of `solve`.
    options: dict[str, Any]
    # The result that a saved question holds.
    held: Result | None


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    who = parser.add_mutually_exclusive_group()
    who.add_argument("--agents", metavar="WHO", help="a count such as 3, or names: Ann,Bo,Cy")
    who.add_argument("--agents-file", metavar="FILE", help="the people's names, one to a line")
    parser.add_argument(
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="also write a .html, .xlsx, .csv, .json, .svg or .dot file, or the whole question as "
        "a .fairposet file; may be repeated",
    )
    parser.add_argument("--title", metavar="TEXT", help="shown at the top of the report")
    parser.add_argument("--note", metavar="TEXT", help="shown below the title")
    add_solving_arguments(parser)
    add_reading_arguments(parser)
    # None tells a flag that was left out from one that overrides a saved question.
    parser.set_defaults(**dict.fromkeys(["time_limit", "seed", "minimal", "method", "objective"]))


def ask(arguments: argparse.Namespace, paths: list[str], also_read: Sequence[str] = ()) -> Asking:
    check_solving_arguments(arguments)
    inputs = [*paths, *also_read, *side_files(arguments).values(), arguments.agents_file]
    for path in arguments.output:
        _require_usable_output(path, inputs)
    if inputs.count("-") > 1:
        raise InputError("only one file can come from standard input; name the others")
    agents = _agents(arguments)
    preferences: Preferences
    if len(paths) == 1 and is_question(paths[0]):
        question = load_question(paths[0], reading_options(arguments))
        preferences, held, options = question.preferences, question.result, question.arguments
        agents = options["agents"] if agents is None else agents
        del options["agents"]
    else:
        preferences, held, options = load(paths, reading_options(arguments)), None, {}
    given = solving_options(arguments, preferences)
    given |= {name: getattr(arguments, name) for name in ("title", "note")}
    given = {name: value for name, value in given.items() if value is not None}
    if held is not None:
        options |= _rules_that_remain(held, given, agents)
    return Asking(preferences, agents, options | given, held)


def load_question(path: str, reading: dict[str, Any]) -> "Question":
    from fairposet.reading.saved_input import take_in
    from fairposet.saved import open_question

    source = take_in(path)
    return open_question(source.content, source.label, **reading)


def is_question(path: str) -> bool:
    """By its name or its first bytes, which are left for the reader."""
    opening = b""
    with suppress(OSError, AttributeError, ValueError):
        if path == "-":
            opening = cast("BufferedReader", sys.stdin.buffer).peek(_OPENING_BYTES)
        elif os.path.isfile(path):
            with open(path, "rb") as stream:
                opening = stream.read(_OPENING_BYTES)
    if b"fairposet" not in opening[:_OPENING_BYTES] and "fairposet" not in path.lower()[-10:]:
        return False
    from fairposet.stored import question

    return question.is_question(opening, path)


def _require_usable_output(path: str, inputs: list[str | None]) -> None:
    output_kind(path)
    require_writable(path)
    for source in filter(None, inputs):
        if is_same_file(path, source):
            raise InputError(f"--output {printable(path)} would overwrite an input; rename it")


def _agents(arguments: argparse.Namespace) -> int | list[str] | None:
    agents: int | list[str]
    if arguments.agents_file is not None:
        from fairposet.reading.people_file import read_people

        agents, notices = read_people(arguments.agents_file)
        for sentence in notices:
            notice(f"note: {sentence}")
    elif arguments.agents is None:
        return None
    else:
        agents = parse_agents(arguments.agents)
        if meant := doubtful_names(arguments.agents):
            notice(
                f"note: --agents names {len(name_agents(agents)):,}. If you meant "
                f"{len(meant):,} people, write --agents {quoted(','.join(meant), 200)}"
            )
    name_agents(agents)
    return agents


def _rules_that_remain(held: Result, given: dict[str, Any], agents: Any) -> dict[str, Any]:
    """A saved rule gives way to a flag of its kind, and leaves with its person. Both are said."""
    gone = set(held.allocation) - set(map(str, name_agents(agents)))
    remaining, dropped = [], []
    for rule in held.rules.conditions():
        present = rule.without(gone)
        if present is not None and rule.key not in given:
            remaining.append(present)
        elif rule.key not in given or rule not in KINDS[rule.key].from_argument(given[rule.key]):
            dropped.append(f"{rule.flag()} {rule.typed()}")
    if dropped:
        notice(f"note: these saved rules no longer apply: {joined(dropped[:_NAMED], len(dropped))}")
    return arguments_of(remaining)
