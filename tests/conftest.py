import inspect
import re
import subprocess
import sys
from contextlib import ExitStack

import pytest

from fairposet.cli.main import main
from fairposet.native.policy import mode
from fairposet.native.processes import is_installed
from tests.asking import varied

_NEEDS_OR_TOOLS = re.compile("cp.sat|independent.modules|every_listed_method|reproduces_the_paper")


def pytest_runtest_setup(item):
    """OR-Tools is not made for every platform. Tests name its methods, or run every method."""
    if not is_installed("ortools"):
        body = inspect.getsource(item.function).partition("def test")[2]
        if _NEEDS_OR_TOOLS.search(item.name + body):
            pytest.skip("it uses CP-SAT, and OR-Tools is not installed")


@pytest.fixture(autouse=True)
def usual_width(monkeypatch):
    """Tables wrap alike in whatever terminal or worker the tests run."""
    monkeypatch.setenv("COLUMNS", "100")


@pytest.fixture(params=["interpreted", "compiled"])
def both_modes(request, monkeypatch):
    """Run the test with compiled functions interpreted, and again as machine code."""
    monkeypatch.setattr(mode, "pinned", request.param)


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(mode, "pinned", "compiled")


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*words):
        words = [str(word) for word in words]
        status = main(words)
        return subprocess.CompletedProcess(words, status, *capsys.readouterr())

    return run


@pytest.fixture
def command():
    """The start of a command line that runs fairposet in a process of its own."""
    return [sys.executable, "-m", "fairposet"]


@pytest.fixture
def tune():
    """Call it with other constants for every `solve` in the rest of the test."""
    with ExitStack() as stack:
        yield lambda changes: stack.enter_context(varied(changes))
