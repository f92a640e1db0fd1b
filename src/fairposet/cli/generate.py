"""`fairposet generate`: write an instance as a better,worse CSV."""

import argparse
import sys
from collections.abc import Iterator

from fairposet.cli.console import Exit, notice, require_new_output
from fairposet.common.errors import InputError
from fairposet.common.files import written_whole
from fairposet.reading.generated.colouring import (
    DEFAULT_COLOURS,
    DEFAULT_VERTICES,
    ColouringInstance,
    random_instance,
    reduction_rows,
)
from fairposet.reading.generated.families import DEFAULT_ITEMS, FAMILIES, Rows, generate_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(dest="family", metavar="FAMILY", required=True)

    def add_family(name: str, summary: str) -> argparse.ArgumentParser:
        command = families.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
        command.add_argument("--output", metavar="FILE", help="default: standard output")
        command.add_argument(
            "--verbose", action="store_true", default=argparse.SUPPRESS, help="say more on errors"
        )
        return command

    for name, family in FAMILIES.items():
        command = add_family(name, family.summary)
        command.add_argument(
            "--items", type=int, default=DEFAULT_ITEMS, metavar="N", help="default %(default)s"
        )
        command.set_defaults(parts=None)
        if family.parts:
            command.add_argument(
                f"--{family.parts}", dest="parts", type=int, metavar="N", help="how many there are"
            )
    command = add_family("colouring", "the question whether a graph has a colouring")
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="a DIMACS .col file; default: a random graph"
    )
    command.add_argument(
        "--agents",
        type=int,
        default=DEFAULT_COLOURS,
        metavar="K",
        help="colours; default %(default)s",
    )
    command.add_argument(
        "--vertices", type=int, metavar="N", help=f"of a random graph; default {DEFAULT_VERTICES}"
    )
    command.add_argument(
        "--edges", type=int, metavar="N", help="of a random graph; default two for each vertex"
    )


def run(arguments: argparse.Namespace) -> Exit:
    if arguments.family == "colouring":
        instance = _colouring_instance(arguments)
        _write(reduction_rows(instance), arguments.output)
        notice(
            f"threshold {instance.threshold}: {instance.colours} colours suffice exactly if solve "
            f"answers yes to --agents {instance.colours} --at-most {instance.threshold}"
        )
    else:
        rows = generate_rows(arguments.family, arguments.items, arguments.seed, arguments.parts)
        _write(rows, arguments.output)
    return Exit.OK


def _colouring_instance(arguments: argparse.Namespace) -> ColouringInstance:
    if arguments.file is None:
        return random_instance(
            arguments.agents, arguments.vertices, arguments.edges, arguments.seed
        )
    if arguments.vertices is not None or arguments.edges is not None:
        raise InputError("--vertices and --edges describe a random graph; drop them or the file")
    if arguments.output not in (None, "-"):
        require_new_output(arguments.output, [arguments.file])
    return ColouringInstance(arguments.file, arguments.agents)


def _write(rows: Rows, path: str | None) -> None:
    if path is None or path == "-":
        sys.stdout.writelines(_as_csv(rows))
    else:
        with written_whole(path) as stream:
            stream.writelines(text.encode() for text in _as_csv(rows))


def _as_csv(rows: Rows) -> Iterator[str]:
    """Generated names never need quoting."""
    yield "better,worse\n"
    for block in rows:
        yield "".join([f"{better},{worse}\n" for better, worse in block])
