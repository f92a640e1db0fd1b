"""The rules as users type them, in `solve`, `score` and `check`."""

import json
from pathlib import Path

import pytest

from fairposet.question.rules.table import KINDS

EXAMPLES = {
    "give": ["Ann=piano"],
    "forbid": ["Ann=piano"],
    "max_items": ["Ann=1", "3"],
    "min_items": ["Ann=4", "1"],
    "together": ["piano,sofa"],
    "apart": ["sofa,desk,bike"],
    "shares": ["Ann=2"],
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("flat.txt").write_text("piano > sofa > lamp, rug\npiano > desk\ncar > bike\n")


@pytest.fixture
def solve(cli):
    return lambda *flags: cli("solve", "flat.txt", "--agents", "Ann,Bo,Cy", *flags)


def bundles(run):
    return {agent["name"]: agent["items"] for agent in json.loads(run.stdout)["agents"]}


@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
@pytest.mark.parametrize("key", KINDS)
def test_every_rule_reaches_every_output_and_passes_check_and_score(key, objective, solve, cli):
    flags = [word for text in EXAMPLES[key] for word in (KINDS[key].flag(), text)]
    flags += ["--objective", objective]
    endings = ["json", "csv", "html", "svg", "dot", "xlsx", "fairposet"]
    outputs = [word for ending in endings for word in ("--output", f"out.{ending}")]
    assert solve(*flags, *outputs, "--explain").returncode == 0
    stored = json.loads(Path("out.json").read_text())
    assert (stored["status"], bool(stored["rules"][key])) == ("optimal", True)
    assert cli("check", "flat.txt", "out.json").returncode == 0
    run = cli("score", "flat.txt", "out.csv", "--agents", "Ann,Bo,Cy", "--json", *flags)
    scored = json.loads(run.stdout)
    assert (scored["value"], scored["broken_rules"]) == (stored["value"], [])
    assert bundles(cli("solve", "out.fairposet", "--json")) == bundles(solve(*flags, "--json"))


def test_a_limit_for_one_person_replaces_the_plain_one(solve):
    run = solve("--max-items", "1", "--max-items", "Ann=4", "--json")
    assert [len(items) for items in bundles(run).values()] == [4, 1, 1]
    rules = json.loads(run.stdout)["rules"]
    assert (rules["max_items"], rules["max_items_for"]) == (1, {"Ann": 4})


def test_a_double_share_is_one_person_with_the_value_of_two(solve, cli):
    shared = json.loads(solve("--shares", "Ann=2", "--json").stdout)
    four = json.loads(cli("solve", "flat.txt", "--agents", 4, "--json").stdout)
    ann = shared["agents"][0]
    assert [agent["name"] for agent in shared["agents"]] == ["Ann", "Bo", "Cy"]
    assert (shared["value"], len(ann["bundles"])) == (four["value"], 2)
    assert sorted(item for bundle in ann["bundles"] for item in bundle) == sorted(ann["items"])


@pytest.mark.parametrize("typed", ["Chair, oak,lamp", '"Chair, oak", LAMP', " lamp , chair, oak ,"])
def test_a_list_may_hold_a_name_with_a_comma(typed, cli):
    Path("items.csv").write_text('better,worse\n"Chair, oak",lamp\nChair,rug\n')
    run = cli("solve", "items.csv", "--agents", 2, "--together", typed, "--json")
    assert sorted(json.loads(run.stdout)["rules"]["together"][0]) == ["Chair, oak", "lamp"]


@pytest.mark.parametrize(
    ("flag", "typed", "message"),
    [
        ("--together", "piano,sofaa", "no item 'sofaa'; the nearest name is 'sofa'"),
        ("--apart", "pianno,sofa", "no item 'pianno'; the nearest name is 'piano'"),
        ("--apart", "piano", "name two or more different items"),
        ("--together", "piano,piano", "name two or more different items"),
        ("--max-items", "Anne=1", "no person 'Anne'; the nearest name is 'Ann'"),
        ("--min-items", "Boo=1", "no person 'Boo'; the nearest name is 'Bo'"),
        ("--shares", "Anne=2", "no person 'Anne'; the nearest name is 'Ann'"),
        ("--shares", "Ann=0", "a whole number, 1 or more"),
        ("--shares", "Ann=1.5", "needs a whole number"),
        ("--shares", "2", "write it as PERSON=N"),
        ("--shares", "Ann=2,Bo=2", "repeat the flag"),
        ("--shares", f"Ann={10**30}", "more than 100,000 shares"),
        ("--max-items", "Ann", "needs a whole number"),
        ("--max-items", "=2", "needs a whole number"),
        ("--max-items", "Ann=-1", "a whole number, 0 or more"),
    ],
)
def test_a_mistyped_rule_says_how_to_mend_it(flag, typed, message, solve):
    run = solve(flag, typed)
    assert (run.returncode, run.stdout) == (2, "")
    assert message in run.stderr


@pytest.mark.parametrize(
    "clashing",
    [
        ["--give Ann=piano", "--give Bo=car", "--together piano,car"],
        ["--give Ann=piano", "--give Ann=car", "--apart piano,car"],
        ["--give Ann=piano", "--max-items Ann=1", "--together piano,car"],
        ["--min-items Cy=7", "--apart piano,car"],
        [f"--min-items Cy={10**30}"],
    ],
)
def test_the_clash_names_the_rules_that_take_part_and_no_others(clashing, solve, cli):
    flags = " ".join([*clashing, "--shares Bo=2", "--max-items Bo=5"]).split()
    run = solve(*flags, "--output", "out.json")
    assert run.returncode == 1
    assert [
        line[line.index("--") :] for line in run.stdout.splitlines() if "  --" in line
    ] == clashing
    assert cli("check", "flat.txt", "out.json").returncode == 0


def test_score_names_each_broken_rule(cli):
    Path("plan.csv").write_text("item,agent\npiano,Ann\ncar,Ann\nsofa,Bo\n")
    flags = [
        "--apart",
        "piano,car",
        "--together",
        "sofa,rug",
        "--max-items",
        "Ann=1",
        "--min-items",
        "Bo=2",
    ]
    run = cli("score", "flat.txt", "plan.csv", *flags, "--json", "--output", "out.json")
    assert (run.returncode, Path("out.json").exists()) == (1, False)
    assert json.loads(run.stdout)["broken_rules"] == [
        "Ann gets 2 items, but may get at most 1",
        "Bo gets 1 item, but must get at least 2",
        "sofa and rug must stay together, but are split up",
        "Ann gets piano and car, which must be kept apart",
    ]


def test_a_rule_that_this_release_does_not_know_is_an_error(solve, cli):
    stored = json.loads(solve("--json").stdout)
    stored["rules"]["adjacent"] = [["piano", "sofa"]]
    Path("out.json").write_text(json.dumps(stored))
    run = cli("check", "flat.txt", "out.json")
    assert (run.returncode, "the rule 'adjacent'" in run.stderr) == (2, True)
