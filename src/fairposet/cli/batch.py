"""`fairposet batch`."""

import argparse
import os
import shlex
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from typing import Any, cast

from fairposet.batch.cases import Case, Recipe, content_of, list_cases, parse_counts, parse_seeds
from fairposet.batch.journal import Journal, open_journal
from fairposet.batch.pool import Pool
from fairposet.batch.rows import AGENTS_OF_THE_FILE, CSV, JSON_LINES, UNCOUNTED, Layout, Row
from fairposet.batch.tally import Tally
from fairposet.batch.work import Workers, solve_all
from fairposet.cli.console import Exit, notice
from fairposet.cli.options import (
    add_solving_arguments,
    check_solving_arguments,
    side_files,
    solving_options,
)
from fairposet.cli.reading import add_reading_arguments, reading_options
from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.files import is_same_file, is_standard_output
from fairposet.native.processes import available_cores
from fairposet.question.parts import Parts, SourceFile
from fairposet.reading.options import checked_options
from fairposet.solver.parameters import Parameters, checked_parameters

# No part of the question, so a batch may resume with others.
_INCIDENTAL = ("threads", "verbose")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="preferences, in any format")
    parser.add_argument(
        "--agents",
        metavar="COUNTS",
        help="such as 3, 3..10 or 3,8,25 (default: those whom each file names)",
    )
    rows = parser.add_mutually_exclusive_group()
    rows.add_argument(
        "--output",
        metavar="FILE",
        help="add the rows to a .csv or .jsonl file; run again, and only what is missing is done",
    )
    rows.add_argument("--json", action="store_true", help="print JSON lines in place of CSV")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--jobs", metavar="N", type=int, help="processes (default: one per core)")
    place.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add_solving_arguments(parser)
    # This --seed takes the place of the one that solve has.
    parser.conflict_handler = "resolve"
    parser.add_argument_group("repeating each case").add_argument(
        "--seed", default="0", metavar="SEEDS", help="such as 7 or 0..9 (default: 0)"
    )
    parser.conflict_handler = "error"
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    counts = [UNCOUNTED] if arguments.agents is None else parse_counts(arguments.agents)
    recipes = recipes_of(arguments)
    paths = _inputs(arguments.files, arguments.output)
    total = len(paths) * len(counts) * len(recipes)
    cases: Iterable[Case | Row] = list_cases(paths, counts, *recipes)
    tally, workers = Tally(total), None
    try:
        with ExitStack() as stack:
            workers = stack.enter_context(_workers(arguments, total))
            if arguments.output is None:
                write = _printer(JSON_LINES if arguments.json else CSV)
            else:
                journal = stack.enter_context(open_journal(arguments.output))
                cases, write = _missing(cases, journal, tally), journal.add
            stack.enter_context(tally)
            for outcome in solve_all(cases, workers):
                write(outcome.row)
                tally.add(outcome)
    except KeyboardInterrupt:
        # A row would pass for one that had its full time, and keep the case from being resumed.
        for key, best in workers.best_so_far().items() if workers else ():
            notice(f"Stopped at value {best.value:,}, bound {best.lower_bound:,}: {key.describe()}")
        way_on = "Run it again to go on." if arguments.output else "With --output it can resume."
        notice(f"Interrupted after {tally.summary()}. {way_on}")
        return Exit.INTERRUPTED
    notice(tally.summary() + (f"; see {arguments.output}" if arguments.output else ""))
    if tally.has_faults:
        return Exit.INTERNAL_ERROR
    return Exit.BAD_INPUT if tally.has_errors else Exit.OK


def _inputs(paths: list[str], output: str | None) -> list[str]:
    """Each file once. On a second run *.csv also matches the rows, which are no input."""
    unique = dict.fromkeys(path and os.path.normpath(path) for path in paths)
    inputs = [
        path
        for path in unique
        if not (is_same_file(path, output) if output else is_standard_output(path))
    ]
    if not inputs:
        place = "--output names" if output else "the rows are printed into"
        raise InputError(f"{place} the input file; choose another name for the rows")
    return inputs


def _workers(arguments: argparse.Namespace, total: int) -> AbstractContextManager[Workers]:
    threads = None if arguments.threads is None else whole_number(arguments.threads, "--threads", 1)
    if arguments.scheduler is not None:
        from fairposet.batch.cluster import Cluster

        return Cluster(arguments.scheduler, threads or 1)
    cores = available_cores()
    jobs = max(1, cores // (threads or 1)) if arguments.jobs is None else arguments.jobs
    jobs = min(whole_number(jobs, "--jobs", 1), total)
    return Pool(jobs, threads or max(1, cores // jobs))


def _printer(layout: Layout) -> Callable[[Row], None]:
    print(layout.header, end="", flush=True)
    return lambda row: print(layout.encode(row), end="", flush=True)


def _missing(cases: Iterable[Case | Row], journal: Journal, tally: Tally) -> Iterator[Case | Row]:
    for case in cases:
        if journal.has(case.key):
            tally.skip()
        else:
            yield case


def recipes_of(arguments: argparse.Namespace) -> list[Recipe]:
    """A recipe for each seed. Flags that would fail every file are refused here."""
    reading = reading_options(arguments)
    checked_options({name: value for name, value in reading.items() if name != "items"})
    seeds = parse_seeds(arguments.seed)
    solving = argparse.ArgumentParser()
    add_solving_arguments(solving)
    defaults = vars(solving.parse_args([]))
    check_solving_arguments(arguments)
    paths = side_files(arguments)
    chosen = {name: getattr(arguments, name) for name in defaults} | paths
    paths |= {"items": arguments.items} if arguments.items else {}
    files = {name: SourceFile(path, content_of(path)) for name, path in sorted(paths.items())}
    # The weights, or their absence, have been part of every digest since the first release.
    contents = {name: cast(bytes, file.content) for name, file in files.items()}
    attachments = (contents.pop("weights", b""), *contents.values())
    sent = reading | ({"items": files.pop("items")} if arguments.items else {})
    start = [AGENTS_OF_THE_FILE] if arguments.agents is None else []

    def recipe(flags: dict[str, Any]) -> Recipe:
        changed = {
            name: value
            for name, value in flags.items()
            if value != defaults.get(name) and name not in _INCIDENTAL
        }
        label = " ".join([*start, *_spelled(changed | reading)])
        return Recipe(
            sent,
            partial(_solving, flags | {"decimal": arguments.decimal}, files),
            label,
            attachments,
            arguments.verbose,
        )

    return [recipe(chosen | {"seed": seed}) for seed in seeds]


def _spelled(options: dict[str, Any]) -> list[str]:
    return [
        f"{name.replace('_', '-')}={shlex.quote(str(value))}"
        for name, values in sorted(options.items())
        for value in (values if isinstance(values, list) else [values])
    ]


def _solving(
    flags: dict[str, Any], files: dict[str, SourceFile], parts: Parts
) -> tuple[dict[str, Any], Parameters]:
    arguments = argparse.Namespace(**flags)
    parameters = checked_parameters(arguments.method, arguments.time_limit)
    return solving_options(arguments, parts, files), parameters
