"""Where machine code is kept: one entry for each fingerprint of each function.

numba writes an entry's files, and we add a seal with their checksums. So whether an entry is there
and whole is known before numba is imported, and damaged code is never run.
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

from fairposet.native.fingerprint import fingerprint

_DAY = 24 * 3600
_DAYS_KEPT_UNUSED = 30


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


class Entry:
    def __init__(self, function: Callable[..., Any], place: Path) -> None:
        self.function, self.place = function, place
        self.name = f"{function.__name__}_{fingerprint(function)}"
        self._seal = place / f"{self.name}.seal"
        # It exists from when the entry is asked for until it is compiled.
        self._lock = place / f"{self.name}.lock"

    def is_whole(self) -> bool:
        with suppress(OSError, ValueError):
            sealed = self._seal.read_text("utf-8")
            files = [line.partition(" ")[2] for line in sealed.splitlines()]
            return len(files) > 1 and sealed == self._checksums(files)
        return False

    def seal(self, numbas_folder: str) -> None:
        files = [os.path.relpath(path, self.place) for path in self._files(numbas_folder)]
        self._seal.write_text(self._checksums(files), "utf-8")

    def discard(self, numbas_folder: str | None = None) -> None:
        for path in [self._seal, *(self._files(numbas_folder) if numbas_folder else [])]:
            with suppress(OSError):
                path.unlink()

    def is_wanted(self) -> bool:
        return os.path.exists(self._lock)

    def note_wanted(self) -> None:
        with suppress(OSError):
            self._lock.touch()

    def note_use(self) -> None:
        with suppress(OSError):
            os.utime(self._seal)

    def stand_in_source(self) -> str:
        """The file that numba takes for the source of every entry. It never changes."""
        path = self.place / "entry.py"
        if not path.exists() or path.stat().st_mtime != _DAY:
            self.place.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.write_bytes(b"")
            os.utime(path, (_DAY, _DAY))
        return str(path)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep two processes from compiling the same entry. Without locks, both merely do."""
        with ExitStack() as held:
            if sys.platform != "win32":
                import fcntl

                with suppress(OSError):
                    fcntl.flock(held.enter_context(self._lock.open("wb")), fcntl.LOCK_EX)
            yield
            with suppress(OSError):
                self._lock.unlink()

    def _files(self, numbas_folder: str) -> list[Path]:
        return sorted(Path(numbas_folder).glob(f"entry.{self.name}-*.nb[ic]"))

    def _checksums(self, files: list[str]) -> str:
        return "".join(f"{zlib.crc32((self.place / f).read_bytes()):08x} {f}\n" for f in files)


def prune(place: Path, numbas_folder: str) -> None:
    """Delete the entries of other releases, which show by their long disuse."""
    oldest = time.time() - _DAYS_KEPT_UNUSED * _DAY
    for mark in [*place.glob("*.seal"), *place.glob("*.lock")]:
        with suppress(OSError):
            if mark.stat().st_mtime < oldest:
                for path in [mark, *Path(numbas_folder).glob(f"entry.{mark.stem}-*")]:
                    path.unlink()
