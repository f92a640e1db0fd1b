"""Running a command in a process of its own, with caps on time and memory."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

FAIRPOSET = (sys.executable, "-m", "fairposet")
MOST_MEGABYTES = 8000
_POLL_SECONDS = 0.1


class Run(NamedTuple):
    """`status` is negative if the process was killed. Memory includes its children's."""

    status: int
    output: bytes
    seconds: float
    megabytes: float


def run(*words, most_seconds=900, stdin=b"", environment=None):
    """Keep the caller small: on Linux a child's peak memory starts from that of its parent."""
    peak, ended = 0, threading.Event()

    def watch():
        nonlocal peak
        with suppress(psutil.Error):
            process = psutil.Process(child.pid)
            while not ended.wait(_POLL_SECONDS):
                with suppress(psutil.Error):
                    family = [process, *process.children()]
                    peak = max(peak, sum(member.memory_info().rss for member in family) / 2**20)
                if peak > MOST_MEGABYTES or time.perf_counter() - started > most_seconds:
                    process.kill()

    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output:
        given.write(stdin)
        given.seek(0)
        started = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, words)),
            stdin=given,
            stdout=output,
            cwd=Path(__file__).parent.parent,
            env=os.environ | (environment or {}),
        )
        threading.Thread(target=watch, daemon=True).start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            ended.set()
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        own_peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        output.seek(0)
        return Run(child.returncode, output.read(), seconds, max(peak, own_peak))


def succeed(*words, **options):
    outcome = run(*words, **options)
    if outcome.status:
        raise SystemExit(f"status {outcome.status} from: {' '.join(map(str, words))}")
    return outcome
