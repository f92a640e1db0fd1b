"""`fairposet batch`."""

import argparse
import io
import os
import shlex
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from typing import Any

from fairposet.api import limit_in_seconds
from fairposet.batch.cases import Case, Recipe, content_of, list_cases, parse_counts
from fairposet.batch.journal import Journal, open_journal
from fairposet.batch.pool import Pool
from fairposet.batch.rows import CSV, JSON_LINES, Layout, Row
from fairposet.batch.run import Workers, solve_all
from fairposet.batch.tally import Tally
from fairposet.cli.console import Exit, notice
from fairposet.cli.options import add_solving_arguments, solving_options
from fairposet.cli.reading import add_reading_arguments, reading_options
from fairposet.errors import InputError
from fairposet.figures import as_figure, whole_number
from fairposet.files import is_same_file
from fairposet.formats.options import checked_options
from fairposet.model.graph import Preferences
from fairposet.native.processes import available_cores
from fairposet.rules.table import make_rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="preferences, in any format")
    parser.add_argument(
        "--agents", metavar="COUNTS", required=True, help="such as 3, 3..10 or 3,8,25"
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
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    counts = parse_counts(arguments.agents)
    recipe = _recipe(arguments)
    paths = _inputs(arguments.files, arguments.output)
    total = len(paths) * len(counts)
    cases: Iterable[Case | Row] = list_cases(paths, counts, recipe)
    tally = Tally(total)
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
        way_on = "Run it again to go on." if arguments.output else "With --output it can resume."
        notice(f"Interrupted after {tally.summary()}. {way_on}")
        return Exit.INTERRUPTED
    notice(tally.summary() + (f"; see {arguments.output}" if arguments.output else ""))
    return Exit.BAD_INPUT if tally.has_errors else Exit.OK


def _inputs(paths: list[str], output: str | None) -> list[str]:
    """Each file once. On a second run *.csv also matches the rows, which are no input."""
    unique = list(dict.fromkeys(path and os.path.normpath(path) for path in paths))
    inputs = [path for path in unique if not (output and is_same_file(path, output))]
    if not inputs:
        raise InputError("--output names the input file; choose another name for the rows")
    return inputs


def _recipe(arguments: argparse.Namespace) -> Recipe:
    reading = reading_options(arguments)
    _refuse_what_fails_every_file(arguments)
    solving = argparse.ArgumentParser()
    add_solving_arguments(solving)
    defaults = vars(solving.parse_args([]))
    chosen = {name: getattr(arguments, name) for name in defaults}
    # The number of threads is no part of the question, so a batch may resume with another.
    changed = {name: chosen[name] for name in defaults if chosen[name] != defaults[name]}
    changed.pop("threads", None)
    weights = b"" if arguments.weights is None else content_of(arguments.weights)
    return Recipe(reading, partial(_solving, chosen, weights), _label(changed | reading), weights)


def _refuse_what_fails_every_file(arguments: argparse.Namespace) -> None:
    checked_options(reading_options(arguments))
    make_rules(max_items=arguments.max_items, min_items=arguments.min_items)
    whole_number(arguments.seed, "--seed")
    limit_in_seconds(arguments.time_limit)
    if arguments.at_most is not None:
        as_figure(arguments.at_most, "--at-most")


def _label(options: dict[str, Any]) -> str:
    return " ".join(
        f"{name.replace('_', '-')}={shlex.quote(str(value))}"
        for name, values in sorted(options.items())
        for value in (values if isinstance(values, list) else [values])
    )


def _solving(flags: dict[str, Any], weights: bytes, preferences: Preferences) -> dict[str, Any]:
    """Runs on a worker, which may not see the weights file."""
    arguments = argparse.Namespace(**flags)
    if arguments.weights is not None:
        stream = io.BytesIO(weights)
        stream.name, arguments.weights = arguments.weights, stream
    return solving_options(arguments, preferences)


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
