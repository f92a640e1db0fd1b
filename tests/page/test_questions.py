"""Saved questions, dropped files and moves by hand, through the routes."""

import base64
import json
import threading
from decimal import Decimal

import pytest

import fairposet
from fairposet.native import waiting
from fairposet.page import solves
from fairposet.question.parts import SourceFile
from fairposet.reading.reader import read_files
from fairposet.report.outputs import render
from fairposet.report.sample import sample_lines
from tests.batch.support import EASY
from tests.page.requesting import ending, send, solved, start

FILES = {
    "ann": "Ann: piano > sofa > lamp\n",
    "ann-again": "Ann: lamp > sofa > piano\n",
    "bo": "Bo: sofa > piano > lamp\n",
    "other-poll": "Cy: red > green\n",
    "inventory": "Item,Appraisal\npiano,$900\nsofa,$300\nlamp,\n",
    "plain-inventory": "Item,Amount\npiano,3\nsofa,2\nlamp,1\n",
    "order": "piano > sofa > lamp\n",
    "staff": "Ann\nBo\nCy\n",
}
TABLE = "Thing,State,Size,Qty,Price\nchair,ok,2,2,$40\ndesk,mint,3,1,$90.125\nrug,worn,9,1,$5\n"


def fields_of(form):
    """What the page sends for a form that the server has filled in."""
    fields = dict(form["fields"])
    for name, source in form["sources"].items():
        files = [
            (file["name"], base64.b64decode(file["base64"])) for file in source.get("files", [])
        ]
        fields[name] = files or source["text"]
    fields |= {"column": list(form["roles"]), "role": list(form["roles"].values())}
    graded = [(column, word) for column, words in form["grades"].items() for word in words]
    fields |= {"grade_column": [one for one, _ in graded], "grade_word": [one for _, one in graded]}
    for part in ("name", "like", "value"):
        fields[f"add_{part}"] = [item[part] for item in form["added"]]
    for part in ("kind", "agent", "count"):
        fields[f"rule_{part}"] = [rule[part] for rule in form["rules"]]
    return fields | {"rule_item": ["\n".join(rule["items"]) for rule in form["rules"]]}


def result_at(client, solve):
    return client.get(f"{solve}/division.json").json() | {"statistics": None}


def reopened(client, content):
    return send(client, "questions", question=("q.fairposet", content))


@pytest.mark.parametrize(
    "fields",
    [
        {"agents": "3", "objective": "sum", "seed": 5, "minimal": "yes", "at_most": "9"},
        {"agents": "Lee, Ann\nRay, Bo", "title": "T", "note": "one\ntwo", "max_items": 3},
        {"weights": "piano,1.1250\ncar,2", "values": "piano,12.50 €\nsofa,3 €", "within": "2.5"},
        {"weights": "piano;1,5", "decimal": "comma", "exact_names": "yes"},
        {"add_name": ["vase", "mop"], "add_like": ["car", ""], "add_value": ["$7", ""]},
        {
            "rule_kind": ["give", "apart", "shares", "max_items"],
            "rule_agent": ["Ann", "", "Bo", "Cy"],
            "rule_item": ["car", "piano\nbike", "", ""],
            "rule_count": ["", "", "2", "1"],
            "max_items": 2,
        },
        {
            "preferences": [(f"{name}.txt", FILES[name].encode()) for name in ("ann", "bo")],
            "agents": "",
        },
        {"preferences": ("i.csv", FILES["inventory"].encode("utf-16")), "values_column": "none"},
        {
            "preferences": ("things.csv", TABLE.encode()),
            "column": ["Thing", "State", "Size"],
            "role": ["name", "maximize", "minimize"],
            "grade_column": ["State"] * 3,
            "grade_word": ["worn", "ok", "mint"],
            "quantity": "Qty",
            "values_column": "Price",
            "decimal": "point",
        },
    ],
)
def test_a_reopened_question_fills_the_form_that_asks_it_again(client, fields):
    solve = solved(client, **fields)
    first = result_at(client, solve)
    opened = reopened(client, client.get(f"{solve}/division.fairposet").content).json()
    assert result_at(client, opened["address"]) == first
    assert result_at(client, solved(client, **fields_of(opened["form"]))) == first


@pytest.mark.parametrize("is_personal", [False, True])
def test_a_question_that_a_program_saved_can_be_asked_again(client, is_personal):
    graph = fairposet.PreferenceGraph([("a > b", "c, d"), ("e", "c, d")], items=["f"])
    preferences = (
        {"Ann": graph, "Bo": fairposet.PreferenceGraph([("f", "e")])} if is_personal else graph
    )
    rules = {"max_items": {"Ann": None, None: 1}, "weights": {"f": Decimal("1.125")}}
    result = fairposet.solve(preferences, ["Ann", "Bo"], time_limit=None, **rules)
    form = reopened(client, render("fairposet", result)).json()["form"]
    again = fairposet.Result.from_dict(result_at(client, solved(client, **fields_of(form))))
    assert (again.value, again.item_count, again.rules.max_items) == (result.value, 4, {"Bo": 1})


