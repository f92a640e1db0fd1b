"""`fairposet score`."""

import argparse
from collections.abc import Hashable

from fairposet.cli.asking import Who, add_question_arguments, from_flags, solve_with_progress
from fairposet.cli.console import Exit, note, notice
from fairposet.cli.reading import is_question
from fairposet.common.errors import InputError
from fairposet.common.notices import printable
from fairposet.question.matching import Matcher
from fairposet.question.parts import Preferences
from fairposet.question.people import name_agents
from fairposet.reading.tables.per_item import read_division
from fairposet.report.comparison import Comparison, comparison_json, comparison_text
from fairposet.report.terminal import summary
from fairposet.solver.adjusting import scored


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = (
        "the preferences or a saved question, and then the proposal: an item,person table. "
        "A saved question alone has its own division scored"
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help=files)
    parser.add_argument("--json", action="store_true", help="print only the comparison object")
    add_question_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    *paths, table = arguments.files
    if not paths and not is_question(table):
        raise InputError("give the proposal after the preferences: score FILE DIVISION")
    asking = from_flags(arguments, paths or [table])
    preferences, place = asking.parts.preferences, printable(table)
    if asking.held and not paths:
        is_there = preferences.names.candidates
        proposal = {who: list(filter(is_there, had)) for who, had in asking.held.allocation.items()}
    else:
        proposal = read_division(table, preferences, has_places=bool(asking.parts.places))
        note(*proposal.notices)
    agents = _agents(asking.agents, list(proposal), preferences, place)
    asked = asking._replace(agents=agents).asked()
    for person in proposal:
        asked.question.problem.roster.require(person, place)
    result, interrupted = solve_with_progress(asked, asking.parameters)
    agreed, broken = scored(result, proposal)
    comparison = Comparison(result, agreed, broken)
    if arguments.json:
        print(comparison_json(comparison))
    else:
        print(summary(result), comparison_text(comparison), sep="\n\n")
    if broken and arguments.output:
        notice("Nothing was written, as the proposal breaks a rule. Change it, or drop the rule.")
    else:
        for path in arguments.output:
            agreed.save(path)
    if interrupted:
        return Exit.INTERRUPTED
    return Exit.NO if broken else Exit.OK


def _agents(asked: Who, in_table: list[Hashable], preferences: Preferences, place: str) -> Who:
    """Who takes part. Someone whom the proposal gives nothing has no row in its table."""
    # A proposal among those who ranked is judged by their own rankings, as `solve` would.
    rankers = Matcher(list(preferences.own))
    is_among_rankers = preferences.own and all(map(rankers.candidates, in_table))
    if preferences.common is None or (asked is None and is_among_rankers):
        return asked
    if asked is None and not in_table:
        raise InputError(f"{place} names nobody; fill in its column of people, or use --agents")
    if asked is None or asked == len(in_table):
        return in_table
    agents = name_agents(asked)
    if isinstance(asked, int) and not set(in_table) <= set(agents):
        raise InputError(
            f"--agents is {asked:,}, but {place} names {len(in_table):,}; "
            "list everyone by name, such as --agents Ann,Bo,Cy"
        )
    return list(agents)
