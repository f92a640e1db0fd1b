"""Solves that run in the background, and the last few results, in memory only."""

import secrets
import threading
import time
from dataclasses import dataclass

from starlette.exceptions import HTTPException

from fairposet.api import solve
from fairposet.errors import InputError
from fairposet.model.graph import AgentGraphs, PreferenceGraph
from fairposet.model.record import Record
from fairposet.native import cache
from fairposet.pipeline.standing import Progress
from fairposet.report import report_fragment
from fairposet.text.words import number
from fairposet.web import limits
from fairposet.web.form import Form
from fairposet.web.options import read_preferences, solving_options, time_limit

_STOPPING_SECONDS = 2


@dataclass(frozen=True)
class Solved:
    record: Record
    preferences: PreferenceGraph | AgentGraphs
    report: str


class Solve:
    """`outcome` is None until the solve has ended."""

    def __init__(self, form: Form) -> None:
        self.time_limit = time_limit(form)
        self.progress = _first_step("Reading the preferences…")
        self.outcome: Solved | InputError | None = None
        self.stop = threading.Event()
        self._started: float | None = None
        # A daemon, since reading a large file cannot be stopped and Ctrl-C should not wait for it.
        self.thread = threading.Thread(target=self._run, args=(form,), daemon=True)
        self.thread.start()

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def _run(self, form: Form) -> None:
        try:
            self.outcome = self._solve(form)
        except InputError as error:
            self.outcome = error
        except MemoryError:
            self.outcome = InputError("out of memory; try fewer items or people")
        except Exception as error:
            # The page would otherwise wait for ever.
            self.outcome = InputError(f"a fault in fairposet: {error!r}; please report it")
            raise

    def _solve(self, form: Form) -> Solved:
        preferences = read_preferences(form)
        options = solving_options(form, preferences)
        self.progress = _first_step("Looking for a first division…")
        self._started = time.monotonic()
        record = solve(preferences, **options, progress=self._note, stop=self.stop)
        self.progress = "Writing the report…"
        return Solved(record, preferences, report_fragment(record, preferences))

    def _note(self, progress: Progress) -> None:
        self.progress = (
            f"The best division so far has dissatisfaction {number(progress.value)}. "
            f"None can go below {number(progress.lower_bound)}. Still searching…"
        )


def _first_step(doing: str) -> str:
    if cache.is_ready_or_start():
        return doing
    return f"{doing} The solver is being prepared for this computer, which happens once."


class Solves:
    """Used from the event loop only, so it needs no lock."""

    def __init__(self) -> None:
        self._by_token: dict[str, Solve] = {}

    def start(self, form: Form) -> str:
        """The new solve's token, which nobody else can guess."""
        ended = [token for token, known in self._by_token.items() if known.outcome is not None]
        if len(self._by_token) - len(ended) >= limits.RUNNING_SOLVES:
            raise HTTPException(
                429,
                f"{limits.RUNNING_SOLVES} divisions are being worked out already, perhaps in "
                "other tabs. Stop one, or wait for it.",
            )
        token = secrets.token_urlsafe()
        self._by_token[token] = Solve(form)
        for oldest in ended[: max(0, len(self._by_token) - limits.KEPT_RESULTS)]:
            del self._by_token[oldest]
        return token

    def find(self, token: str) -> Solve:
        if token not in self._by_token:
            raise HTTPException(404, "This result is no longer kept. Choose Divide again.")
        return self._by_token[token]

    def stop_all(self) -> None:
        for known in self._by_token.values():
            known.stop.set()
            known.thread.join(_STOPPING_SECONDS)
