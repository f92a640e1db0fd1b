"""`fairposet batch`."""

import argparse
import os
import shlex
import sys
from contextlib import ExitStack
from functools import partial
from typing import Any

from fairposet.batch.cases import Case, Recipe, list_cases, parse_counts, parse_seeds
from fairposet.batch.journal import open_journal
from fairposet.batch.pool import Pool, Workers
from fairposet.batch.rows import AGENTS_OF_THE_FILE, CSV, ERROR, JSON_LINES, UNCOUNTED, Row
from fairposet.batch.tally import Tally
from fairposet.cli import options
from fairposet.cli.console import Exit, notice
from fairposet.cli.reading import add_reading_arguments, reading_options
from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.files import is_same_file
from fairposet.native.processes import available_cores
from fairposet.question.parts import SourceFile
from fairposet.reading.options import checked_options
from fairposet.reading.source import open_source
from fairposet.solver.parameters import checked_parameters

# No part of the question, so a batch may resume with others.
_INCIDENTAL = ("threads", "verbose")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="preferences, in any format")
    counts = "such as 3, 3..10 or 3,8,25 (default: those whom each file names)"
    parser.add_argument("--agents", metavar="COUNTS", help=counts)
    rows = parser.add_mutually_exclusive_group()
    resuming = "add the rows to a .csv or .jsonl file; run again, and only what is missing is done"
    rows.add_argument("--output", metavar="FILE", help=resuming)
    rows.add_argument("--json", action="store_true", help="print JSON lines in place of CSV")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--jobs", metavar="N", type=int, help="processes (default: one per core)")
    place.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--seed", default="0", metavar="SEEDS", help="such as 7 or 0..9 (default: 0)"
    )
    options.add_solving_arguments(parser)
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    counts = [UNCOUNTED] if arguments.agents is None else parse_counts(arguments.agents)
    recipes, output = _recipes(arguments), arguments.output
    paths = _inputs(arguments.files, output)
    total, layout = len(paths) * len(counts) * len(recipes), JSON_LINES if arguments.json else CSV
    tally, workers = Tally(total), None

    def is_missing(case: Case | Row) -> bool:
        if is_done := journal and journal.has(case.key):
            tally.advance("already done")
        return not is_done

    try:
        with ExitStack() as stack:
            workers = _workers(stack, arguments, total)
            journal = None if output is None else stack.enter_context(open_journal(output))
            print("" if journal else layout.header, end="", flush=True)
            if not tally.bar.disable:
                stack.enter_context(tally.bar)
            cases = filter(is_missing, list_cases(paths, counts, *recipes))
            for outcome in workers.solve_all(cases):
                if journal:
                    journal.add(outcome.row)
                else:
                    print(layout.encode(outcome.row), end="", flush=True)
                tally.add(outcome)
    except KeyboardInterrupt:
        # A row would pass for one that had its full time, and keep the case from being resumed.
        for key, best in list(workers.best_so_far.items()) if workers else ():
            notice(f"Stopped at value {best.value:,}, bound {best.lower_bound:,}: {key.describe()}")
        way_on = "Run it again to go on." if output else "With --output it can resume."
        notice(f"Interrupted after {tally.summary()}. {way_on}")
        return Exit.INTERRUPTED
    notice(tally.summary() + (f"; see {output}" if output else ""))
    if tally.has_faults:
        return Exit.INTERNAL_ERROR
    return Exit.BAD_INPUT if ERROR in tally.counts else Exit.OK


def _inputs(paths: list[str], output: str | None) -> list[str]:
    """Each file once. On a second run *.csv also matches the rows, which are no input."""
    unique = dict.fromkeys(path and os.path.normpath(path) for path in paths)
    if not (inputs := [path for path in unique if not is_same_file(path, output or sys.stdout)]):
        place = "--output names" if output else "the rows are printed into"
        raise InputError(f"{place} the input file; choose another name for the rows")
    return inputs


def _workers(stack: ExitStack, arguments: argparse.Namespace, total: int) -> Workers:
    threads = None if arguments.threads is None else whole_number(arguments.threads, "--threads", 1)
    if arguments.scheduler is not None:
        from fairposet.batch.cluster import Cluster

        return Cluster(stack, arguments.scheduler, threads or 1)
    cores = available_cores()
    jobs = max(1, cores // (threads or 1)) if arguments.jobs is None else arguments.jobs
    jobs = min(whole_number(jobs, "--jobs", 1), total)
    return Pool(stack, jobs, threads or max(1, cores // jobs))


def _recipes(arguments: argparse.Namespace) -> list[Recipe]:
    """A recipe for each seed. Flags that would fail every file are refused here."""
    reading = reading_options(arguments)
    checked_options({name: value for name, value in reading.items() if name != "items"})
    seeds = parse_seeds(arguments.seed)
    options.check_solving_arguments(arguments)
    parameters = checked_parameters(arguments.method, arguments.time_limit)
    options.add_solving_arguments(solving := argparse.ArgumentParser())
    defaults, paths = vars(solving.parse_args([])) | {"seed": 0}, options.side_files(arguments)
    chosen = {name: getattr(arguments, name) for name in defaults} | paths
    paths |= {"items": arguments.items} if arguments.items else {}
    contents = {name: open_source(path).content for name, path in sorted(paths.items())}
    files = {name: SourceFile(paths[name], content) for name, content in contents.items()}
    # The weights, or their absence, have been part of every digest since the first release.
    attachments = (contents.pop("weights", b""), *contents.values())
    sent = reading | ({"items": files.pop("items")} if arguments.items else {})
    start, recipes = [AGENTS_OF_THE_FILE] if arguments.agents is None else [], []
    for flags in (chosen | {"seed": seed} for seed in seeds):
        changed = {name: value for name, value in flags.items() if value != defaults.get(name)}
        label = " ".join([*start, *_spelled(changed | reading)])
        stated = argparse.Namespace(**flags, decimal=arguments.decimal)
        terms = partial(options.solving_options, stated, files=files)
        recipes.append(Recipe(sent, terms, parameters, label, attachments, arguments.verbose))
    return recipes


def _spelled(flags: dict[str, Any]) -> list[str]:
    return [
        f"{name.replace('_', '-')}={shlex.quote(str(value))}"
        for name, values in sorted(flags.items())
        if name not in _INCIDENTAL
        for value in (values if isinstance(values, list) else [values])
    ]
