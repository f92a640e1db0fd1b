"""The worker's side in Python: the page's own engine, with a Stop that needs no thread."""

import importlib
import json
import threading
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from pyodide.ffi import run_sync

from fairposet.page.draft import blank_draft
from fairposet.page.engine import call

_SECONDS_BETWEEN_LOOKS = 0.1
_LATE_IMPORTS = "numpy.ma", "fairposet.solver.choosing.stages", "fairposet.solver.choosing.trading"


class _Stop(threading.Event):
    """Asks the worker now and then. Its answer is a truth value, or the promise of one."""

    def __init__(self, ask: Callable[[], Any]) -> None:
        super().__init__()
        self._ask, self._asked = ask, time.monotonic()

    def is_set(self) -> bool:
        if not super().is_set() and time.monotonic() > self._asked + _SECONDS_BETWEEN_LOOKS:
            reply = self._ask()
            if reply if isinstance(reply, bool) else run_sync(reply):
                self.set()
            self._asked = time.monotonic()
        return super().is_set()


def answer(name: str, payload: str, progress: Callable[[str], None], ask: Callable[[], Any]) -> str:
    return call(name, payload, progress, _Stop(ask))


def rehearse() -> None:
    """Take an example through, so that a user's first job waits for no import or template."""
    # The example is small enough to try every division, and so skips the search among them.
    for module in _LATE_IMPORTS:
        importlib.import_module(module)
    examples = json.loads(files("fairposet.page").joinpath("static/examples.json").read_bytes())
    sources = [source | {"text": "\n".join(source["lines"])} for source in examples[1]["sources"]]
    question = _ask("import", question=blank_draft(), sources=sources, answers={})["question"]
    _ask("review", question=question)
    _ask("show", saved=_ask("divide", question=question)["saved"], heading={}, division=None)


def _ask(name: str, **payload: object) -> Any:
    if "error" in (reply := json.loads(call(name, json.dumps(payload)))):
        raise RuntimeError(reply["error"]["message"])
    return reply