def test_a_damaged_question_is_refused_and_a_false_one_is_not_shown(client):
    content = client.get(f"{solved(client)}/division.fairposet").content
    error = reopened(client, content[:-40]).json()["error"]
    assert (error["field"], "q.fairposet" in error["message"]) == ("question", True)
    forged = json.loads(content)
    forged["result"]["value"] = 0
    opened = reopened(client, json.dumps(forged).encode()).json()
    assert ("report" in opened, "does not pass" in opened["refuted"]) == (False, True)
    assert opened["form"]["sources"]["preferences"] == {"text": EASY}


@pytest.mark.parametrize(
    ("held", "added", "expected"),
    [
        ("", "inventory ann bo", {"preferences": "ann bo", "values": "inventory"}),
        ("inventory", "ann", {"preferences": "ann", "values": "inventory"}),
        ("ann bo", "inventory", {"preferences": "ann bo", "values": "inventory"}),
        ("plain-inventory", "ann", {"preferences": "ann", "values": "plain-inventory"}),
        ("ann", "bo", {"preferences": "ann bo"}),
        ("ann bo", "ann-again", {"preferences": "bo ann-again"}),
        ("ann bo", "other-poll", {"preferences": "other-poll"}),
        ("order", "ann bo", {"preferences": "ann bo"}),
        ("inventory", "order", {"preferences": "order"}),
        ("order", "inventory", {"preferences": "inventory"}),
        ("", "staff order", {"preferences": "order", "people": "staff"}),
        ("", "staff inventory", {"preferences": "inventory", "people": "staff"}),
    ],
)
def test_dropped_files_find_their_boxes(client, held, added, expected):
    def files(names):
        return [(name, FILES[name].encode()) for name in names.split()]

    names = f"{held} {added}".split()
    places = send(client, "sort", held=files(held), added=files(added)).json()
    assert {
        box: " ".join(names[index] for index in (place if isinstance(place, list) else [place]))
        for box, place in places.items()
    } == expected


def test_a_division_by_hand_is_called_optimal_only_if_it_is(client):
    solve = solved(client, agents="Ann, Bo")
    items = [item["name"] for item in client.get(solve).json()["board"]["items"]]

    def status_when_ann_has(*hers):
        owners = ",".join("0" if item in hers else "1" for item in items)
        figures = send(client, f"{solve}/adjustment", owners=owners).json()["figures"]
        result = result_at(client, solve)
        assert set(result["agents"][0]["items"]) == set(hers)
        assert figures["is_optimal"] == (result["status"] == "optimal")
        return result["status"]

    assert status_when_ann_has("piano", "bike") == status_when_ann_has("car", "sofa") == "optimal"
    assert status_when_ann_has("piano", "car") == "feasible"
    for owners in ("0,1", "0,1,2,0", "0,1,x,0"):
        assert send(client, f"{solve}/adjustment", owners=owners).status_code == 422


@pytest.mark.parametrize("kind", ["fairposet", "json", "csv"])
def test_an_earlier_division_is_kept_from_any_of_its_files(client, kind):
    earlier = solved(client, seed=1)
    keep = (f"earlier.{kind}", client.get(f"{earlier}/division.{kind}").content)
    for seed in range(2, 5):
        again = result_at(client, solved(client, seed=seed, keep=keep))
        assert (again["agents"], again["moved"]) == (result_at(client, earlier)["agents"], [])


def test_notices_about_values_and_weights_are_shown(client):
    fields = {"weights": "item,weight\npiano,2\ncar,3\nsofa,4\nTotal,9"}
    previewed = send(client, "read", preferences=EASY, **fields).json()["notes"]
    assert any("Total" in note["message"] for note in previewed)
    assert client.get(solved(client, **fields)).json()["notes"] == previewed


def test_stop_interrupts_the_reading(client, monkeypatch):
    is_reading = threading.Event()

    def read_for_ever(form):
        is_reading.set()
        while not threading.Event().wait(0.01):
            waiting.check_abandoned()

    monkeypatch.setattr(solves, "read_parts", read_for_ever)
    solve = start(client).json()["address"]
    assert is_reading.wait(60)
    client.post(f"{solve}/stop")
    assert "Stopped while reading" in ending(client, solve).json()["error"]["message"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a > b > c > d > e > f > g", ["a > b > c > d > …"]),
        ("a > b, c\nd", ["Compared with nothing: d", "a > b", "a > c"]),
        ("Ann: a > b\nBo: b > a", ["Ann: a > b", "Bo: b > a"]),
    ],
)
def test_the_sample_shows_true_chains(text, expected):
    assert (
        sorted(sample_lines(read_files([SourceFile("typed.txt", text.encode())]).preferences))
        == expected
    )
