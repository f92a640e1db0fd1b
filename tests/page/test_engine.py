"""The engine behind the page, called without a browser or a server."""

import base64
import json
import subprocess
import sys
from pathlib import Path

import pytest

import fairposet
from fairposet.common.notices import Notice, option
from fairposet.page import controls, limits
from fairposet.page.assets import page_html
from fairposet.question.rules.table import KINDS
from fairposet.reading.options import CHOICES, OPTION_NAMES
from fairposet.report.outputs import OUTPUT_KINDS
from tests.page.calling import call, file, imported, lists_in, names_in, offered, saved_as, typed

STORED = Path(__file__).parents[1] / "stored"
THINGS = "Canoe\nSofa\nSteinway upright piano\nTable, oak\nTelevision\nLot 7: vase"


@pytest.fixture(scope="module")
def attic():
    return imported(typed("things", THINGS), typed("people", "Ann, Bo, George Best"))


@pytest.fixture(scope="module")
def easy():
    return imported(typed("things", "piano > sofa\ncar > bike"), typed("people", "Ann, Bo, Cy"))


def edited(question, table, index, **cells):
    rows = [row | cells if at == index else row for at, row in enumerate(question[table])]
    return question | {table: rows}


def ruled(question, *rules):
    blank = {"person": "", "items": [], "count": ""}
    return question | {"rules": [blank | rule | {"id": 90 + at} for at, rule in enumerate(rules)]}


def test_the_engine_and_the_assets_need_no_web_framework():
    program = (
        "import sys; sys.modules.update(starlette=None, uvicorn=None)\n"
        "import fairposet.page.engine, fairposet.page.assets as assets; assets.page_html()"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_page_gives_the_result_of_the_command_line(easy, cli, tmp_path):
    (tmp_path / "in.txt").write_text("piano > sofa\ncar > bike\n")
    (tmp_path / "weights.csv").write_text("piano,2.5\n")
    flags = "--give Ann=car --forbid Bo=piano --objective leximin --max-items 2 --seed 4 --json"
    files = [tmp_path / "in.txt", "--weights", tmp_path / "weights.csv"]
    expected = json.loads(cli("solve", *files, "--agents", "Ann,Bo,Cy", *flags.split()).stdout)
    question = ruled(
        imported(file("w.csv", "piano,2.5", holds="weights"), question=easy),
        {"kind": "give", "person": "ann", "items": ["Car"]},
        {"kind": "forbid", "person": "Bo", "items": ["piano"]},
        {"kind": "max_items", "count": "2"},
    )
    content = saved_as("json", question | {"terms": {"objective": "leximin", "seed": "4"}})
    unshared = {"statistics": 0, "input": 0}
    assert json.loads(content) | unshared == expected | unshared
    (tmp_path / "result.json").write_bytes(content)
    assert cli("check", tmp_path / "in.txt", tmp_path / "result.json").returncode == 0


MAIL = "From: Ann <ann@example.org>\nTo: Sue\nSubject: Re: Sofa\nDate: 3 March 2025 10:15\n\n"
BOTH = {"Ann": "Sofa > Canoe"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann: sofa, canoe", BOTH),
        ("Ann: Sofa", {"Ann": "Sofa"}),
        ("Ann: 3, 1", BOTH),
        ("Ann: 3 1", BOTH),
        ("Ann\n1. Sofa\n2. Canoe", BOTH),
        ("Ann's list:\n- Sofa\n- Canoe", BOTH),
        ("Ann:\n3. Sofa\n1. Canoe", BOTH),
        ("Ann: Sofa and Canoe", BOTH),
        ("Ann: Sofa > Canoe\nSent from my iPhone", BOTH),
        ("Ann: Sofa > Television\n> Canoe", {"Ann": "Sofa > Television > Canoe"}),
        ("> Ann: Sofa > Canoe", BOTH),
        ("Hi Sue,\n\nSofa, Canoe\n\nLove,\nAnn", BOTH),
        ("Sofa, Canoe\nThanks, Ann x", BOTH),
        (f"{MAIL}Hello!\n\nHope you are well.\n\nMy choices:\nSofa\nCanoe\n\nBest\nA. Lee", BOTH),
        (f"{MAIL}3, 1\n\nOn 2 March, Sue <s@example.org> wrote:\n> 1. Canoe\n> 2. Sofa", BOTH),
        ("On Mon, 3 Mar 2025 at 10:15, Ann <a@example.org> wrote:\n> Sofa,\n> Canoe", BOTH),
        ("[03/03/2025, 10:15:02] Ann: 3, 1\n[03/03/2025, 10:16:40] Bo: will do", BOTH),
        ("3/3/25, 10:15 AM - Ann: Sofa, Canoe\n3/3/25, 11:00 AM - Bo: 1", BOTH | {"Bo": "Canoe"}),
        (f"{MAIL}Sofa, Canoe\n\nKind regards\nAnn Lee\nTel: 0123 456 789\nDesk: 4412", BOTH),
        (
            f"{MAIL}Sofa\r\nCanoe\r\n\r\nOn Mon, 3 Mar, Sue <s@example.org>\r\nwrote:\r\n> 1, 2",
            BOTH,
        ),
        (f"{MAIL}Sofa, Canoe\n\n-----Original Message-----\nFrom: Sue\n\n1. Canoe\n2. Sofa", BOTH),
        ("Ann: 1st choice: Sofa\n2nd choice: Canoe", BOTH),
        ("Ann - Sofa, Canoe", BOTH),
        ("Sofa, Canoe\n- Ann", BOTH),
        ("Ann  10:15 AM\nSofa, Canoe", BOTH),
        ("George Best: piano, Table, oak", {"George Best": "Steinway upright piano > Table, oak"}),
        ("Bo:\nLot 7: vase\nSofa", {"Bo": "Lot 7: vase > Sofa"}),
        (
            'Ann: Sofa > Canoe > Television = "Table,\noak" = "Lot 7: vase" = Steinway '
            "upright piano",
            BOTH,
        ),
    ],
)
def test_a_reply_gives_its_list_and_nothing_else(attic, text, expected):
    question = imported(typed("replies", text), question=attic)
    assert lists_in(question) == expected
    assert [names_in(question, table) for table in ("things", "people")] == [
        names_in(attic, table) for table in ("things", "people")
    ]


