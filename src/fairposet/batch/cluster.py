"""Workers on a Dask cluster. Each task carries its file, so no file system is shared."""

import logging
import pkgutil
import threading
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from fairposet.batch.cases import Case
from fairposet.batch.pool import POLL_SECONDS, Workers
from fairposet.batch.rows import Key
from fairposet.batch.work import Outcome, Remark, solve_case
from fairposet.common.errors import InputError, missing_extra
from fairposet.common.notices import printable
from fairposet.solver.state import Progress

try:
    import distributed
except ImportError:
    raise missing_extra("--scheduler", "cluster") from None

_CONNECT_SECONDS = 10
# A queue at each worker hides the round trip; a short one keeps few files in memory.
_TASKS_PER_THREAD = 2

_log = logging.getLogger("fairposet")


class Cluster(Workers):
    """Dask moves a lost worker's tasks to the others. Nothing is heard of a task until it ends."""

    def __init__(self, stack: ExitStack, address: str, threads: int) -> None:
        super().__init__()
        self._address, self._threads = printable(address), threads
        # Dask logs tracebacks for what we report in one line.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise InputError(
                f"no Dask scheduler answers at {self._address}; give the address that "
                "'dask scheduler' prints, such as tcp://HOST:8786"
            ) from None
        self._client = client
        stack.callback(self._close)
        # A missing fairposet is better said once now than by every task later.
        with self._explaining_failures():
            needed = f"{solve_case.__module__}:{solve_case.__name__}"
            for answer in client.run(pkgutil.resolve_name, needed, on_error="return").values():
                if isinstance(answer, ImportError):
                    raise answer

    def _close(self) -> None:
        with suppress(OSError):
            self._client.close()

    def _capacity(self) -> int:
        """Workers come and go while a batch runs."""
        with self._explaining_failures():
            if self._client.status != "running":
                raise ConnectionError
            count = sum(self._client.nthreads().values())
        if not count:
            _log.info("The cluster has no workers; waiting for one.")
        return _TASKS_PER_THREAD * (count or 1)

    def _submit(self, case: Case) -> Any:
        name = f"fairposet-{uuid.uuid4().hex}"
        with self._explaining_failures(), warnings.catch_warnings():
            # Dask would have large files scattered instead, but those are lost with their worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(_solve_while_wanted, name, case, self._threads, key=name)

    def _outcome(self, future: Any, key: Key) -> Outcome | None:
        outcome, remarks = None, list[Remark]()
        with self._explaining_failures(), suppress(distributed.KilledWorker):
            outcome, remarks = future.result()
        for remark in remarks:
            remark.show(key)
        return outcome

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
        while not stop.wait(POLL_SECONDS):
            if (task := tasks.get(name)) is None or task.state == "cancelled":
                stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        told: list[Remark | Progress] = []
        outcome = solve_case(case, threads, told.append, stop)
        if stop.is_set():
            # Should the task be wanted again after all, it gets its full time.
            raise distributed.Reschedule
        return outcome, [remark for remark in told if isinstance(remark, Remark)]
    finally:
        stop.set()
