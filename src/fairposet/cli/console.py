"""Exit statuses and messages, shared by the commands."""

import sys
from enum import IntEnum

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
    """One line on standard error."""
    print(printable(message), file=sys.stderr)
