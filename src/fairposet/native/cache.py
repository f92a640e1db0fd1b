"""Where machine code is kept, and filling that cache once in child processes.

Compiling in children keeps Ctrl-C and the time limit working, and uses every core.
"""

import atexit
import functools
import logging
import os
import sys
import threading
import time
import zlib
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from fairposet.native.processes import available_cores, start_module, stop

if TYPE_CHECKING:
    from subprocess import Popen

PACKAGE_ROOT = Path(__file__).parent.parent
_MOST_COMPILERS = 4

_log = logging.getLogger("fairposet")
_lock = threading.RLock()
_compilers: "list[Popen[bytes]]" = []
_ready = threading.Event()
_waits: list[float] = []


@functools.cache
def folder() -> Path | None:
    """The first usable cache folder. It lies outside the install, which may be read-only."""
    import tempfile

    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    base = os.environ.get("NUMBA_CACHE_DIR") or home or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else 0
    for private in (False, True):
        with suppress(OSError):
            path = (
                Path(tempfile.gettempdir(), f"fairposet-{user}")
                if private
                else Path(base, "fairposet")
            )
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached code is executed, so a folder in a shared place must be our own.
            if os.access(path, os.W_OK) and not (private and path.lstat().st_uid != user):
                return path
    return None


@functools.cache
def kernel_files() -> tuple[Path, ...]:
    return tuple(
        path
        for path in sorted(PACKAGE_ROOT.rglob("*.py"))
        if b"\n@compiled" in (source := path.read_bytes()) or b"\n@helper" in source
    )


@functools.cache
def _stamp() -> Path | None:
    """A file whose presence says that this install's kernels are all in the cache."""
    place, numba = folder(), find_spec("numba")
    if place is None or numba is None or numba.origin is None:
        return None
    files = [*kernel_files(), Path(numba.origin)]
    state = [sys.version, *((str(path), path.stat().st_mtime_ns) for path in files)]
    return place / f"ready-{zlib.crc32(repr(state).encode()):08x}"


def is_ready_or_start() -> bool:
    """Whether machine code can be loaded at once. If not, it is being compiled now."""
    with _lock:
        if _ready.is_set():
            return True
        stamp = _stamp()
        if stamp is None or stamp.exists():
            _ready.set()
        elif not _compilers:
            count = min(available_cores(), _MOST_COMPILERS)
            _compilers.extend(
                start_module("fairposet.native.precompile", str(share), str(count))
                for share in range(count)
            )
            atexit.register(_stop_compilers)
        elif all(compiler.poll() is not None for compiler in _compilers):
            # Whatever a failed child left out is compiled in this process on first use.
            if not any(compiler.returncode for compiler in _compilers):
                with suppress(OSError):
                    stamp.touch()
            _stop_compilers()
            _ready.set()
        return _ready.is_set()


def wait_until_ready() -> None:
    if is_ready_or_start():
        return
    announce()
    started = time.monotonic()
    while not is_ready_or_start():
        _ready.wait(0.05)
    _waits.append(time.monotonic() - started)


@functools.cache
def announce() -> None:
    _log.info("Compiling the solver for this machine. It happens once, and takes under a minute.")


def seconds_waited() -> float:
    return max(_waits, default=0.0)


def _stop_compilers() -> None:
    for compiler in _compilers:
        stop(compiler)
