"""Naming the people, as they are typed, pasted and saved."""

import json

import pytest

from fairposet.question.people import doubtful_names, parse_agents

THREE = ["Ann", "Bo", "Zoë"]


@pytest.fixture
def solve(cli, tmp_path):
    (tmp_path / "items.txt").write_text("piano > sofa\ncar > bike\n")
    return lambda *flags: cli("solve", tmp_path / "items.txt", "--json", *flags)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Ann\nBo\nZoë",
        "\r\nAnn \r\n\r\n Bo\r\nZoë\r\n",
        'Name\n"Ann",\n"Bo",\n"Zoë",\n',
        "1. Ann\n2. Bo\n3. Zoë\n",
        "- Ann\r- Bo\r- Zoë\r",
        "Ann\tBo\tZoë\n",
        "Ann, Bo, Zoë\n",
    ],
)
def test_a_list_of_people_reads_the_same_however_it_was_saved(text, encoding, solve, tmp_path):
    (tmp_path / "people.txt").write_bytes(text.encode(encoding))
    result = json.loads(solve("--agents-file", tmp_path / "people.txt").stdout)
    assert [agent["name"] for agent in result["agents"]] == THREE


@pytest.mark.parametrize(
    ("text", "message"), [("\n\n", "there are no names"), ("Ann\nAnn\n", "named twice")]
)
def test_a_bad_list_is_refused(text, message, solve, tmp_path):
    (tmp_path / "people.txt").write_text(text)
    run = solve("--agents-file", tmp_path / "people.txt")
    assert (run.returncode, message in run.stderr) == (2, True)


def test_a_line_is_one_person_even_with_a_comma():
    assert parse_agents("Smith, Ann\nJones, Bo") == ["Smith, Ann", "Jones, Bo"]


@pytest.mark.parametrize("text", ["Ann, Bo and Zoë", "Ann, Bo, and Zoë", "Ann; Bo & Zoë"])
def test_a_sentence_of_names_is_queried(text, solve):
    assert doubtful_names(text) == THREE
    assert "write --agents 'Ann,Bo,Zoë'" in solve("--agents", text).stderr


@pytest.mark.parametrize("text", ["3", "Ann, Bo", "Andy, Sandra", "Ann and Bo\nZoë"])
def test_plain_names_are_not(text):
    assert doubtful_names(text) is None
