"""The routes behind the page."""

import asyncio
import mimetypes
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from fairposet.errors import InputError
from fairposet.native import cache
from fairposet.report import render, report_css, report_script
from fairposet.web import limits
from fairposet.web.controls import describe
from fairposet.web.form import receive_form
from fairposet.web.guard import OwnPageOnly
from fairposet.web.page import page_html
from fairposet.web.preview import preview
from fairposet.web.proposal import score_proposal
from fairposet.web.solves import Solve, Solved, Solves

Answer = TypeVar("Answer")


def make_app() -> ASGIApp:
    # The registry of Windows may call it plain text, which a browser will not run.
    mimetypes.add_type("text/javascript", ".js")
    app = Starlette(
        routes=[
            _fixed("/", page_html(), "text/html"),
            _fixed("/static/report.css", report_css(), "text/css"),
            _fixed("/static/report.js", report_script(), "text/javascript"),
            Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
            Route("/read", _read, methods=["POST"]),
            Route("/solves", _start, methods=["POST"]),
            Route("/solves/{token}", _state),
            Route("/solves/{token}/stop", _stop, methods=["POST"]),
            Route("/solves/{token}/division.{kind}", _download),
            Route("/solves/{token}/comparison", _compare, methods=["POST"]),
        ],
        exception_handlers={InputError: _refuse, HTTPException: _refuse},
        lifespan=_lifespan,
    )
    return OwnPageOnly(app)


@asynccontextmanager
async def _lifespan(app: Starlette) -> AsyncIterator[None]:
    app.state.solves = Solves()
    app.state.turns = asyncio.Semaphore(limits.BUSY_REQUESTS)
    # On a first run, the solver is compiled while the person is still typing.
    threading.Thread(target=cache.wait_until_ready, daemon=True).start()
    yield
    app.state.solves.stop_all()


def _fixed(path: str, content: str, media_type: str) -> Route:
    return Route(path, lambda _: Response(content, media_type=media_type))


async def _read(request: Request) -> Response:
    return JSONResponse(await _in_turn(request, partial(preview, await receive_form(request))))


async def _start(request: Request) -> Response:
    token = request.app.state.solves.start(await receive_form(request))
    return JSONResponse({"address": f"solves/{token}"}, 202)


async def _state(request: Request) -> Response:
    solve = _find(request)
    if solve.outcome is not None:
        return JSONResponse({"finished": True, "report": _solved(request).report})
    timing = {"seconds": solve.seconds, "time_limit": solve.time_limit}
    return JSONResponse({"finished": False, "progress": solve.progress, **timing})


async def _stop(request: Request) -> Response:
    _find(request).stop.set()
    return await _state(request)


async def _download(request: Request) -> Response:
    solved, kind = _solved(request), request.path_params["kind"]
    content = await _in_turn(request, partial(render, kind, solved.record, solved.preferences))
    saved_as = {"Content-Disposition": f'attachment; filename="division.{kind}"'}
    return Response(content, media_type="application/octet-stream", headers=saved_as)


async def _compare(request: Request) -> Response:
    score = partial(score_proposal, await receive_form(request), _solved(request))
    return JSONResponse({"comparison": await _in_turn(request, score)})


def _find(request: Request) -> Solve:
    solves: Solves = request.app.state.solves
    return solves.find(request.path_params["token"])


def _solved(request: Request) -> Solved:
    outcome = _find(request).outcome
    if outcome is None:
        raise HTTPException(409, "The division is still being worked out. Wait, or stop it.")
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


async def _in_turn(request: Request, work: Callable[[], Answer]) -> Answer:
    """Off the event loop, which must stay free for progress and for Stop."""
    async with request.app.state.turns:
        return await asyncio.to_thread(work)


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": {"message": error.detail}}, error.status_code)
    assert isinstance(error, InputError)
    return JSONResponse({"error": describe(error)}, 422)
