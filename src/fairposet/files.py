"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fairposet.errors import InputError, printable


def _cannot_write(path: str | os.PathLike[str], cause: object) -> InputError:
    return InputError(f"cannot write {printable(os.fspath(path))}: {cause}; choose another path")


def is_same_file(first: str, second: str) -> bool:
    """False if either does not exist."""
    with suppress(OSError):
        return os.path.samefile(first, second)
    return False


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