@pytest.mark.parametrize(
    ("text", "is_asked", "things"),
    [
        ("piano, $900\nphotos", False, {"piano": "$900", "photos": None}),
        ("piano, 900\nsofa, 300", True, {"piano": "900", "sofa": "300"}),
        ("vase, 50", False, {"vase": "50"}),
        ("Table, oak\nChair, pine", False, {"Table, oak": None, "Chair, pine": None}),
        ("piano, sofa, lamp", True, dict.fromkeys(["piano", "sofa", "lamp"])),
    ],
)
def test_a_typed_line_is_one_thing_or_a_question(text, is_asked, things):
    preview = offered(typed("things", text))
    assert {row["name"]: row.get("value") for row in preview["question"]["things"]} == things
    assert preview["is_plain"] != is_asked


def test_the_words_of_a_grid_are_ordered_and_may_forbid():
    grid = "Name,Mon,Tue,Wed\nAnn,Keen,Cannot,So-so\nBo,So-so,Keen,Keen\n"
    options = {"layout": "grid", "cannot": "Cannot"}
    source = file("shifts.csv", grid, options=options, roles=["person", *["columns"] * 3])
    assert not offered(source)["is_ready"]
    question = imported(source | {"scales": {"": ["Keen", "So-so"]}})
    assert lists_in(question) == {"Ann": "Mon > Wed", "Bo": "Tue = Wed > Mon"}
    assert json.loads(saved_as("json", question))["rules"]["forbid"] == [["Ann", "Tue"]]


@pytest.mark.parametrize("cells", [("1", "2"), ("1st choice", "2nd choice")])
def test_a_grid_of_ranks_has_no_words_to_order(cells):
    grid = "Name,piano,sofa\nAnn,{0},{1}\nBo,{1},{0}\n".format(*cells)
    question = imported(file("ranks.csv", grid, options={"layout": "grid", "best": "low"}))
    assert lists_in(question) == {"Ann": "piano > sofa", "Bo": "sofa > piano"}


def test_a_name_that_matches_nothing_is_a_question(attic):
    reply = typed("replies", "Ann: Sofa, hammock, Canoe")
    preview = offered(reply, question=attic)
    [doubt] = preview["doubts"]
    assert (preview["is_ready"], "'hammock'" in doubt["text"]) == (False, True)
    meant = {"new": "Sofa > hammock > Canoe", "ignore": "Sofa > Canoe"}
    for answer, expected in (meant | {"=Television": "Sofa > Television > Canoe"}).items():
        question = imported(reply, question=attic, answers={doubt["key"]: answer})
        assert lists_in(question) == {"Ann": expected}


def test_two_rows_of_an_inventory_are_not_proposed_as_one_thing(attic):
    inventory = file("inventory.csv", "Item,Value\nRed sofa,$300\nBlue sofa,$200\n")
    values = {
        row["name"]: row.get("value") for row in imported(inventory, question=attic)["things"]
    }
    assert (values["Sofa"], values["Blue sofa"]) == ("$300", "$200")


