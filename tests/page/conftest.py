import threading

import httpx
import pytest

pytest.importorskip("starlette")
pytest.importorskip("uvicorn")

from fairposet.page import server


@pytest.fixture
def address():
    """A server of the test's own, in this process so that its limits can be lowered."""
    with server.listen(0) as listener:
        running = server.make_server()
        thread = threading.Thread(target=running.run, args=([listener],))
        address = server.address(listener)
        thread.start()
        yield address
        running.should_exit = True
        thread.join()


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
        yield client
