"""Serving the page to this computer alone: its files, and each call in a thread of its own."""

import asyncio
import errno
import json
import os
import re
import socket
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext, suppress
from pathlib import PurePath
from weakref import WeakValueDictionary

from fairposet.common.errors import InputError, missing_extra
from fairposet.native import waiting
from fairposet.page import engine, limits
from fairposet.page.assets import MEDIA_TYPES, page_html, static_files

try:
    import uvicorn
    from starlette.applications import Starlette
    from starlette.datastructures import Headers
    from starlette.requests import ClientDisconnect, Request
    from starlette.responses import PlainTextResponse, Response, StreamingResponse
    from starlette.routing import Route
    from starlette.types import Receive, Scope, Send
except ImportError:
    raise missing_extra("fairposet serve", "web") from None

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8765
# Any port will do, since an SSH tunnel may change it. The name is what DNS rebinding cannot fake.
_LOOPBACK_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?", re.IGNORECASE)
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_RESPONSE_HEADERS = [
    ("Content-Security-Policy", _POLICY),
    ("Cache-Control", "no-store"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
]
_JSON = "application/json"
_TICK_SECONDS, _STOPPING_SECONDS = 0.5, 2
_PREPARING = " The solver is being prepared for this computer, which happens once."


def listen(port: int | None) -> socket.socket:
    """With no port, the usual one if it is free, and otherwise any."""
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        cause = os.strerror(error.errno or errno.EINVAL).lower()
        raise InputError(
            f"cannot listen on port {port}: {cause}; choose another --port, or leave it out"
        ) from None


def address(listener: socket.socket) -> str:
    return f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"


def make_server() -> uvicorn.Server:
    calls = _Calls()
    routes = [
        _fixed("/", page_html().encode(), "text/html"),
        Route("/call/{name}/{job}", calls.start, methods=["POST"]),
        Route("/stop/{job}", calls.stop, methods=["POST"]),
    ]
    for name, content in static_files().items():
        routes.append(_fixed(f"/static/{name}", content, MEDIA_TYPES[PurePath(name).suffix]))
    app = Starlette(routes=routes, lifespan=calls.lifespan)
    refusal = PlainTextResponse("Open the address that 'fairposet serve' printed.", 403)

    async def own_page_only(scope: Scope, receive: Receive, send: Send) -> None:
        is_allowed = scope["type"] == "lifespan" or _is_our_own(Headers(scope=scope))
        await (app if is_allowed else refusal)(scope, receive, send)

    config = uvicorn.Config(
        own_page_only,
        headers=_RESPONSE_HEADERS,
        log_level="error",
        lifespan="on",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=_STOPPING_SECONDS,
    )
    return uvicorn.Server(config)


def _is_our_own(headers: Headers) -> bool:
    host, origins = headers.get("host", ""), set(headers.getlist("origin"))
    return bool(_LOOPBACK_HOST.fullmatch(host)) and origins <= {f"http://{host}"}


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    return Route(path, lambda _: Response(content, media_type=media_type))


def _refuse(error: InputError, status: int) -> Response:
    return Response(engine.refusal(error), status, media_type=_JSON)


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

    async def lines(self, turns: asyncio.Semaphore) -> AsyncIterator[str]:
        """Lines of JSON: any number with `progress`, and last one with the `answer`."""
        try:
            async with nullcontext() if self.name == "divide" else turns:
                self.thread.start()
                while not self._ended.is_set():
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._ended.wait(), _TICK_SECONDS)
                    if self._progress:
                        yield json.dumps({"progress": self._progress_now()}) + "\n"
                yield f'{{"answer": {self._answer}}}\n'
        finally:
            self.stop.set()

    def _progress_now(self) -> object:
        progress = json.loads(self._progress)
        progress["text"] += _PREPARING * waiting.is_waiting()
        if "seconds" in progress:
            progress["seconds"] += time.monotonic() - self._told
        return progress


class _Calls:
    def __init__(self) -> None:
        # A job lasts as long as its thread or its response holds it.
        self._jobs = WeakValueDictionary[str, _Job]()
        self._turns = asyncio.Semaphore(limits.BUSY_CALLS)

    @asynccontextmanager
    async def lifespan(self, _: Starlette) -> AsyncIterator[None]:
        yield
        running = [job for job in self._jobs.values() if job.thread.is_alive()]
        for job in running:
            job.stop.set()
        for job in running:
            job.thread.join(_STOPPING_SECONDS)

    async def start(self, request: Request) -> Response:
        name = request.path_params["name"]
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
        solving = sum(job.name == name and not job.stop.is_set() for job in self._jobs.values())
        if name == "divide" and solving >= limits.RUNNING_SOLVES:
            message = "Other tabs are working out divisions already. Stop one, or wait for it."
            return _refuse(InputError(message), 429)
        job = self._jobs[request.path_params["job"]] = _Job(name, body.decode(errors="replace"))
        return StreamingResponse(job.lines(self._turns), media_type="application/x-ndjson")

    async def stop(self, request: Request) -> Response:
        if job := self._jobs.get(request.path_params["job"]):
            job.stop.set()
        return Response(status_code=204)
