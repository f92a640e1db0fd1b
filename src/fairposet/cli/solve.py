"""`fairposet solve`."""

import argparse
import shutil
import sys

from fairposet.cli.asking import add_question_arguments, from_flags, solve_with_progress
from fairposet.cli.console import Exit, notice
from fairposet.common.errors import InputError
from fairposet.result import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = "the preferences, a saved question, each person's ranking, or - for standard input"
    parser.add_argument("files", metavar="FILE", nargs="+", help=files)
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument("--json", action="store_true", help="print only the result object")
    shown.add_argument("--explain", action="store_true", help="explain each share and the proof")
    add_question_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    asking = from_flags(arguments, arguments.files)
    if asking.agents is None and not asking.parts.preferences.own:
        raise InputError("say who shares the items: --agents 3, or --agents Ann,Bo,Cy")
    if asking.held is not None and asking.held.adjusted and arguments.keep is None:
        asking.terms["keep"] = asking.held
        notice(
            "note: the saved division was changed by hand, so this one stays as close to it as an "
            "optimal one can. 'fairposet score' shows and saves it as it is."
        )
    result, interrupted = solve_with_progress(asking.asked(), asking.parameters)
    # Neither a closed pipe nor a failed file may cost the user the other.
    try:
        for path in arguments.output:
            result.save(path)
    finally:
        _show(result, arguments)
    if interrupted:
        return Exit.INTERRUPTED
    if result.status == "infeasible" or result.answer == "no":
        return Exit.NO
    return Exit.UNDECIDED if "unknown" in (result.status, result.answer) else Exit.OK


def _show(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.json:
        sys.stdout.write(result.to_json())
        return
    from fairposet.report.terminal import summary

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    print(summary(result, width).rstrip("\n"))
    if arguments.explain:
        print("\n" + result.explain().rstrip("\n"))
