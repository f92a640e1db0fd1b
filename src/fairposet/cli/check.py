"""`fairposet check`."""

import argparse
from dataclasses import replace

from fairposet.checking.checker import verify
from fairposet.checking.verdict import CheckReport, refuted
from fairposet.cli.console import Exit, note
from fairposet.cli.options import read_side_files, side_files
from fairposet.cli.reading import add_reading_arguments, is_question, load_question, reading_options
from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import printable
from fairposet.question.parts import STAND_IN
from fairposet.question.record import Record
from fairposet.reading.recorded import read_as_recorded
from fairposet.report.check import describe_check
from fairposet.result import Result
from fairposet.solver.challenge import challenge
from fairposet.stored import exact_json
from fairposet.stored.result_file import RepeatedPersonError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = (
        "the preferences (- for standard input) and then the result that solve wrote, or a "
        "saved .fairposet question alone"
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help=files)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    unproved = "exit with 3 if nothing is refuted, but optimality is not confirmed"
    parser.add_argument("--require-proof", action="store_true", help=unproved)
    parser.add_argument("--keep", metavar="FILE", help="the earlier division that it must name")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    record = None
    try:
        record, verdict = _checked(arguments)
    except RepeatedPersonError as error:
        verdict = refuted(str(error))
    if arguments.json:
        listed = {key: list(getattr(verdict, key)) for key in ("reasons", "warnings")}
        print(exact_json.encode(vars(verdict) | listed))
    else:
        print(*map(printable, describe_check(verdict, record)), sep="\n")
    if verdict and arguments.require_proof and not verdict.optimality_confirmed:
        return Exit.UNDECIDED
    return Exit.OK if verdict else Exit.NO


def _checked(arguments: argparse.Namespace) -> tuple[Record, CheckReport]:
    *paths, last = arguments.files
    reading, warnings = reading_options(arguments), []
    if is_question(arguments.files[0]) and len(paths) <= 1:
        saved = load_question(arguments.files[0])
        record, parts = Result.load(last) if paths else saved, saved.changed(**reading)
        if "items" in (parts.origin.input or {}) and "items" not in reading:
            parts = replace(parts, origin=parts.origin.noting(items=STAND_IN))
        if not paths and "items" not in reading:
            # Values cannot vouch for themselves.
            parts = replace(parts, values=saved.in_files.values if saved.in_files else Amounts())
        if parts.origin.files and saved.in_files is None:
            warnings.append("the files inside do not give the saved question, and were not used")
    elif paths:
        record = Result.load(last)
        parts = read_as_recorded(paths, record, **reading)
        note(*parts.origin.notices)
    else:
        raise InputError(
            "give the preferences and then the result, as in check FILE RESULT.json, or a saved "
            ".fairposet question"
        )
    given = read_side_files(side_files(arguments), parts, arguments.decimal)
    if parts.values and ("items" in reading or "values" in reading):
        given.setdefault("values", parts.values)
    verdict = verify(parts, record, challenge, **given)
    return record, replace(verdict, warnings=(*verdict.warnings, *warnings))
