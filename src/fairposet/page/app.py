"""The routes behind the served page: its files, and the engine's calls in threads of their own."""

import asyncio
import json
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext, suppress

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from fairposet.common.errors import InputError
from fairposet.native import waiting
from fairposet.page import engine, limits
from fairposet.page.assets import page_html, static_files
from fairposet.page.guard import OwnPageOnly

_JSON = "application/json"
_TICK_SECONDS = 0.5
_STOPPING_SECONDS = 2
_PREPARING = " The solver is being prepared for this computer, which happens once."


class _Job:
    """One call. It stops when the page says so, or no longer listens."""

    def __init__(self, name: str, payload: str) -> None:
        self.name, self.stop = name, threading.Event()
        self._loop, self._ended = asyncio.get_running_loop(), asyncio.Event()
        self._progress = self._answer = ""
        self._told = time.monotonic()
        # A daemon, so that Ctrl-C never waits for a library that is busy with a large file.
        self.thread = threading.Thread(target=self._run, args=(payload,), daemon=True)

    def _run(self, payload: str) -> None:
        self._answer = engine.call(self.name, payload, self._note, self.stop)
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._ended.set)

    def _note(self, progress: str) -> None:
        self._progress, self._told = progress, time.monotonic()

    async def lines(self) -> AsyncIterator[str]:
        self.thread.start()
        while not self._ended.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(self._ended.wait(), _TICK_SECONDS)
            if self._progress:
                progress = json.loads(self._progress)
                progress["text"] += _PREPARING * waiting.is_waiting()
                if "seconds" in progress:
                    progress["seconds"] += time.monotonic() - self._told
                yield json.dumps({"progress": progress}) + "\n"
        yield f'{{"answer": {self._answer}}}\n'


def make_app() -> ASGIApp:
    files = [_fixed(f"/static/{name}", *asset) for name, asset in static_files().items()]
    routes = [
        _fixed("/", page_html().encode(), "text/html"),
        *files,
        Route("/call/{name}/{job}", _call, methods=["POST"]),
        Route("/stop/{job}", _stop, methods=["POST"]),
    ]
    return OwnPageOnly(Starlette(routes=routes, lifespan=_lifespan))


@asynccontextmanager
async def _lifespan(app: Starlette) -> AsyncIterator[None]:
    app.state.jobs = jobs = dict[str, _Job]()
    app.state.turns = asyncio.Semaphore(limits.BUSY_CALLS)
    yield
    for job in jobs.values():
        job.stop.set()
    for job in jobs.values():
        if job.thread.is_alive():
            job.thread.join(_STOPPING_SECONDS)


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    return Route(path, lambda _: Response(content, media_type=media_type))


def _refuse(error: InputError, status: int) -> Response:
    return Response(engine.refusal(error), status, media_type=_JSON)


async def _call(request: Request) -> Response:
    """Lines of JSON: any number with `progress`, and last one with the `answer`."""
    jobs: dict[str, _Job] = request.app.state.jobs
    name, token = request.path_params["name"], request.path_params["job"]
    if request.headers.get("content-type") != _JSON:
        return _refuse(InputError("Send the call as JSON."), 415)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.CALL_BYTES:
                return _refuse(limits.too_many_bytes(), 413)
    except ClientDisconnect:
        return Response(status_code=400)
    for ended in [key for key, job in jobs.items() if job.stop.is_set()]:
        if not jobs[ended].thread.is_alive():
            del jobs[ended]
    solving = sum(job.name == "divide" and not job.stop.is_set() for job in jobs.values())
    if name == "divide" and solving >= limits.RUNNING_SOLVES:
        message = "Other tabs are working out divisions already. Stop one, or wait for it."
        return _refuse(InputError(message), 429)
    job = _Job(name, body.decode(errors="replace"))

    async def lines() -> AsyncIterator[str]:
        try:
            async with nullcontext() if name == "divide" else request.app.state.turns:
                async for line in job.lines():
                    yield line
        finally:
            job.stop.set()

    jobs[token] = job
    return StreamingResponse(lines(), media_type="application/x-ndjson")


async def _stop(request: Request) -> Response:
    if job := request.app.state.jobs.get(request.path_params["job"]):
        job.stop.set()
    return Response(status_code=204)
