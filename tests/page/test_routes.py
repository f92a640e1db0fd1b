import json
import re
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from fairposet.common.notices import Notice, option
from fairposet.page import limits, server
from fairposet.page.controls import COLUMN_ROLES, PLACED, READING, SOLVING, in_page_words
from fairposet.question.rules.table import KINDS
from fairposet.reading.options import CHOICES, OPTION_NAMES
from fairposet.report.outputs import OUTPUT_KINDS
from tests.batch.support import EASY, LASTING_AGENTS, lasting_text, wait_for
from tests.page.requesting import ending, send, solved, start


def test_the_page_gives_the_result_of_the_command_line(client, cli, tmp_path):
    (tmp_path / "in.txt").write_text(EASY)
    (tmp_path / "weights.csv").write_text("piano,2.5\n")
    flags = "--give Ann=car --forbid Bo=piano --objective leximin --max-items 2 --seed 4 --json"
    files = [tmp_path / "in.txt", "--weights", tmp_path / "weights.csv"]
    expected = json.loads(cli("solve", *files, "--agents", "Ann,Bo,Cy", *flags.split()).stdout)
    solve = solved(
        client,
        rule_agent=["ann", "Bo", ""],
        rule_kind=["give", "forbid", "give"],
        rule_item=["Car ", "piano", ""],
        weights="piano, 2.5",
        objective="leximin",
        max_items=2,
        seed=4,
    )
    download = client.get(f"{solve}/division.json")
    assert download.json() | {"statistics": 0} == expected | {"statistics": 0}
    (tmp_path / "result.json").write_bytes(download.content)
    assert cli("check", tmp_path / "in.txt", tmp_path / "result.json").returncode == 0


def test_personal_preferences_name_the_people(client):
    table = "agent,better,worse\nAnn,piano,car\nBo,car,piano\n"
    assert send(client, "read", preferences=table).json()["agents"] == ["Ann", "Bo"]
    result = client.get(solved(client, preferences=table, agents="") + "/division.json").json()
    assert {agent["name"]: agent["items"] for agent in result["agents"]} == {
        "Ann": ["piano"],
        "Bo": ["car"],
    }


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"preferences": " "}, "preferences", "Type a comparison"),
        ({"preferences": ("a.xlsx", b"PK\x03\x04 broken")}, "preferences", "a.xlsx"),
        ({"agents": ""}, "agents", "Name the people"),
        ({"agents": "Ann, Ann"}, "agents", "twice"),
        ({"time_limit": "601"}, "time_limit", "600"),
        ({"time_limit": "nan"}, "time_limit", "number"),
        ({"seed": "-1"}, "seed", "whole number"),
        ({"weights": "piano,1\ncar,heavy"}, "weights", "Line 2"),
        ({"rule_agent": "Ann", "rule_kind": "give", "rule_item": "pino"}, "rules", "'piano'"),
        ({"rule_agent": "Ann", "rule_kind": "give", "rule_item": ""}, "rules", "both"),
        ({"rule_agent": "Ann"}, "rules", "reload"),
        ({"rule_agent": "", "rule_kind": "apart", "rule_item": "car"}, "rules", "two or more"),
        (
            {
                "rule_agent": "",
                "rule_kind": "max_items",
                "rule_item": "",
                "rule_count": 2,
                "max_items": 3,
            },
            "rules",
            "3 already",
        ),
        ({"values": "pino,$5"}, "values", "'piano'"),
        ({"within": "much"}, "within", "number"),
        ({"add_name": "Piano"}, "add", "already"),
        ({"add_name": "vase", "add_like": "pino"}, "add", "'piano'"),
        ({"add_name": "", "add_value": "5"}, "add", "name"),
        ({"kept": "{"}, "keep", "reload"),
        ({"method": "two-agents"}, "method", "two"),
    ],
)
def test_an_error_names_its_control(client, fields, field, words):
    reply = start(client, **fields)
    if reply.is_success:
        reply = ending(client, reply.json()["address"])
    error = reply.json()["error"]
    assert (reply.status_code, error["field"]) == (422, field)
    assert words in error["message"]


def test_messages_name_controls_for_flags_but_leave_names_alone():
    message, named = in_page_words(
        Notice(
            f"'--missing drop' is blank; give {option('missing', 'drop')} or "
            f"{option('header', False)}"
        )
    )
    assert message == (
        "'--missing drop' is blank; give “Blank cells: Leave the item out” or “First row: Is data”"
    )
    assert list(named) == ["missing", "header"]


def test_every_control_that_a_message_can_name_is_on_the_page_once(client):
    ids = Counter(re.findall(r' id="([^"]+)"', client.get("/").text))
    message, named = in_page_words(
        Notice(", ".join(map(option, (*OPTION_NAMES, "items", *KINDS, *SOLVING))))
    )
    assert ("--" in message, set(named) - set(ids), max(ids.values())) == (False, set(), 1)


def test_every_reading_option_and_output_is_offered(client):
    assert {*READING, *PLACED, *COLUMN_ROLES} == {*OPTION_NAMES, "items"}
    assert all(set(READING[name].choices) - {""} == set(CHOICES[name]) for name in CHOICES)
    assert set(re.findall(r'data-kind="(\w+)"', client.get("/").text)) == set(OUTPUT_KINDS)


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
    assert client.post("solves", headers=headers).status_code == 403


def test_no_request_names_a_file_to_read(client, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("gold > silver")
    for preferences in (str(secret), (str(secret), b"lamp")):
        assert len(send(client, "read", preferences=preferences).json()["items"]) == 1
    assert client.get("static/%2e%2e/app.py").status_code == 404


def test_uploads_and_downloads_touch_no_temporary_file(client, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "does-not-exist"))
    solve = solved(client, preferences=("large.txt", f"# {'x' * 3_000_000}\n{EASY}".encode()))
    for kind in OUTPUT_KINDS:
        download = client.get(f"{solve}/division.{kind}")
        assert download.is_success
        assert download.headers["cache-control"] == "no-store"
        assert download.headers["content-disposition"].startswith("attachment")


def test_an_oversized_or_damaged_form_is_refused(client, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1000)
    assert start(client, preferences=("large.txt", b"a" * 1001)).status_code == 413
    assert client.post("solves", json={}).status_code == 415
    multipart = {"Content-Type": "multipart/form-data; boundary=b"}
    assert client.post("solves", content=b"damaged", headers=multipart).status_code == 400


def test_a_solve_past_the_limit_waits_for_a_stop(client, monkeypatch):
    monkeypatch.setattr(limits, "RUNNING_SOLVES", 1)
    solve = start(client, preferences=lasting_text(), agents=LASTING_AGENTS).json()["address"]
    assert start(client).status_code == 429
    assert client.get(f"{solve}/division.json").status_code == 409
    wait_for(lambda: client.get(solve).json()["seconds"])
    client.post(f"{solve}/stop")
    assert ending(client, solve).is_success
    assert solved(client) != solve


def test_only_the_last_results_are_kept(client, monkeypatch):
    monkeypatch.setattr(limits, "KEPT_RESULTS", 2)
    solves = [solved(client) for _ in range(3)]
    assert [client.get(solve).status_code for solve in solves] == [404, 200, 200]


def test_the_command_listens_on_loopback_until_ctrl_c(command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "serve", "--port", "0"], **pipes) as process:
        try:
            address = process.stdout.readline().split()[-1]
            with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                assert start(client, preferences=lasting_text(), agents=LASTING_AGENTS).is_success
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
