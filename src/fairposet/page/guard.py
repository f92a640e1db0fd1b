"""Keeping other web sites away from the page, and the page away from them."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Any port will do, since an SSH tunnel may change it. The name is what DNS rebinding cannot fake.
_LOOPBACK_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?", re.IGNORECASE)
_RESPONSE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class OwnPageOnly:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        app = self._app
        if scope["type"] != "lifespan" and not _is_our_own(Headers(scope=scope)):
            app = PlainTextResponse("Open the address that 'fairposet serve' printed.", 403)
        await app(scope, receive, send_with_headers)


def _is_our_own(headers: Headers) -> bool:
    host = headers.get("host", "")
    origins = set(headers.getlist("origin"))
    return bool(_LOOPBACK_HOST.fullmatch(host)) and origins <= {f"http://{host}"}