def test_the_numbers_of_a_ballot_keep_their_meaning(attic):
    numbers = call("ballot", question=attic, heading={}, numbers={})["numbers"]
    grown = imported(typed("things", "Anvil"), question=attic | {"things": attic["things"][1:]})
    question = imported(typed("replies", "Ann: 3, 7"), question=grown, numbers=numbers)
    assert lists_in(question) == {"Ann": "Sofa > Anvil"}
    second = base64.b64decode(call("ballot", question=grown, heading={}, numbers=numbers)["file"])
    assert b'<li value="7" data-typed="Anvil">' in second


def test_typed_comparisons_add_up_and_outlast_a_thing_between(easy):
    question = imported(typed("things", "sofa > car\nrug = bike"), question=easy)
    without_sofa = question | {"things": [t for t in question["things"] if t["name"] != "sofa"]}
    lines = call("comparisons", question=without_sofa)["text"].splitlines()
    assert lines == ["piano > car", "car > bike, rug", "bike = rug"]
    [source] = offered(typed("things", "bike > piano"), question=question)["sources"]
    assert "cycle" in source["error"]["message"]


@pytest.mark.parametrize(
    ("change", "at", "words"),
    [
        (lambda q: q | {"things": []}, "things-box", "at least one thing"),
        (lambda q: q | {"people": []}, "people-box", "at least one person"),
        (lambda q: edited(q, "things", 1, name="piano"), "things-2-name", "twice"),
        (lambda q: edited(q, "things", 1, name=""), "things-2-name", "a name"),
        (lambda q: edited(q, "things", 2, value="a lot"), "things-3-value", "'a lot'"),
        (lambda q: edited(q, "things", 2, weight="heavy"), "things-3-weight", "'heavy'"),
        (lambda q: edited(q, "things", 2, places="1.5"), "things-3-places", "whole number"),
        (lambda q: edited(q, "people", 0, entitlement="120%"), "people-5-entitlement", "120%"),
        (lambda q: q | {"judged": "own"}, "people-5-list", "'Ann', 'Bo', 'Cy'"),
        (lambda q: q | {"terms": {"time_limit": "601"}}, "term-time_limit", "600"),
        (lambda q: q | {"terms": {"seed": "-1"}}, "term-seed", "whole number"),
        (lambda q: q | {"terms": {"within": "much"}}, "term-within", "number"),
        (
            lambda q: ruled(q, {"kind": "give", "person": 5, "items": ["pino"]}),
            "rules-90-item-0",
            "'piano'",
        ),
        (lambda q: ruled(q, {"kind": "apart", "items": [1]}), "rules-90-item-1", "two or more"),
        (
            lambda q: ruled(q, *({"kind": "max_items", "count": n} for n in "32")),
            "rules-91-count",
            "3 already",
        ),
    ],
)
def test_an_error_names_its_control(easy, change, at, words):
    error = call("divide", question=change(easy))["error"]
    assert (error["at"], words in error["message"]) == (at, True)
    assert call("review", question=change(easy))["fault"] == error


def test_messages_name_controls_for_flags_but_leave_names_alone():
    ways = f"{option('missing', 'drop')} or {option('header', False)}"
    said = controls.in_page_words(Notice(f"'--missing drop' is blank; give {ways}"))
    assert said["message"] == (
        "'--missing drop' is blank; give “Blank cells: Leave the thing out” or "
        "“Headings: There are none”"
    )
    for name in (*OPTION_NAMES, *KINDS):
        assert controls.in_page_words(Notice(option(name)))["ways"][0]["label"] != name


def test_every_reading_option_and_output_is_offered():
    in_the_tables = {"own", "add", "remove", "grades", "ties"}
    assert {*controls.READING, *controls.ROLES, *in_the_tables} == {*OPTION_NAMES, ""}
    for name in CHOICES.keys() - in_the_tables:
        assert set(controls.READING[name].choices) - {""} == set(CHOICES[name])
    assert all(f'["{kind}", "' in page_html() for kind in OUTPUT_KINDS)


def every_term(question):
    question = edited(question, "things", 0, value="1234.5 €", places="2", weight="2.125")
    question = edited(question, "things", 1, value="-300 €")
    question = edited(question, "people", 0, entitlement="50%", advance="100 €")
    rules = {"kind": "apart", "items": [3, 4]}, {"kind": "max_items", "count": "4"}
    terms = {"ties": "either", "unwanted": "leave", "within": "10", "seed": "3"}
    lists = "Ann: Sofa = Canoe > piano\nBo: Canoe, Television\nGeorge Best: Canoe"
    return ruled(imported(typed("replies", lists), question=question), *rules) | {"terms": terms}


