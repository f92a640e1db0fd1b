"""Where machine code is kept: one file for each fingerprint of each function.

A file starts with its own checksum. So whether it is there and whole is known before numba is
imported, and code that is damaged or half written is never run.
"""

import atexit
import functools
import os
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from fairposet.native.fingerprint import DIGITS, fingerprint

_SECONDS_KEPT_UNUSED = 30 * 24 * 3600
_CHECKSUM_BYTES = 4


@functools.cache
def folder() -> Path | None:
    """The first usable cache folder. It lies outside the install, which may be read-only."""
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    base = os.environ.get("NUMBA_CACHE_DIR") or home or os.path.expanduser("~/.cache")
    if _is_usable(place := Path(base, "fairposet").absolute()):
        return place
    import shutil
    import tempfile

    user = os.getuid() if hasattr(os, "getuid") else 0
    with suppress(OSError):
        place = Path(tempfile.gettempdir(), f"fairposet-{user}")
        # Cached code is executed, so a folder in a shared place must be our own.
        if not (_is_usable(place) and place.lstat().st_uid == user):
            place = Path(tempfile.mkdtemp(prefix="fairposet-"))
            atexit.register(shutil.rmtree, place, ignore_errors=True)
        return place
    return None


def _is_usable(place: Path) -> bool:
    with suppress(OSError):
        place.mkdir(mode=0o700, parents=True, exist_ok=True)
        return os.access(place, os.W_OK)
    return False


def _with_checksum(stored: bytes) -> bytes:
    return zlib.crc32(stored).to_bytes(_CHECKSUM_BYTES) + stored


class Entry:
    def __init__(self, function: Callable[..., Any], place: Path) -> None:
        self.function, self.place = function, place
        self.name = f"{function.__name__}_{fingerprint(function)}"
        self._file = place / f"{self.name}.code"
        # It exists from when the entry is asked for until it is compiled.
        self.lock = place / f"{self.name}.lock"

    def read(self) -> bytes:
        """What was stored, or nothing if that is missing or damaged."""
        stored = b""
        with suppress(OSError):
            content = self._file.read_bytes()
            if content == _with_checksum(content[_CHECKSUM_BYTES:]):
                stored = content[_CHECKSUM_BYTES:]
                os.utime(self._file)
        return stored

    def write(self, stored: bytes) -> None:
        """On a full disk nothing is kept. Entries of other releases go, as their disuse shows."""
        oldest = time.time() - _SECONDS_KEPT_UNUSED
        for path in self.place.glob(f"**/*_{'[0-9a-f]' * DIGITS}[.-]*"):
            with suppress(OSError):
                if path.stat().st_mtime < oldest:
                    path.unlink()
        with suppress(OSError):
            self._file.write_bytes(_with_checksum(stored))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep two processes from compiling the same entry. Without locks, both merely do."""
        with ExitStack() as held:
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):
                    fcntl.flock(held.enter_context(self.lock.open("wb")), fcntl.LOCK_EX)
            yield
            with suppress(OSError):
                self.lock.unlink()
