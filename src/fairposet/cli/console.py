"""Exit statuses and messages, shared by the commands."""

import sys
from enum import IntEnum

from fairposet.errors import printable


class Exit(IntEnum):
    OK = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def notice(message: str) -> None:
    """One line on standard error."""
    print(printable(message), file=sys.stderr)
