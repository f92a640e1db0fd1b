"""Exit statuses and messages, shared by the commands."""

import os
import sys
from enum import IntEnum
from typing import TextIO

from fairposet.errors import printable

CLEAR_LINE = "\r\x1b[K"


class Exit(IntEnum):
    OK = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141
    TERMINATED = 143


def notice(message: str) -> None:
    """One line on standard error. If that cannot be written, the result matters more."""
    try:
        print(printable(message), file=sys.stderr)
    except OSError:
        silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Python would try a failed stream again when it exits, and change the exit status."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
