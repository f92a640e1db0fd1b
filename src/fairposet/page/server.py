"""Listening on the loopback address."""

import errno
import os
import socket

from fairposet.common.errors import InputError, missing_extra

try:
    import uvicorn

    from fairposet.page.app import make_app
except ImportError:
    raise missing_extra("fairposet serve", "web") from None

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8765
_GRACE_SECONDS = 2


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
    config = uvicorn.Config(
        make_app(),
        log_level="error",
        lifespan="on",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    return uvicorn.Server(config)
