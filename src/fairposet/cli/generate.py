"""`fairposet generate`: write an instance as a better,worse CSV."""

import argparse
import sys
from functools import partial
from itertools import chain

from fairposet.cli.console import Exit, notice, require_new_output
from fairposet.common.errors import InputError
from fairposet.common.files import written_whole
from fairposet.reading.generated import colouring
from fairposet.reading.generated.families import DEFAULT_ITEMS, FAMILIES, Rows, generate_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(dest="family", metavar="FAMILY", required=True)
    summaries = {name: family.summary for name, family in FAMILIES.items()}
    summaries["colouring"] = "the question whether a graph has a colouring"
    for name, summary in summaries.items():
        command = families.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add, count = command.add_argument, partial(command.add_argument, type=int, metavar="N")
        count("--seed", default=0, help="default 0")
        add("--output", metavar="FILE", help="default: standard output")
        add("--verbose", action="store_true", default=argparse.SUPPRESS, help="say more on errors")
        if name in FAMILIES:
            count("--items", default=DEFAULT_ITEMS, help="default %(default)s")
            if parts := FAMILIES[name].parts:
                count(f"--{parts}", dest="parts", help="how many there are")
            continue
        add("file", nargs="?", metavar="FILE", help="a DIMACS .col file; default: a random graph")
        colours = colouring.DEFAULT_COLOURS
        count("--agents", default=colours, metavar="K", help=f"colours; default {colours}")
        count("--vertices", help=f"of a random graph; default {colouring.DEFAULT_VERTICES}")
        count("--edges", help="of a random graph; default two for each vertex")


def run(arguments: argparse.Namespace) -> Exit:
    if arguments.family in FAMILIES:
        parts = getattr(arguments, "parts", None)
        rows = generate_rows(arguments.family, arguments.items, arguments.seed, parts)
        _write(rows, arguments.output)
        return Exit.OK
    instance = _colouring_instance(arguments)
    _write(colouring.reduction_rows(instance), arguments.output)
    notice(
        f"threshold {instance.threshold}: {instance.colours} colours suffice exactly if solve "
        f"answers yes to --agents {instance.colours} --at-most {instance.threshold}"
    )
    return Exit.OK


def _colouring_instance(arguments: argparse.Namespace) -> colouring.ColouringInstance:
    if arguments.file is None:
        return colouring.random_instance(arguments.seed, vars(arguments))
    if arguments.vertices is not None or arguments.edges is not None:
        raise InputError("--vertices and --edges describe a random graph; drop them or the file")
    if arguments.output not in (None, "-"):
        require_new_output(arguments.output, arguments)
    return colouring.ColouringInstance(arguments.file, arguments.agents)


def _write(rows: Rows, path: str | None) -> None:
    """Generated names never need quoting."""
    blocks = chain([[("better", "worse")]], rows)
    texts = ("".join([f"{better},{worse}\n" for better, worse in block]) for block in blocks)
    if path is None or path == "-":
        sys.stdout.writelines(texts)
    else:
        with written_whole(path) as stream:
            stream.writelines(map(str.encode, texts))
