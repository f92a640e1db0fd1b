"""Solves that run in the background, and the last few results, in memory only."""

import secrets
import threading
import time

from starlette.exceptions import HTTPException

from fairposet.api import answered
from fairposet.common.errors import InputError
from fairposet.common.words import number
from fairposet.native import waiting
from fairposet.page import limits
from fairposet.page.form import Form
from fairposet.page.options import asked_on, time_limit
from fairposet.page.reading import read_parts
from fairposet.page.solved import Solved
from fairposet.solver.parameters import checked_parameters
from fairposet.solver.state import Progress

_STOPPING_SECONDS = 2


class Solve:
    """`outcome` is None until the solve has ended."""

    def __init__(self, question: Form | Solved) -> None:
        self.outcome: Solved | InputError | None = None
        self.stop = threading.Event()
        self._doing = "Reading the preferences…"
        self._started: float | None = None
        self._thread = None
        if isinstance(question, Solved):
            self.outcome = question
        else:
            self.time_limit = time_limit(question)
            # A daemon, so that Ctrl-C never waits for a library that is busy with a large file.
            self._thread = threading.Thread(target=self._run, args=(question,), daemon=True)
            self._thread.start()

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    @property
    def progress(self) -> str:
        if waiting.is_waiting():
            return (
                f"{self._doing} The solver is being prepared for this computer, which happens once."
            )
        return self._doing

    def end(self) -> None:
        self.stop.set()
        if self._thread:
            self._thread.join(_STOPPING_SECONDS)

    def _run(self, form: Form) -> None:
        try:
            self.outcome = self._solve(form)
        except InputError as error:
            self.outcome = error
        except waiting.StoppedError:
            self.outcome = InputError("Stopped while reading, so there is no division to show.")
        except MemoryError:
            self.outcome = InputError("out of memory; try fewer items or people")
        except Exception as error:
            # The page would otherwise wait for ever.
            self.outcome = InputError(f"a fault in fairposet: {error!r}; please report it")
            raise

    def _solve(self, form: Form) -> Solved:
        with waiting.abandoned_on(self.stop):
            asked = asked_on(form, read_parts(form))
        parameters = checked_parameters(form.text("method") or "auto", self.time_limit)
        self._doing = "Looking for a first division…"
        self._started = time.monotonic()
        result = answered(asked, parameters, self._note, self.stop)
        self._doing = "Writing the report…"
        return Solved(result)

    def _note(self, progress: Progress) -> None:
        self._doing = (
            f"The best division so far has dissatisfaction {number(progress.value)}. "
            f"None can go below {number(progress.lower_bound)}. Still searching…"
        )


class Solves:
    """Used from the event loop only, so it needs no lock."""

    def __init__(self) -> None:
        self._by_token: dict[str, Solve] = {}

    def start(self, question: Form | Solved) -> str:
        """The token, which nobody else can guess, of a new solve or a reopened result."""
        ended = [token for token, known in self._by_token.items() if known.outcome is not None]
        if isinstance(question, Form) and len(self._by_token) - len(ended) >= limits.RUNNING_SOLVES:
            raise HTTPException(
                429,
                f"{limits.RUNNING_SOLVES} divisions are being worked out already, perhaps in "
                "other tabs. Stop one, or wait for it.",
            )
        token = secrets.token_urlsafe()
        self._by_token[token] = Solve(question)
        for oldest in ended[: max(0, len(self._by_token) - limits.KEPT_RESULTS)]:
            del self._by_token[oldest]
        return token

    def find(self, token: str) -> Solve:
        if token not in self._by_token:
            raise HTTPException(404, "This result is no longer kept. Choose Divide again.")
        # The result that was used last is kept longest.
        self._by_token[token] = self._by_token.pop(token)
        return self._by_token[token]

    def stop_all(self) -> None:
        for known in self._by_token.values():
            known.end()
