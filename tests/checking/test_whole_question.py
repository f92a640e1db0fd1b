"""Every way to rig a result that is known must be refuted, or shown in what `check` prints."""

import json
import random
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest

import fairposet
from fairposet import PreferenceGraph
from fairposet.reading.recorded import options_from_input
from fairposet.stored import exact_json
from tests.cases import OPTIONS, random_case

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("things.csv").write_text('Item,Value\npiano,"$2,000"\ncar,"$1,500"\nsofa,$750\nrug,$250\n')


def rigged(cli, change, *flags, source="things.csv", checking=(), version=2):
    """What `check` says of a changed result. As version 2 it bears no fingerprint to betray it."""
    result = json.loads(cli("solve", source, "--json", *flags).stdout, parse_float=Decimal)
    change(result)
    Path("rigged.json").write_text(exact_json.encode(result | {"format_version": version}))
    return cli("check", source, "rigged.json", *checking)


def with_two_values_zeroed(result):
    result["values"] |= {"car": 0, "sofa": 0}
    for agent in result["agents"]:
        agent["total"] = sum(result["values"][item] for item in agent["items"])
    poor, rich = sorted(result["agents"], key=lambda agent: agent["total"])
    result["payments"] = [
        {"from": rich["name"], "to": poor["name"], "amount": (rich["total"] - poor["total"]) // 2}
    ]
    result["guarantees"] = {}


def test_changed_values_are_refuted_or_named(cli):
    people = ("--agents", "Ann,Bo")
    shown = rigged(cli, with_two_values_zeroed, *people).stdout
    assert (
        "Warning: the result does not use the input's values: 'car' is valued at 0, but at 1,500"
        in shown
    )
    for options in (
        {"version": 3},
        {"checking": ["--values", "things.csv"]},
        {"checking": ["--items", "things.csv"]},
    ):
        assert rigged(cli, with_two_values_zeroed, *people, **options).returncode == 1
    assert "compared with the input's values" in rigged(cli, len, *people).stdout
    Path("typed.txt").write_text("piano > car > sofa > rug")
    alone = rigged(cli, len, *people, "--values", "things.csv", source="typed.txt", version=3)
    assert (alone.returncode, "nothing to compare them with" in alone.stdout) == (0, True)


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        ({"currency": "${},000"}, [], "is no currency"),
        ({"currency": "€{}"}, [], "amounts are written as '€1'"),
        ({"minimal": True}, [], "called minimal"),
        ({"drawn": True}, ["--give", "Ann=piano"], "drawn by lot, but"),
        ({"drawn": True}, ["--keep", "earlier.csv"], "drawn by lot, but"),
    ],
)
def test_a_false_statement_is_refuted(cli, change, flags, words):
    Path("earlier.csv").write_text("item,person\npiano,Ann\n")
    run = rigged(
        cli,
        lambda result: result.update(change),
        "--agents",
        "Ann,Bo",
        *flags,
        checking=["--values", "things.csv"],
    )
    assert (run.returncode, words in run.stdout) == (1, True)


def test_a_payment_below_a_hundredth_is_due_where_values_are_that_fine():
    graph = PreferenceGraph([("a", "b")])
    result = fairposet.solve(graph, 2, values={"a": Decimal("1.018"), "b": 1}).to_dict()
    assert result["payments"][0]["amount"] == Decimal("0.009")
    assert not fairposet.check(graph, result | {"payments": []})


def test_an_earlier_division_is_shown_and_compared(cli):
    Path("earlier.csv").write_text("item,person\npiano,Ann\ncar,Ann\n")

    def rewrite(result):
        result |= {"kept": {one["name"]: one["items"] for one in result["agents"]}, "moved": []}

    flags = ("--agents", "Ann,Bo", "--keep", "earlier.csv")
    assert "Bo had car" in rigged(cli, rewrite, *flags).stdout
    assert rigged(cli, rewrite, *flags, version=3).returncode == 1
    assert rigged(cli, rewrite, *flags, checking=flags[2:]).returncode == 1
    assert rigged(cli, len, *flags, checking=flags[2:], version=3).returncode == 0


