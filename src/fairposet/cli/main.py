"""Choosing a command, and turning its errors into a message and an exit status."""

import argparse
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from fairposet.cli.console import Exit, notice
from fairposet.errors import InputError

# Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> Exit`.
_COMMANDS = {
    "solve": "divide the items as fairly as possible, and prove it",
    "check": "re-score a result and check its certificate",
    "score": "score a proposed division beside the optimum",
    "inspect": "show what was read, its shape, and which methods apply",
    "generate": "write an instance as a better,worse CSV",
    "batch": "solve many files for many agent counts",
    "serve": "start the local web page",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"fairposet {version('fairposet')}")
        parser.exit()


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notice(record.getMessage())


def _run(words: Sequence[str]) -> int:
    # Abbreviated flags would break whenever a new flag shares their start.
    parser = _Parser(
        prog="fairposet",
        description="Divide items fairly when people agree on which is better than which.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Only the chosen command is imported, which keeps start-up short.
        if words and words[0] == name:
            module = importlib.import_module(f"fairposet.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    if not words:
        parser.print_help(sys.stderr)
        return Exit.BAD_INPUT
    arguments = parser.parse_args(words)
    status = int(arguments.run(arguments))
    sys.stdout.flush()
    return status


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, handler = logging.getLogger("fairposet"), _NoticeHandler()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        return _run(sys.argv[1:] if words is None else words)
    except InputError as error:
        notice(f"error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        notice("error: out of memory; try fewer items or agents")
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does; Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.BROKEN_PIPE
    except OSError as error:
        notice(f"error: {error}")
        return Exit.BAD_INPUT
    finally:
        log.removeHandler(handler)