@pytest.mark.parametrize("judged", ["own", "agreed", "value"])
def test_every_term_reaches_the_result_and_comes_back(attic, judged, cli, tmp_path):
    heading = {"title": "The attic", "note": "Two\nlines", "show_lists": True}
    path = tmp_path / "q.fairposet"
    path.write_bytes(saved_as("fairposet", every_term(attic) | {"judged": judged}, heading=heading))
    result = fairposet.Result.load(path)
    assert (result.places, result.entitlement) == ({"Canoe": 2}, {"Ann": "50%"})
    assert (result.advance, result.values["Sofa"], result.currency) == ({"Ann": 100}, -300, "{} €")
    assert (result.ties, result.unwanted, result.show_lists) == ("either", "leave", True)
    assert cli("check", path).returncode == 0
    opened = offered(file(path.name, path.read_bytes()))
    assert (opened["opened"]["heading"], opened["question"]["judged"]) == (heading, judged)
    assert json.loads(saved_as("json", opened["question"]))["fingerprint"] == result.fingerprint
    assert call("review", question=opened["question"])["shares"]["7"] == "50%"


@pytest.mark.parametrize("path", sorted(STORED.glob("questions_*/*")), ids=lambda path: path.name)
def test_a_stored_question_opens_and_is_asked_again_as_it_was(path):
    opened, result = offered(file(path.name, path.read_bytes())), fairposet.Result.load(path)
    assert result.fingerprint in opened["opened"]["round"]["verdict"]
    earlier = result.kept and list(result.kept.items())
    again = json.loads(saved_as("json", opened["question"], earlier=earlier))
    assert again["fingerprint"] == result.fingerprint


def test_a_question_is_saved_before_it_is_divided(easy):
    earlier = [["Ann", ["piano"]]]
    saved = call("save undivided", question=easy, heading={"title": "Soon"}, earlier=earlier)
    opened = offered({"name": "q.fairposet", "base64": saved["file"]})
    assert (opened["opened"]["round"], opened["earlier"]) == (None, earlier)
    assert call("review", question=opened["question"]) == call("review", question=easy)


def test_a_question_is_saved_while_lists_are_still_to_come(attic, cli, tmp_path):
    question = imported(typed("replies", "Ann: Sofa, Canoe"), question=attic)
    path = tmp_path / "q.fairposet"
    path.write_bytes(base64.b64decode(call("save undivided", question=question)["file"]))
    opened = imported(file(path.name, path.read_bytes()))
    assert (opened["judged"], lists_in(opened)) == ("own", {"Ann": "Sofa > Canoe"})
    assert names_in(opened, "people") == names_in(attic, "people")
    run = cli("solve", path)
    assert (run.returncode, "'Bo'" in run.stderr) == (2, True)


def test_a_proposal_moves_only_the_places_that_it_names():
    projects = file("p.csv", "Project,Places\nBees,2\nComets,1\n")
    lists = typed("replies", "Ada: Bees\nBen: Bees\nCleo: Comets")
    question = ruled(imported(projects, lists), {"kind": "max_items", "count": "1"})
    standing = {
        "saved": call("divide", question=question)["saved"],
        "division": None,
        "heading": {},
    }
    proposed = call("propose", **standing, text="Bees, Cleo\nComets, Ben")["division"]
    assert dict(proposed) == {"Ada": ["Bees"], "Ben": ["Comets"], "Cleo": ["Bees"]}
    crowded = call("show", **standing | {"division": [[who, ["Bees"]] for who in dict(proposed)]})
    assert "Bees" in str(crowded.get("error") or crowded["figures"]["broken"])


def test_a_damaged_question_is_refused_and_a_false_one_is_not_shown(easy):
    content = saved_as("fairposet", easy)
    assert "saved question" in offered(file("q.fairposet", content[:99]))["error"]["message"]
    false = json.loads(content)
    false["result"] |= {"value": 0, "lower_bound": 0}
    opened = offered(file("q.fairposet", json.dumps(false)))
    assert (opened["opened"]["round"], "not pass" in opened["changes"][-1]) == (None, True)


@pytest.mark.parametrize("kind", ["fairposet", "json", "csv"])
def test_an_earlier_division_is_taken_from_any_of_its_files(easy, kind):
    first = json.loads(saved_as("json", easy))["agents"]
    source = file(f"d.{kind}", saved_as(kind, easy), holds="earlier")
    earlier = offered(source, question=easy)["earlier"]
    again = json.loads(saved_as("json", easy | {"terms": {"seed": "5"}}, earlier=earlier))
    assert (again["agents"], again["moved"]) == (first, [])


def test_each_limit_has_its_message(easy, monkeypatch):
    assert "1,000 files" in offered(*[typed("things", "a")] * 1001)["error"]["message"]
    monkeypatch.setattr(limits, "THINGS", 4)
    assert "in a terminal" in offered(typed("things", "rug"), question=easy)["error"]["message"]
    monkeypatch.setattr(limits, "IS_IN_BROWSER", True)
    assert "Install" in offered(typed("things", "rug"), question=easy)["error"]["message"]
    monkeypatch.setattr(limits, "PAIRS", 8)
    assert "up to 2 people" in call("divide", question=easy)["error"]["message"]
