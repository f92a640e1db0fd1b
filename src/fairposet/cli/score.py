"""`fairposet score`."""

import argparse
from collections.abc import Hashable, Sequence

from fairposet import report
from fairposet.cli.console import Exit
from fairposet.cli.options import add_solving_arguments, solving_options
from fairposet.cli.progress import solve_with_progress
from fairposet.cli.reading import add_reading_arguments, load, reading_options
from fairposet.errors import InputError, printable
from fairposet.formats import NameMatcher, read_division
from fairposet.model.graph import PreferenceGraph, Preferences
from fairposet.model.people import name_agents, parse_agents
from fairposet.model.problem import make_problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the preferences, or - for standard input")
    parser.add_argument("division", metavar="DIVISION", help="the proposal: an item,agent table")
    parser.add_argument(
        "--agents", metavar="WHO", help="a count or names (default: those in the table)"
    )
    parser.add_argument("--json", action="store_true", help="print only the comparison object")
    add_solving_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    preferences = load(arguments.file, reading_options(arguments))
    typed = read_division(arguments.division, preferences)
    place = printable(arguments.division)
    agents = _agents(arguments.agents, list(typed), preferences, place)
    names = NameMatcher(agents, "agent")
    proposal = {names.match(str(agent), place): items for agent, items in typed.items()}
    options = solving_options(arguments, preferences)
    result, interrupted = solve_with_progress(preferences, agents, options)
    comparison = report.compare(result, preferences, proposal)
    if arguments.json:
        print(report.comparison_json(comparison))
    else:
        print(report.summary(result), report.comparison_text(comparison), sep="\n\n")
    if interrupted:
        return Exit.INTERRUPTED
    return Exit.NO if comparison.broken_rules else Exit.OK


def _agents(
    flag: str | None, in_table: Sequence[Hashable], preferences: Preferences, place: str
) -> Sequence[Hashable]:
    """Who takes part. Someone whom the proposal gives nothing has no row in its table."""
    asked = None if flag is None else parse_agents(flag)
    if not isinstance(preferences, PreferenceGraph):
        return make_problem(preferences, asked).agents
    if asked is None and not in_table:
        raise InputError(f"{place} names nobody; fill in its agent column, or use --agents")
    if asked is None or asked == len(in_table):
        return in_table
    agents = name_agents(asked)
    if isinstance(asked, int) and not set(in_table) <= set(agents):
        raise InputError(
            f"--agents is {asked:,}, but {place} names {len(in_table):,}; "
            "list everyone by name, such as --agents Ann,Bo,Cy"
        )
    return agents
