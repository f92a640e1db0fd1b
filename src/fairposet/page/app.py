"""The routes behind the page."""

import asyncio
import json
import mimetypes
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from fairposet.common.errors import InputError
from fairposet.native import waiting
from fairposet.page import limits
from fairposet.page.board import allocation_of
from fairposet.page.controls import COLUMN_ROLES, IDS, PLACED, READING, SOLVING, describe
from fairposet.page.form import TOO_LARGE, Form, receive_form
from fairposet.page.guard import OwnPageOnly
from fairposet.page.options import ballot_page
from fairposet.page.people import say_back
from fairposet.page.preview import preview
from fairposet.page.reopening import reopen
from fairposet.page.rule_rows import FOR_EVERYONE
from fairposet.page.solved import Solved, score_proposal
from fairposet.page.solves import Solve, Solves
from fairposet.page.sorting import sort_files
from fairposet.question.aims import DEFAULT_WITHIN
from fairposet.question.rules.table import KINDS
from fairposet.report.page import report_css, report_script
from fairposet.solver.parameters import DEFAULT_TIME_LIMIT

_DOWNLOADS = {
    "html": "Report",
    "xlsx": "Workbook",
    "csv": "Table",
    "svg": "Diagram",
    "dot": "Graphviz",
    "json": "Data",
}


def page_html() -> str:
    loader = PackageLoader("fairposet.page")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template("page.html").render(
        reading=READING,
        column_roles=COLUMN_ROLES,
        ids=IDS,
        placed=PLACED,
        solving=SOLVING,
        kinds=KINDS,
        for_everyone=FOR_EVERYONE,
        downloads=_DOWNLOADS,
        limits=limits,
        usual_seconds=DEFAULT_TIME_LIMIT,
        usual_within=DEFAULT_WITHIN,
        too_large=TOO_LARGE,
    )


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
            _answering("/read", preview),
            _answering("/people", say_back),
            _answering("/sort", sort_files),
            Route("/ballot", _ballot, methods=["POST"]),
            Route("/questions", _open, methods=["POST"]),
            Route("/solves", _start, methods=["POST"]),
            Route("/solves/{token}", _state),
            Route("/solves/{token}/stop", _stop, methods=["POST"]),
            Route("/solves/{token}/division.{kind}", _download),
            Route("/solves/{token}/holdings", _holdings),
            Route("/solves/{token}/adjustment", _adjust, methods=["POST"]),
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
    yield
    app.state.solves.stop_all()


def _fixed(path: str, content: str, media_type: str) -> Route:
    return Route(path, lambda _: Response(content, media_type=media_type))


def _answering(path: str, answer: Callable[[Form], object]) -> Route:
    async def endpoint(request: Request) -> Response:
        return _json(await _in_turn(request, partial(answer, await receive_form(request))))

    return Route(path, endpoint, methods=["POST"])


def _json(content: object, status: int = 200) -> Response:
    """In ASCII, since a name from a JSON file may hold what UTF-8 cannot."""
    return Response(json.dumps(content), status, media_type="application/json")


def _attachment(content: bytes, name: str) -> Response:
    saved_as = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=saved_as)


async def _ballot(request: Request) -> Response:
    page = await _in_turn(request, partial(ballot_page, await receive_form(request)))
    return _attachment(page, "rank.html")


async def _open(request: Request) -> Response:
    form, solved = await _in_turn(request, partial(reopen, await receive_form(request)))
    if isinstance(solved, str):
        return _json({"form": form, "refuted": solved})
    address = f"solves/{request.app.state.solves.start(solved)}"
    return _json({"form": form, "address": address, **solved.shown})


async def _start(request: Request) -> Response:
    token = request.app.state.solves.start(await receive_form(request))
    return _json({"address": f"solves/{token}"}, 202)


async def _state(request: Request) -> Response:
    solve = _find(request)
    if solve.outcome is not None:
        return _json({"finished": True, **_solved(request).shown})
    timing = {"seconds": solve.seconds, "time_limit": solve.time_limit}
    return _json({"finished": False, "progress": solve.progress, **timing})


async def _stop(request: Request) -> Response:
    _find(request).stop.set()
    return await _state(request)


async def _download(request: Request) -> Response:
    solved, kind = _solved(request), request.path_params["kind"]
    content = await _in_turn(request, partial(solved.output, kind))
    return _attachment(content, f"division.{kind}")


async def _holdings(request: Request) -> Response:
    return _json(_solved(request).holdings())


async def _adjust(request: Request) -> Response:
    """From here on, the solve's downloads hold this division."""
    form, solve, solved = await receive_form(request), _find(request), _solved(request)
    allocation = allocation_of(solved.original, form.text("owners"))
    solved = await _in_turn(request, partial(Solved, solved.original, allocation))
    solve.outcome = solved
    return _json(solved.shown)


async def _compare(request: Request) -> Response:
    score = partial(score_proposal, await receive_form(request), _solved(request))
    return _json(await _in_turn(request, score))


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
    """Off the event loop, which must stay free for progress and for Stop.

    The work is dropped once the page no longer waits for it.
    """
    unwanted = threading.Event()

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        unwanted.set()

    def while_wanted() -> Answer:
        try:
            with waiting.abandoned_on(unwanted):
                waiting.check_abandoned()
                return work()
        except waiting.StoppedError:
            raise HTTPException(409, "Stopped.") from None

    watcher = asyncio.create_task(watch())
    try:
        async with request.app.state.turns:
            return await asyncio.to_thread(while_wanted)
    finally:
        watcher.cancel()


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _json({"error": {"message": error.detail}}, error.status_code)
    assert isinstance(error, InputError)
    return _json({"error": describe(error)}, 422)
