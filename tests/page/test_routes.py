import mimetypes
import re
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from fairposet.page import limits, server
from tests.batch.support import EASY, LASTING_AGENTS, lasting_text, wait_for
from tests.page.calling import file, imported, typed


@pytest.fixture(scope="module")
def lasting():
    question = imported(typed("things", lasting_text()), typed("people", str(LASTING_AGENTS)))
    return {"question": question | {"terms": {"time_limit": "600"}}}


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/").status_code == 200
    assert client.get("/", headers=headers).status_code == 403
    assert client.post("call/review/1", headers=headers).status_code == 403


def test_no_request_names_a_file_to_read(client, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("gold > silver")
    for source in (typed("things", str(secret)), file(str(secret), "lamp")):
        assert len(imported(source)["things"]) == 1
    assert client.get("static/%2e%2e/app.py").status_code == 404


def test_static_files_have_fixed_types_whatever_the_system_says(client, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/plain", None))
    kinds = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
    for name in re.findall(r'"(static/[^"]+)"', client.get("/").text):
        headers = client.get(name).headers
        assert headers["content-type"].split(";")[0] == kinds[name.rpartition(".")[2]]
        assert headers["cache-control"] == "no-store"


def test_an_oversized_or_damaged_call_is_refused(client, monkeypatch):
    monkeypatch.setattr(limits, "CALL_BYTES", 1000)
    assert client.post("call/review/1", json="a" * 1001).status_code == 413
    assert client.post("call/review/2", content=b"{}").status_code == 415
    assert "error" in client.post("call/review/3", json={}).json()["answer"]


def test_a_solve_past_the_limit_waits_until_nobody_listens(client, monkeypatch, lasting):
    monkeypatch.setattr(limits, "RUNNING_SOLVES", 1)
    with client.stream("POST", "call/divide/1", json=lasting):
        assert client.post("call/divide/2", json=lasting).status_code == 429
    easy = {"question": imported(typed("things", EASY), typed("people", "2"))}
    wait_for(lambda: client.post("call/divide/3", json=easy).is_success)


def test_the_command_listens_on_loopback_until_ctrl_c(command, lasting):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "serve", "--port", "0"], **pipes) as process:
        try:
            address = process.stdout.readline().split()[-1]
            url = f"{address}call/divide/1"
            with httpx.stream("POST", url, json=lasting, trust_env=False, timeout=120) as running:
                assert running.is_success
            sockets = psutil.Process(process.pid).net_connections()
            listening = [socket.laddr for socket in sockets if socket.status == "LISTEN"]
            assert listening == [("127.0.0.1", urlsplit(address).port)]
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate()[1]
            assert process.returncode == 130
        finally:
            process.kill()


def test_a_taken_port_is_an_error_only_if_it_was_asked_for(cli, monkeypatch):
    with server.listen(0) as taken:
        port = taken.getsockname()[1]
        run = cli("serve", "--port", port)
        assert (run.returncode, "another --port" in run.stderr) == (2, True)
        monkeypatch.setattr(server, "_USUAL_PORT", port)
        with server.listen(None) as other:
            assert other.getsockname()[1] != port


def test_a_missing_extra_gives_the_install_command(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    monkeypatch.delitem(sys.modules, "fairposet.page.server")
    monkeypatch.delattr("fairposet.page.server")
    run = cli("serve", "--port", 0)
    assert (run.returncode, 'pip install ".[web]"' in run.stderr) == (2, True)
