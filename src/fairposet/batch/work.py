"""Solving one case on a worker, and what the worker tells of it."""

import logging
import threading
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from fairposet.api import answered
from fairposet.batch.cases import Case
from fairposet.batch.rows import UNCOUNTED, Key, Row
from fairposet.common.errors import InputError
from fairposet.common.notices import as_flag
from fairposet.native.libraries import watch_imports
from fairposet.native.memory import is_exhaustion
from fairposet.native.waiting import steady, working_time
from fairposet.question.asking import ask
from fairposet.question.parts import Parts, SourceFile
from fairposet.reading.reader import read_files
from fairposet.solver.state import Progress
from fairposet.stored.saved_question import is_question

_AS_IN_A_RESULT = ("status", "value", "lower_bound", "answer", "proof", "method", "item_count")

_log = logging.getLogger("fairposet")


class Outcome(NamedTuple):
    row: Row
    notices: tuple[str, ...] = ()
    is_our_fault: bool = False


class Remark(NamedTuple):
    """A line of the worker's log, which is shown where the batch was started."""

    level: int
    text: str
    # Whether it is about the machine or a file, and not about one case.
    is_general: bool

    def show(self, key: Key) -> None:
        case = "" if self.is_general else f"{key.describe()}: "
        _log.log(self.level, "%s%s", case, self.text)


Tell = Callable[[Remark | Progress], object]


class _LastRead(threading.local):
    """A file's cases come one after another, and reading it can take longer than solving."""

    source: object = None
    parts: Parts

    def read(self, case: Case) -> Parts:
        source = case.key.file, case.key.digest, case.recipe.reading
        if source != self.source:
            if is_question(case.content, case.key.file):
                raise InputError(
                    f"{case.key.file} is a saved question, with people and rules of its own; "
                    "open it with fairposet solve, or give batch the preferences"
                )
            # Its flags are for all the files, and need not apply to each.
            reading, file = case.recipe.reading, SourceFile(case.key.file, case.content)
            excused = reading.keys() - {"quantity", "values"}
            self.parts, self.source = read_files([file], excused=excused, **reading), source
        return self.parts


_last = _LastRead()


def solve_case(
    case: Case, threads: int, tell: Tell, stop: threading.Event | None = None
) -> Outcome:
    """Whatever goes wrong becomes an error row, so that the other cases go on."""
    watch_imports()
    with steady(), ExitStack() as stack:
        stack.callback(_log.setLevel, _log.level)
        _log.setLevel(logging.DEBUG if case.recipe.is_verbose else logging.INFO)
        _log.addHandler(relay := _Relay(tell))
        stack.callback(_log.removeHandler, relay)
        try:
            return _solve(case, threads, tell, stop)
        except InputError as error:
            return Outcome(Row.failed(case.key, error.notice.worded(as_flag)))
        except Exception as error:
            if is_exhaustion(error):
                message = "out of memory; try fewer --jobs, items or people"
                return Outcome(Row.failed(case.key, message))
            for line in traceback.format_exc().splitlines() if case.recipe.is_verbose else ():
                _log.debug("%s", line)
            message = f"a fault in fairposet, not in the file: {error!r}; please report it"
            return Outcome(Row.failed(case.key, message), is_our_fault=True)


def _solve(case: Case, threads: int, tell: Tell, stop: threading.Event | None) -> Outcome:
    parts = _last.read(case)
    if case.key.agents == UNCOUNTED and not parts.preferences.own:
        raise InputError(f"{case.key.file} names no people; give --agents, such as 3 or 3..10")
    told: object = None

    def note(progress: Progress) -> None:
        nonlocal told
        if (figures := (progress.value, progress.lower_bound)) != told:
            told = figures
            tell(progress)

    terms, parameters = case.recipe.terms(parts), replace(case.recipe.parameters, threads=threads)
    started = working_time()
    asked = ask(parts, case.key.agents or None, **terms)
    result = answered(asked, parameters, note, stop)
    key = case.key._replace(agents=case.key.agents or len(result.allocation))
    stated = {column: getattr(result, column) for column in _AS_IN_A_RESULT}
    row = Row(**key._asdict(), **stated, seconds=round(working_time() - started, 3))
    return Outcome(row, tuple(notice.worded(as_flag) for notice in asked.origin.notices))


class _Relay(logging.Handler):
    def __init__(self, tell: Tell) -> None:
        super().__init__()
        self._tell, self._thread = tell, threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        is_general = getattr(record, "is_general", record.levelno == logging.INFO)
        # A cluster's worker may solve other cases on other threads.
        if is_general or record.thread == self._thread:
            self._tell(Remark(record.levelno, record.getMessage(), is_general))
