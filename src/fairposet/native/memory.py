"""Living under a cap on memory, such as `ulimit -v` or a cluster's scheduler sets."""

import errno
import os
import sys

_MEGABYTE = 1 << 20
# With less room than this, a library that fails to load or a thread that fails to start is excused.
_TIGHT_MEGABYTES = 250
_M_ARENA_MAX = -8


def is_capped() -> bool:
    if sys.platform == "win32":
        return False
    try:
        import resource
    except ImportError:
        return False

    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def has_room(megabytes: int) -> bool:
    """Whether so much could be allocated now. No page is touched, so asking costs nothing."""
    if not is_capped():
        return True
    try:
        import mmap

        mmap.mmap(-1, megabytes * _MEGABYTE, mmap.MAP_PRIVATE).close()
    except (OSError, MemoryError, ImportError):
        return False
    return True


def is_exhaustion(error: BaseException) -> bool:
    """Whether the error comes from lack of memory, which libraries report in many guises."""
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    if isinstance(error, ModuleNotFoundError) or getattr(error, "errno", None) is not None:
        return False
    suspect = isinstance(error, ImportError | OSError | SystemError) or "new thread" in str(error)
    return suspect and not has_room(_TIGHT_MEGABYTES)


def describe_failure(error: BaseException) -> str:
    """One short line, for a warning after which the run goes on."""
    if is_exhaustion(error):
        return "it ran out of memory"
    return " ".join(f"{type(error).__name__}: {error}".split())[:200]


def describe_death(child: str) -> str:
    return f"{child} ended unexpectedly" + (", probably out of memory" if is_capped() else "")


def share_one_heap() -> None:
    """glibc reserves 64 MB for each thread, all of which counts against a cap."""
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    try:
        import ctypes

        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    except (ImportError, OSError, AttributeError):
        return
