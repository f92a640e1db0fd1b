"""`fairposet check`."""

import argparse
import json
from dataclasses import asdict

from fairposet import formats
from fairposet.checking import check
from fairposet.cli.console import Exit
from fairposet.cli.reading import add_reading_arguments, load, reading_options
from fairposet.errors import printable
from fairposet.proofs.checker import CheckReport, refuted
from fairposet.result import Result
from fairposet.stored.result_file import RepeatedAgentError

_MOST_REASONS = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the preferences, or - for standard input")
    parser.add_argument("result", metavar="RESULT.json", help="what solve wrote")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    try:
        result = Result.load(arguments.result)
    except RepeatedAgentError as error:
        verdict = refuted(str(error))
    else:
        options = formats.options_from_input(result.input) | reading_options(arguments)
        verdict = check(load(arguments.file, options), result)
    print(json.dumps(asdict(verdict)) if arguments.json else _describe(verdict))
    return Exit.OK if verdict else Exit.NO


def _describe(verdict: CheckReport) -> str:
    if verdict.optimality_confirmed:
        return "Valid: every figure is right, and the certificate proves the allocation optimal."
    lines = [f"  {printable(reason)}" for reason in verdict.reasons[:_MOST_REASONS]]
    if len(verdict.reasons) > _MOST_REASONS:
        lines.append(f"  and {len(verdict.reasons) - _MOST_REASONS:,} more")
    return "\n".join(["Valid:" if verdict else "Refuted:", *lines])
