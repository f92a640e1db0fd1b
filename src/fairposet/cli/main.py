"""Choosing a command, and turning its errors into a message and an exit status."""

import argparse
import gc
import importlib
import io
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from fairposet.cli.console import CLEAR_LINE, Exit, input_paths, notice, silence, termination
from fairposet.common.errors import InputError
from fairposet.common.files import expand_wildcards, is_same_file
from fairposet.common.notices import as_flag, printable
from fairposet.native.libraries import adopt_process
from fairposet.native.memory import is_capped, is_exhaustion

# Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> Exit`.
_COMMANDS = {
    "solve": "divide the items as fairly as possible, and prove it",
    "check": "re-score a result and check its certificate",
    "score": "score a proposed division beside the optimum",
    "inspect": "show what was read, its shape, and which methods apply",
    "generate": "write an instance as a better,worse CSV",
    "batch": "solve many files for many numbers of people",
    "ballot": "write a page on which one person ranks the items",
    "serve": "start the local web page",
}

_log = logging.getLogger("fairposet")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


class _NoticeHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        # Each worker of a batch has the same things to say.
        if record.levelno > logging.DEBUG and record.getMessage() in self._said:
            return
        self._said.add(record.getMessage())
        # On a terminal the line may hold a run's progress.
        if sys.stderr.isatty():
            sys.stderr.write(CLEAR_LINE)
        notice(record.getMessage())


def _run(words: Sequence[str]) -> int:
    if not words or words[0] not in _COMMANDS:
        return _without_a_command(words)
    name, *words = words
    # Only the chosen command is imported, which keeps start-up short.
    command = importlib.import_module(f"fairposet.cli.{name}")
    # Abbreviated flags would break whenever a new flag shares their start.
    parser = _Parser(f"fairposet {name}", description=_COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    # Every command takes it, if only for the traceback of an internal error.
    with suppress(argparse.ArgumentError):
        parser.add_argument("--verbose", action="store_true", help="say more on errors")
    arguments, surplus = parser.parse_known_args(words)
    if hasattr(arguments, "files"):
        # A flag may stand between two files, which the usual parsing does not allow.
        arguments = parser.parse_intermixed_args(words) if surplus else arguments
        arguments.files = expand_wildcards(arguments.files)
    elif surplus:
        parser.error(f"unrecognized arguments: {' '.join(surplus)}")
    if arguments.verbose:
        _log.setLevel(logging.DEBUG)
    # A batch leaves its own rows out of its files, since *.csv matches them on a second run.
    for path in input_paths(arguments, but="files" if name == "batch" else None):
        if is_same_file(path, sys.stdout):
            file = "the file on standard input" if path == "-" else printable(path)
            emptied = "" if os.fstat(sys.stdout.fileno()).st_size else ", and > has emptied it"
            raise InputError(
                f"{file} is both read and printed into{emptied}; print into another file"
            )
    status = int(command.run(arguments))
    sys.stdout.flush()
    return status


def _without_a_command(words: Sequence[str]) -> Exit:
    """Show the help or the version, or say what is wrong."""
    summary = "Divide items fairly when people agree on which is better than which."
    parser = _Parser("fairposet", description=summary, allow_abbrev=False)
    version = ""
    if "--version" in words:
        from importlib import metadata

        version = f"fairposet {metadata.version('fairposet')}"
    parser.add_argument("--version", action="version", version=version, help="show the version")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    if words:
        parser.parse_args(words)
    parser.print_help(sys.stderr)
    return Exit.BAD_INPUT


def _report(error: Exception, is_verbose: bool) -> Exit:
    if isinstance(error, BrokenPipeError):
        # The reader has gone, as `head` does.
        silence(sys.stdout)
        return Exit.BROKEN_PIPE
    try:
        sys.stdout.flush()
    except OSError:
        silence(sys.stdout)
    if is_exhaustion(error):
        way_out = "raise the cap on it (ulimit), or try" if is_capped() else "try"
        notice(f"error: ran out of memory; {way_out} fewer items or people")
        return Exit.BAD_INPUT
    if isinstance(error, InputError | OSError):
        notice(f"error: {error.notice.worded(as_flag) if isinstance(error, InputError) else error}")
        return Exit.BAD_INPUT
    if is_verbose:
        for line in "".join(traceback.format_exception(error)).splitlines():
            notice(line)
    notice(
        f"internal error: {type(error).__name__}: {error}. The fault is fairposet's, not your "
        "input's; please report it" + ("" if is_verbose else " with what --verbose prints")
    )
    return Exit.INTERNAL_ERROR


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            # It was closed, as by >&-.
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            # Windows gives files and pipes a code page, in which many names are lost.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(words: Sequence[str] | None = None) -> int:
    """Without `words` this is the whole process, which runs the command on its command line."""
    _prepare_streams()
    handler, level = _NoticeHandler(), _log.level
    _log.setLevel(logging.INFO)
    _log.addHandler(handler)
    try:
        with termination.caught(restore=words is not None):
            if words is None:
                adopt_process()
            status = _run(sys.argv[1:] if words is None else words)
    except KeyboardInterrupt:
        status = Exit.INTERRUPTED
    except Exception as error:
        status = _report(error, _log.isEnabledFor(logging.DEBUG))
    finally:
        _log.removeHandler(handler)
        _log.setLevel(level)
        if words is None:
            # A last collection over numba's objects would take as long as a small solve.
            gc.freeze()
    has_failed = status in (Exit.BAD_INPUT, Exit.INTERNAL_ERROR)
    return Exit.TERMINATED if termination.has_come and not has_failed else status
