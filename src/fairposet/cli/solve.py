"""`fairposet solve`."""

import argparse
import shutil
import sys

from fairposet import report
from fairposet.cli.console import Exit
from fairposet.cli.options import add_solving_arguments, solving_options
from fairposet.cli.progress import solve_with_progress
from fairposet.cli.reading import add_reading_arguments, load, reading_options
from fairposet.errors import InputError, printable
from fairposet.files import is_same_file, require_writable
from fairposet.model.graph import PreferenceGraph
from fairposet.model.people import name_agents, parse_agents
from fairposet.result import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the preferences, or - for standard input")
    parser.add_argument("--agents", metavar="WHO", help="a count such as 3, or names: Ann,Bo,Cy")
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument("--json", action="store_true", help="print only the result object")
    shown.add_argument("--explain", action="store_true", help="explain each share and the proof")
    parser.add_argument(
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="also write a .json, .csv, .xlsx, .html, .svg or .dot file; may be repeated",
    )
    add_solving_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    agents = None if arguments.agents is None else parse_agents(arguments.agents)
    if agents is not None:
        name_agents(agents)
    for path in arguments.output:
        _require_usable_output(path, [arguments.file, arguments.weights])
    preferences = load(arguments.file, reading_options(arguments))
    if agents is None and isinstance(preferences, PreferenceGraph):
        raise InputError("say who shares the items: --agents 3, or --agents Ann,Bo,Cy")
    options = solving_options(arguments, preferences)
    result, interrupted = solve_with_progress(preferences, agents, options)
    # Neither a closed pipe nor a failed file may cost the user the other.
    try:
        for path in arguments.output:
            result.save(path)
    finally:
        _show(result, arguments)
    return Exit.INTERRUPTED if interrupted else _exit_status(result)


def _require_usable_output(path: str, inputs: list[str | None]) -> None:
    report.output_kind(path)
    require_writable(path)
    for source in filter(None, inputs):
        if is_same_file(path, source):
            raise InputError(f"--output {printable(path)} would overwrite an input; rename it")


def _show(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.json:
        sys.stdout.write(result.to_json())
        return
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    print(report.summary(result, width).rstrip("\n"))
    if arguments.explain:
        print("\n" + result.explain().rstrip("\n"))


def _exit_status(result: Result) -> Exit:
    if result.status == "infeasible" or result.answer == "no":
        return Exit.NO
    return Exit.UNDECIDED if "unknown" in (result.status, result.answer) else Exit.OK
