"""Workers on a Dask cluster. Each task carries its file, so no file system is shared."""

import logging
import pkgutil
import queue
import threading
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, Self

from fairposet.batch.cases import Case
from fairposet.batch.rows import Key
from fairposet.batch.work import BestSoFar, Outcome, Remark, lost, solve_case
from fairposet.common.errors import InputError, missing_extra
from fairposet.common.notices import printable

try:
    import distributed
except ImportError:
    raise missing_extra("--scheduler", "cluster") from None

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
# A queue at each worker hides the round trip; a short one keeps few files in memory.
_TASKS_PER_THREAD = 2

_log = logging.getLogger("fairposet")


class Cluster:
    """Dask itself moves the tasks of a lost worker to the others."""

    def __init__(self, address: str, threads: int) -> None:
        self._address = printable(address)
        self._threads = threads
        self._running: dict[Any, Key] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._cluster_threads: int | None = None
        # Dask logs tracebacks for what we report in one line.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(
                f"no Dask scheduler answers at {self._address}; give the address that "
                "'dask scheduler' prints, such as tcp://HOST:8786"
            ) from None

    def __enter__(self) -> Self:
        try:
            self._count_threads()
            with self._explaining_failures():
                self._require_installed()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._client.close()

    def capacity(self) -> int:
        return _TASKS_PER_THREAD * (self._cluster_threads or 1)

    def submit(self, case: Case) -> None:
        name = f"fairposet-{uuid.uuid4().hex}"
        with self._explaining_failures(), warnings.catch_warnings():
            # Dask would have large files scattered instead, but those are lost with their worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            task = self._client.submit(_solve_while_wanted, name, case, self._threads, key=name)
        self._running[task] = case.key
        task.add_done_callback(self._finished.put)

    def next_outcome(self) -> Outcome:
        task = None
        while task is None:
            with suppress(queue.Empty):
                task = self._finished.get(timeout=_POLL_SECONDS)
            self._count_threads()
        key = self._running.pop(task)
        with self._explaining_failures():
            try:
                reply: tuple[Outcome, list[Remark]] = task.result()
            except distributed.KilledWorker:
                return lost(key)
        outcome, remarks = reply
        for remark in remarks:
            remark.show(key)
        return outcome

    def best_so_far(self) -> dict[Key, BestSoFar]:
        """Nothing is heard of a task before it ends."""
        return {}

    def _require_installed(self) -> None:
        """Better said once now than by every task later."""
        needed = f"{solve_case.__module__}:{solve_case.__name__}"
        for answer in self._client.run(pkgutil.resolve_name, needed, on_error="return").values():
            if isinstance(answer, ImportError):
                raise answer

    def _count_threads(self) -> None:
        """Workers come and go while a batch runs."""
        with self._explaining_failures():
            if self._client.status != "running":
                raise ConnectionError
            count = sum(self._client.nthreads().values())
        if count == 0 and self._cluster_threads != 0:
            _log.info("The cluster has no workers; waiting for one.")
        self._cluster_threads = count

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise InputError(
                    f"lost the scheduler at {self._address}; run the batch again when it is back"
                ) from None
            # A case's own errors come back as rows, so this one would strike every case.
            raise InputError(
                f"the cluster at {self._address} cannot run fairposet ({printable(error)}); "
                "install this version of it on the scheduler and on every worker"
            ) from None


def _solve_while_wanted(name: str, case: Case, threads: int) -> tuple[Outcome, list[Remark]]:
    """Dask cannot interrupt a task, so the task looks whether its client has gone."""
    tasks = distributed.get_worker().state.tasks
    stop = threading.Event()

    def watch() -> None:
        while not stop.wait(_POLL_SECONDS):
            if (task := tasks.get(name)) is None or task.state == "cancelled":
                stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        told: list[Remark | BestSoFar] = []
        outcome = solve_case(case, threads, told.append, stop)
        if stop.is_set():
            # Should the task be wanted again after all, it gets its full time.
            raise distributed.Reschedule
        return outcome, [remark for remark in told if isinstance(remark, Remark)]
    finally:
        stop.set()
