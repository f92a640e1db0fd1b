"""Telling files apart, and writing one whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

from fairposet.common.errors import InputError
from fairposet.common.notices import printable


def _cannot_write(path: str | os.PathLike[str], cause: object) -> InputError:
    return InputError(f"cannot write {printable(os.fspath(path))}: {cause}; choose another path")


def is_same_file(*files: str | IO[Any] | None) -> bool:
    """Whether two paths or streams are one existing file. "-" stands for standard input.

    A terminal or a pipe is no file: it may be read and written at once, and loses nothing by it.
    """
    opened = [sys.stdin if file == "-" else file for file in files]
    with suppress(OSError, ValueError):
        found = [os.stat(one if isinstance(one, str) else one.fileno()) for one in opened if one]
        return len(found) == 2 and stat.S_ISREG(found[0].st_mode) and os.path.samestat(*found)
    return False


def expand_wildcards(paths: Iterable[str]) -> list[str]:
    """Windows shells leave this to us. A file's own name stays, as does a pattern with no match."""
    expanded = []
    for path in paths:
        matches = []
        if ("*" in path or "?" in path) and not os.path.lexists(path):
            import glob

            # Brackets are common in names, and are no wildcard on Windows.
            matches = sorted(glob.glob(path.replace("[", "[[]"), recursive=True))
        expanded += [match for match in matches if not os.path.isdir(match)] or [path]
    return expanded


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a hopeless destination before any time is spent on its content."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target):
        raise _cannot_write(path, "it is a folder")
    if not os.path.isdir(target.parent):
        raise _cannot_write(path, "its folder does not exist")
    if not os.access(target.parent, os.W_OK):
        raise _cannot_write(path, "its folder is read-only")


@contextmanager
def written_whole(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a temporary file that replaces `path` only if the block ends without an error."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".fairposet-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise _cannot_write(path, error.strerror or error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
