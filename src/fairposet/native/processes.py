"""Child processes that never outlive this one and never re-run the caller's script."""

import functools
import os
import sys
import threading
import time
from contextlib import suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from subprocess import Popen

_BOOTSTRAP = """
import importlib, json, sys
sys.path[:] = json.loads(sys.argv[1])
from fairposet.native.processes import exit_with_parent
exit_with_parent(int(sys.argv[2]))
from fairposet.native.libraries import adopt_process
adopt_process()
importlib.import_module(sys.argv[3]).main(*sys.argv[4:])
"""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@functools.cache
def has_threads() -> bool:
    """A browser's Python has none."""
    try:
        threading.Thread(target=int).start()
    except RuntimeError:
        return False
    return True


def is_installed(package: str) -> bool:
    """numba, SciPy and OR-Tools are not made for every platform, and the solver does without."""
    try:
        return find_spec(package) is not None
    except ImportError:
        return False


def start_module(module: str, *arguments: str) -> "Popen[bytes]":
    """Run `module.main(*arguments)` in a new interpreter, joined to us by two pipes."""
    import json
    import subprocess

    search_path = json.dumps([os.fspath(entry) for entry in sys.path])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOTSTRAP, search_path, str(os.getpid()), module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # The terminal's Ctrl-C is for the parent, which decides what becomes of the child.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def stop(child: "Popen[bytes]") -> None:
    child.kill()
    child.wait()
    for pipe in (child.stdin, child.stdout):
        if pipe is not None:
            with suppress(OSError):
                pipe.close()


def exit_with_parent(parent: int) -> None:
    """End this process once its parent is gone, even if the parent was killed outright."""

    def watch() -> None:
        if sys.platform == "win32":
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(0.05)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
