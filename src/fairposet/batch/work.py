"""Solving one case. This is what runs on a worker."""

import threading
import time
from typing import NamedTuple

from fairposet.api import solve
from fairposet.batch.cases import Case
from fairposet.batch.rows import Key, Row
from fairposet.errors import InputError
from fairposet.formats import read_bytes
from fairposet.model.graph import AgentGraphs, PreferenceGraph


class Outcome(NamedTuple):
    row: Row
    notices: tuple[str, ...] = ()


class _LastRead(threading.local):
    """A file's cases come one after another, and reading it can take longer than solving."""

    key: Key | None = None
    preferences: PreferenceGraph | AgentGraphs

    def read(self, case: Case) -> PreferenceGraph | AgentGraphs:
        key = case.key._replace(agents=0)
        if key != self.key:
            self.preferences = read_bytes(case.content, key.file, **case.recipe.reading)
            self.key = key
        return self.preferences


_last = _LastRead()


def solve_case(case: Case, threads: int, stop: threading.Event | None = None) -> Outcome:
    """Whatever goes wrong becomes an error row, so that the other cases go on."""
    try:
        return _solve(case, threads, stop)
    except InputError as error:
        message = str(error)
    except MemoryError:
        message = "out of memory; try fewer --jobs, items or agents"
    except Exception as error:
        message = f"a fault in fairposet, not in the file: {error!r}; please report it"
    return Outcome(Row.failed(case.key, message))


def lost(key: Key) -> Outcome:
    message = "its worker died repeatedly, perhaps out of memory; try again with fewer workers"
    return Outcome(Row.failed(key, message))


def _solve(case: Case, threads: int, stop: threading.Event | None) -> Outcome:
    preferences = _last.read(case)
    options = case.recipe.solving(preferences)
    options.update(threads=threads, stop=stop)
    started = time.monotonic()
    result = solve(preferences, case.key.agents, **options)
    row = Row(
        **case.key._asdict(),
        status=result.status,
        value=result.value,
        lower_bound=result.lower_bound,
        answer=result.answer,
        proof=result.proof,
        method=result.method,
        item_count=result.item_count,
        seconds=round(time.monotonic() - started, 3),
    )
    return Outcome(row, preferences.notices)