def test_things_withheld_with_no_rule_are_refuted():
    graph = PreferenceGraph([(at, at + 1) for at in range(15)])
    result = fairposet.solve(graph, ["Ann", "Bo"]).to_dict() | {"guarantees": {}}
    bundle = result["agents"][1]["items"]
    result["unallocated"], bundle[1:] = bundle[1:], []
    [reason] = fairposet.check(graph, result).reasons
    assert reason.startswith("no rule keeps")


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("time_limit", [0, 10])
def test_honest_results_are_never_refuted_and_name_the_rules_that_withhold(time_limit):
    rng, withheld = random.Random(time_limit), 0
    for _ in range(250):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.3])
        minimal = rng.random() < 0.3
        result = fairposet.solve(
            case.graph, case.agents, minimal=minimal, time_limit=time_limit, **case.options
        )
        verdict = fairposet.check(case.graph, result.to_dict())
        assert verdict, verdict.reasons
        if result.unallocated and result.value is not None and not minimal:
            withheld += 1
            assert "from everyone:" in str(result)
    assert withheld > 10


def test_other_rankings_in_a_saved_question_are_refuted_or_shown(cli):
    Path("lists.csv").write_text("Ann,Bo\npiano,car\ncar,piano\nsofa,rug\nrug,sofa\n")
    cli("solve", "lists.csv", "--output", "a.fairposet")
    saved = json.loads(Path("a.fairposet").read_text())
    assert "Bo: car > piano > rug > sofa" in cli("check", "a.fairposet").stdout
    saved["files"][0]["text"] = "Ann,Bo\npiano,car\nsofa,piano\ncar,rug\nrug,sofa\n"
    Path("b.fairposet").write_text(json.dumps(saved))
    assert "the files inside do not give the saved question" in cli("check", "b.fairposet").stdout
    assert cli("solve", "b.fairposet", "--unranked", "ignore").returncode == 2
    saved["preferences"]["own"]["Ann"]["list"] = [["piano"], ["sofa"], ["car"], ["rug"]]
    Path("c.fairposet").write_text(json.dumps(saved))
    run = cli("check", "c.fairposet")
    assert (run.returncode, "something was changed" in run.stdout) == (1, True)


def test_every_rule_is_printed(cli):
    Path("many.txt").write_text(" > ".join(f"i{at}" for at in range(40)))
    bans = [word for at in range(30) for word in ("--forbid", f"1=i{at}")]
    assert (
        rigged(cli, len, "--agents", 2, *bans, source="many.txt").stdout.count("must not get") == 30
    )


def numbers_in(data):
    """Each list or object that holds a whole number, and its key there."""
    pending = [data]
    for part in pending:
        for key, value in part.items() if isinstance(part, dict) else enumerate(part):
            if isinstance(value, dict | list):
                pending.append(value)
            elif type(value) is int:
                yield part, key


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("path", sorted(STORED.glob("v2/*.json")), ids=lambda path: path.stem)
def test_huge_numbers_get_a_verdict(path, monkeypatch):
    monkeypatch.setattr("fairposet.solver.challenge.challenge", lambda *_: None)
    source = next(
        one for one in path.parent.glob(f"{path.name.partition('.')[0]}.*") if one.suffix != ".json"
    )
    result = json.loads(path.read_text(), parse_float=Decimal)
    graph = fairposet.read(source, **options_from_input(result["input"]))
    result["statistics"], places = {}, {}
    for part, key in numbers_in(result):
        places.setdefault((id(part), isinstance(key, str) and len(part) < 30 and key), (part, key))
    for part, key in list(places.values())[:60]:
        honest = part[key]
        for huge in (2**63 - 1, 2**63, 2**64 - 1, 2**64, -(2**64)):
            part[key] = huge
            with suppress(fairposet.InputError):
                assert fairposet.check(graph, result).headline
        part[key] = honest


def test_every_earlier_holder_of_a_thing_with_places_is_compared():
    graph = PreferenceGraph([("bees", "chess")])
    earlier = {"Ann": ["bees"], "Bo": ["chess"], "Cy": ["bees"]}
    result = fairposet.solve(graph, list(earlier), places={"bees": 2}, keep=earlier)
    assert fairposet.check(graph, result, keep=dict(reversed(earlier.items())))
    assert not fairposet.check(graph, result, keep=earlier | {"Ann": []})


def test_check_takes_the_arguments_that_solve_does_and_a_slip_in_one_refutes_nothing():
    graph = PreferenceGraph([("piano", "sofa")])
    earlier = fairposet.solve(graph, 2).to_dict()
    result = fairposet.solve(graph, 2, keep=earlier)
    assert fairposet.check(graph, result, keep=earlier)
    for slip in ({"keep": ["piano"]}, {"values": {"pinao": 3}}, {"values": {"piano": "dear"}}):
        with pytest.raises(fairposet.InputError):
            fairposet.check(graph, result, **slip)
