import subprocess
from pathlib import Path

import pytest

from tests.batch.support import EASY


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A worker would wait for the compiler, and tests/native covers that.
    monkeypatch.setenv("FAIRPOSET_KERNELS", "interpreted")
    Path("easy.txt").write_text(EASY)


@pytest.fixture
def start(command):
    """Start a batch in a process of its own, which ends with the test at the latest."""
    started = []

    def start_batch(*words):
        words = [*command, "batch", *map(str, words)]
        started.append(subprocess.Popen(words, stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start_batch
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()
