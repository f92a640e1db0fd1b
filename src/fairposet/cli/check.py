"""`fairposet check`."""

import argparse
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from fairposet.challenge import check
from fairposet.checking.verdict import CheckReport, refuted
from fairposet.cli.asking import is_question, load_question
from fairposet.cli.console import Exit
from fairposet.cli.reading import add_reading_arguments, load, reading_options
from fairposet.common.errors import InputError, printable
from fairposet.common.figures import Figure
from fairposet.common.words import counted, item_name, joined, number, people, person_name, shown
from fairposet.question.orders.graph import Preferences
from fairposet.question.record import Record
from fairposet.reading.recorded import options_from_input
from fairposet.result import Result
from fairposet.stored import exact_json
from fairposet.stored.result_file import RepeatedAgentError

_MOST_LINES = 20
_NAMED = 12
_OBJECTIVES = {
    "max": "the largest dissatisfaction",
    "sum": "the total dissatisfaction",
    "leximin": "the largest dissatisfaction, then the next largest, and so on",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="the preferences (- for standard input) and then the result that solve wrote, or a "
        "saved .fairposet question alone",
    )
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.add_argument(
        "--require-proof",
        action="store_true",
        help="exit with 3 if nothing is refuted, but optimality is not confirmed",
    )
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    result = None
    try:
        preferences, result = _open(arguments.files, reading_options(arguments))
        verdict = check(preferences, result)
    except RepeatedAgentError as error:
        verdict = refuted(str(error))
    if arguments.json:
        listed = {key: list(getattr(verdict, key)) for key in ("reasons", "warnings")}
        print(exact_json.encode(vars(verdict) | listed))
    else:
        print(*map(printable, _describe(verdict, result)), sep="\n")
    if verdict and arguments.require_proof and not verdict.optimality_confirmed:
        return Exit.UNDECIDED
    return Exit.OK if verdict else Exit.NO


def _open(files: list[str], reading: dict[str, Any]) -> tuple[Preferences, Result]:
    *paths, last = files
    if is_question(files[0]) and len(paths) <= 1:
        question = load_question(files[0], reading)
        return question.preferences, Result.load(last) if paths else question.result
    if not paths:
        raise InputError(
            "give the preferences and then the result, as in check FILE RESULT.json, or a saved "
            ".fairposet question"
        )
    result = Result.load(last)
    recorded = options_from_input(result.input, result.format_version)
    return load(paths, recorded | reading), result


def _describe(verdict: CheckReport, record: Record | None) -> Iterator[str]:
    yield verdict.headline
    yield from _indented(list(verdict.reasons), "  ")
    yield from (f"Warning: {warning}." for warning in verdict.warnings)
    if record is None:
        return
    yield "The result answers this question. See that it is the one that you agreed on:"
    names = [person_name(person) for person in list(record.allocation)[:_MOST_LINES]]
    yield f"  People: {joined(names, len(record.allocation))}"
    yield f"  Items: {record.item_count:,}"
    yield f"  Objective: {record.objective} ({_OBJECTIVES[record.objective]})"
    yield f"  Value: {'none' if record.value is None else number(record.value)}"
    if record.at_most is not None:
        yield f"  Asked: whether it can be at most {number(record.at_most)}"
    rules = record.rules.conditions()
    yield "  Rules:" if rules else "  Rules: none"
    yield from _indented([rule.sentence() for rule in rules], "    ")
    yield f"  Weights: {_weights(record)}"
    if record.values:
        within = "" if record.within is None else f", within {number(record.within)}%"
        yield f"  Values: {_largest(record.values)}{within}"
    if record.kept is not None:
        yield f"  Kept close to: an earlier division among {people(len(record.kept))}"
    yield f"  Read with: {_reading(verdict.premises['reading'])}"
    if record.adjusted:
        yield "  People chose this division by hand."
    yield "The lot is not checked: nothing here shows that the bundles were drawn with the seed."


def _indented(lines: list[str], margin: str) -> Iterator[str]:
    yield from (margin + line for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"{margin}and {len(lines) - _MOST_LINES:,} more"


def _weights(record: Record) -> str:
    weights = record.rules.weights
    if not weights:
        return "none, so every item counts 1"
    text = _largest(weights)
    if len(weights) > _NAMED and (zeros := sum(not weight for weight in weights.values())):
        text += f"; 0 for {counted(zeros, 'item')}"
    return text + ("; 1 for any other" if len(weights) < record.item_count else "")


def _largest(amounts: Mapping[Hashable, Figure]) -> str:
    first = sorted(amounts.items(), key=lambda pair: -pair[1])[:_NAMED]
    return joined([f"{item_name(item)} {number(amount)}" for item, amount in first], len(amounts))


def _reading(options: Mapping[str, Any]) -> str:
    stated = [
        f"{key} {shown(exact_json.encode(value))}"
        for key, value in options.items()
        if value and key != "detected"
    ]
    return ", ".join(stated) or "no options"
