"""`fairposet score`."""

import argparse
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairposet.adjusting import scored
from fairposet.cli.asking import add_question_arguments, ask, is_question
from fairposet.cli.console import Exit, notice
from fairposet.cli.progress import solve_with_progress
from fairposet.common.errors import InputError, printable
from fairposet.question.orders.graph import PreferenceGraph, Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.people import name_agents
from fairposet.question.problem import make_problem
from fairposet.reading.matching import NameMatcher
from fairposet.reading.tables.per_item import read_division
from fairposet.report.comparison import compare, comparison_json, comparison_text
from fairposet.report.terminal import summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="the preferences or a saved question, and then the proposal: an item,agent table. "
        "A saved question alone has its own division scored",
    )
    parser.add_argument("--json", action="store_true", help="print only the comparison object")
    add_question_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    *paths, table = arguments.files
    if not paths and not is_question(table):
        raise InputError("give the proposal after the preferences: score FILE DIVISION")
    preferences, asked, options, held = ask(arguments, paths or [table], [table] if paths else [])
    typed = held.allocation if held and not paths else _proposal(table, preferences)
    place = printable(table)
    agents = _agents(asked, list(typed), preferences, place)
    names = NameMatcher(agents or reading_of(preferences).rankings or (), "agent")
    proposal = {names.match(str(agent), place): items for agent, items in typed.items()}
    result, interrupted = solve_with_progress(preferences, agents, options)
    agreed, _ = scored(result, proposal)
    comparison = compare(result, preferences, agreed)
    if arguments.json:
        print(comparison_json(comparison))
    else:
        print(
            summary(result, None, preferences),
            comparison_text(comparison),
            sep="\n\n",
        )
    if comparison.broken_rules and arguments.output:
        notice("Nothing was written, as the proposal breaks a rule. Change it, or drop the rule.")
    else:
        for path in arguments.output:
            agreed.save(path)
    if interrupted:
        return Exit.INTERRUPTED
    return Exit.NO if comparison.broken_rules else Exit.OK


def _proposal(path: str, preferences: Preferences) -> Mapping[Hashable, list[Hashable]]:
    division = read_division(path, preferences)
    for sentence in division.notices:
        notice(f"note: {sentence}")
    return division


def _agents(
    asked: int | list[Any] | None,
    in_table: Sequence[Hashable],
    preferences: Preferences,
    place: str,
) -> Sequence[Hashable] | None:
    """Who takes part. Someone whom the proposal gives nothing has no row in its table."""
    if not isinstance(preferences, PreferenceGraph):
        return make_problem(preferences, asked).people
    if asked is None and reading_of(preferences).rankings and _all_ranked(in_table, preferences):
        return None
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


def _all_ranked(people: Sequence[Hashable], preferences: Preferences) -> bool:
    """Whether the proposal is among those who ranked, who are then judged as `solve` would."""
    rankers = NameMatcher(reading_of(preferences).rankings or ())
    return all(rankers.candidates(str(person)) for person in people)
