"""Parts become one question: the things, one matcher of names, notices, and the fingerprint."""

import io
import json
import random
import re
import zipfile
from pathlib import Path

import pytest

import fairposet
from fairposet import InputError, PreferenceGraph
from fairposet.question.orders.editing import New, with_items, without_items
from fairposet.question.parts import Preferences
from fairposet.stored.preferences import preferences_from_json, preferences_to_json
from tests.question import forms
from tests.reading.support import meaning, order, parse

THINGS = [f"thing {number}" for number in range(120)]


@pytest.fixture(autouse=True)
def estate(tmp_path, monkeypatch):
    """Five heirs list their top 15 of 120 things, and 43 are on some list."""
    monkeypatch.chdir(tmp_path)
    lists = [[THINGS[(7 * heir + place) % 43] for place in range(15)] for heir in range(5)]
    rows = ["Ann,O’Neil,Cy,Di,Ed", *map(",".join, zip(*lists, strict=True))]
    Path("heirs.csv").write_text("\n".join(rows), "utf-8")
    values = (f"{thing},{1 + (at == 2)},${10 * at + 10}" for at, thing in enumerate(THINGS))
    Path("inventory.csv").write_text("\n".join(["Item,Qty,Value", *values]))


def solved(cli, *flags):
    run = cli("solve", *flags, "--json")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def things_in(result):
    return {item for agent in result["agents"] for item in agent["items"]} | {
        *result["unallocated"]
    }


@pytest.mark.parametrize("kind", ["html", "csv", "svg", "dot", "xlsx"])
def test_every_output_says_what_values_left_out_and_which_question_it_answers(cli, kind):
    run = cli(
        "solve",
        "heirs.csv",
        "--values",
        "inventory.csv",
        "--output",
        f"a.{kind}",
        "--output",
        "a.json",
    )
    result = json.loads(Path("a.json").read_text())
    assert (result["item_count"], result["left_out"]) == (43, THINGS[43:])
    assert "give it as --items" in run.stderr
    if kind == "xlsx":
        written = zipfile.ZipFile("a.xlsx").read("xl/sharedStrings.xml").decode()
    else:
        written = Path(f"a.{kind}").read_text("utf-8")
    for text in (run.stdout, written, cli("check", "heirs.csv", "a.json").stdout):
        assert "77 items in the table of values" in text
        assert result["fingerprint"] in text


def test_items_are_all_divided_with_their_values_and_copies(cli):
    result = solved(
        cli, "heirs.csv", "--items", "inventory.csv", "--quantity", "Qty", "--output", "a.json"
    )
    assert things_in(result) == {*THINGS, "thing 2 (2)"}
    assert (result["values"]["thing 2 (2)"], result["currency"]) == (30, "${}")
    assert "left_out" not in result
    alone = cli("check", "heirs.csv", "a.json")
    assert (alone.returncode, "give --items to compare" in alone.stdout) == (0, True)
    assert cli("check", "heirs.csv", "a.json", "--items", "inventory.csv").returncode == 0
    Path("inventory.csv").write_text(Path("inventory.csv").read_text() + "\nvase,1,$5")
    assert cli("check", "heirs.csv", "a.json", "--items", "inventory.csv").returncode == 1


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("things.txt", "Things:\n- piano\n- sofa\n\n- Table, oak\n"),
        ("things.txt", "1. piano\r\n2. sofa\r\n3. Table, oak"),
        ("things.txt", "piano: $900\nsofa: $80\nTable, oak: $50"),
        ("things.csv", 'Item\npiano\nsofa\n"Table, oak"\n'),
        ("things.csv", 'Item,Room\npiano,Hall\nsofa,Hall\n"Table, oak",Den\n'),
        ("things.csv", "Item;Value\npiano;900 €\nsofa;80 €\nTable, oak;\nTotal;980 €"),
    ],
)
def test_the_things_keep_their_own_spelling_in_any_kind_of_list(name, content):
    Path(name).write_text(content, "utf-8")
    graph = fairposet.read(io.StringIO("Piano > SOFA"), items=name)
    assert meaning(graph) == ({"piano", "sofa", "Table, oak"}, {("piano", "sofa")})


def test_a_listed_name_that_is_no_thing_is_refused_unless_it_is_removed():
    lists, things = {"Ann": ["piano", "sofaa"], "Bo": ["lamp", "piano"]}, ["piano", "sofa", "lamp"]
    with pytest.raises(InputError, match=r"'Ann' lists 'sofaa'.*nearest name is 'sofa'") as caught:
        fairposet.from_rankings(lists, items=things)
    assert (caught.value.notice.kind, caught.value.notice.names) == ("unknown item", ("sofaa",))
    assert set(fairposet.from_rankings(lists, items=things, remove=["sofaa"]).items) == set(things)
    assert len(fairposet.from_rankings(lists, items=["vase"])) == 4


@pytest.mark.parametrize("unranked", ["bottom", "ignore"])
@pytest.mark.parametrize("own", [False, True])
def test_items_that_nobody_lists_stand_where_a_ranking_puts_what_it_leaves_out(unranked, own):
    rng = random.Random(1)
    for _ in range(40):
        top = rng.sample("abcde", rng.randint(1, 5))
        lists = {who: [item for item in top if rng.random() < 0.8] or top for who in ("Ann", "Bo")}
        others = sorted(set("abcdef").difference(*lists.values()))
        added, whole = (
            fairposet.from_rankings(lists, items=items, unranked=unranked, own=own)
            for items in (others, list("abcdef"))
        )
        assert meaning(whole) == meaning(added)
        assert fairposet.solve(whole).fingerprint == fairposet.solve(added).fingerprint


def test_edits_and_saving_keep_the_order_in_every_form():
    rng = random.Random(3)
    for _ in range(300):
        graph = rng.choice(forms.FORMS)(
            rng, *forms.random_classes(rng, rng.randint(1, 6), rng.choice([[1, 2], [1, 3, 9]]))
        )
        items, pairs = meaning(graph)
        gone = {item for item in items if rng.random() < 0.4}
        left = without_items(graph, gone)
        assert meaning(left) == (items - gone, {pair for pair in pairs if gone.isdisjoint(pair)})
        like = rng.choice(graph.items)
        more = with_items(graph, {"copy": like, "last": New.LAST, "alone": New.UNLISTED})
        copied = {tuple("copy" if one == like else one for one in pair) for pair in pairs}
        assert order(more) == pairs | copied | {(item, "last") for item in {*items, "copy"}}
        saved = preferences_from_json(
            json.loads(json.dumps(preferences_to_json(Preferences(more))))
        )
        assert order(saved.common) == {tuple(map(str, pair)) for pair in order(more)}


def test_a_removed_item_takes_its_value_and_its_saved_rules_along(cli):
    cli(
        "solve",
        "heirs.csv",
        "--items",
        "inventory.csv",
        "--give",
        "Ann=thing 1",
        "--apart",
        "thing 1,thing 2,thing 3",
        "--output",
        "a.fairposet",
    )
    run = cli(
        "solve", "a.fairposet", "--remove", "Thing 1", "--add", "vase", "--output", "b.fairposet"
    )
    assert "no longer apply: --give Ann=thing 1" in run.stderr
    assert "Removed before dividing: thing 1." in run.stdout
    again = solved(
        cli, "b.fairposet", "--add", "vase", "--remove", "thing 1", "--items", "inventory.csv"
    )
    assert things_in(again) == {*THINGS, "vase"} - {"thing 1"}
    assert (again["rules"]["apart"], "thing 1" in again["values"]) == (
        [["thing 2", "thing 3"]],
        False,
    )
    assert "Warning: the files" not in cli("check", "b.fairposet").stdout
    fresh = solved(cli, "heirs.csv", "--values", "inventory.csv", "--remove", "thing 1")
    assert (fresh["item_count"], fresh["left_out"]) == (42, THINGS[43:])


@pytest.mark.parametrize("own", [[], ["--own"]])
def test_any_apostrophe_names_the_person_who_ranked(cli, own):
    straight, curly = (
        solved(cli, "heirs.csv", "--agents", f"{name},Cy", "--give", "o'neil=THING 40", *own)
        for name in ("O'Neil", "O’Neil")
    )
    assert straight["rules"]["give"] == [["O'Neil", "thing 40"]]
    assert straight["guarantees"].keys() == curly["guarantees"].keys() >= {"no_swap"}


def test_a_list_with_no_person_and_a_person_with_no_list_are_named(cli):
    run = cli("solve", "heirs.csv", "--agents", "Anne,O'Neil,Cy,Di,Ed")
    assert "'Ann' ranked but takes no part" in run.stderr
    assert "the nearest name is 'Anne'" in run.stderr
    assert "Anne gave no list" in run.stdout
    result = fairposet.solve(fairposet.read("heirs.csv"), ["Anne", "Cy"])
    assert [notice.kind for notice in result.notices][-2:] == ["no person", "no list"]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("heirs.csv", ["--quantity", "Qty"]),
        ("heirs.csv", ["--quantity", "Qty", "--values", "inventory.csv"]),
        ("heirs.csv", ["--sheet", "1"]),
        ("heirs.csv", ["--missing", "drop"]),
        ("heirs.csv", ["--within", "10"]),
        ("inventory.csv", ["--unranked", "ignore"]),
        ("typed.txt", ["--best", "low"]),
        ("typed.txt", ["--rankers", "rows"]),
    ],
)
def test_a_flag_that_cannot_apply_is_an_error(cli, name, flags):
    Path("typed.txt").write_text("a > b")
    run = cli("solve", name, "--agents", 2, *flags)
    assert (run.returncode, flags[0] in run.stderr) == (2, True)


def test_python_names_no_flag_and_people_read_of_no_agent(cli):
    graph = PreferenceGraph([("a", "b")])
    wrong = [
        {"seed": -1},
        {"give": {"Cy": "a"}},
        {"values": {"c": 1}},
        {"time_limit": "x"},
        {"shares": {"1": 0}},
        {"together": [["a"]]},
        {"method": "paths", "max_items": 1},
        {"keep": {"1": ["a"], "2": ["a"]}},
    ]
    for options in wrong:
        with pytest.raises(InputError) as caught:
            fairposet.solve(graph, 2, **options)
        assert not re.search(r"--|\bagents?\b", str(caught.value))
    assert "`unranked='ignore'`" in fairposet.read("heirs.csv").notices[0]
    assert "--" not in str(parse("a > b\nb > a", cycles="tie").notices)
    for command in ("solve", "check", "score", "inspect", "batch", "ballot"):
        with pytest.raises(SystemExit):
            cli(command, "--help")
    # The helps are still in the captured output.
    printed = cli("inspect", "heirs.csv", "--own").stdout
    assert "--agents-file" in printed
    assert not re.findall(r"(?i)(?<![-\w])agents?\b", re.sub(r"-\n +", "-", printed))


def test_the_fingerprint_ignores_how_an_order_was_written_and_the_seed():
    rng, seen = random.Random(2), {}
    for _ in range(80):
        shape = forms.random_classes(rng, rng.randint(1, 6), rng.choice([[1, 2], [1, 3, 9]]))
        graphs = [form(rng, *shape) for form in forms.FORMS]
        [code] = {
            fairposet.solve(
                graph, rng.sample(["A", "B"], 2), seed=rng.randrange(9), time_limit=0
            ).fingerprint
            for graph in graphs
        }
        assert seen.setdefault(code, meaning(graphs[0])) == meaning(graphs[0])


def test_a_large_order_has_one_fingerprint_for_any_order_of_lines(compiled):
    pairs = [(f"item {number // 2}", f"item {number}") for number in range(1, 12_000)]
    variants = [pairs, pairs[::-1], [*pairs[:-1], ("item 1", "item 11999")]]
    first, second, third = (
        fairposet.solve(PreferenceGraph(one), 2).fingerprint for one in variants
    )
    assert first == second != third


def test_every_part_of_the_question_changes_the_fingerprint():
    lists = {"Ann": ["a", "b", "c"], "Bo": ["b", "a", "c"]}
    graph, values = fairposet.from_rankings(lists), {"a": 1, "b": 2}
    terms = [
        {},
        {"objective": "sum"},
        {"minimal": True},
        {"values": values},
        {"values": values, "within": 9},
        {"weights": values},
        {"keep": {"Ann": ["a"]}},
        {"keep": {"Bo": ["a"]}},
        {"give": {"Ann": "a"}},
        {"forbid": {"Ann": "a"}},
        {"max_items": {"Ann": 2}},
        {"max_items": {"Ann": None, None: 2}},
        {"agents": ["Ann", "Bo"]},
        {"agents": ["Ann"]},
    ]
    results = [fairposet.solve(graph, **options) for options in terms]
    results += [
        fairposet.solve(fairposet.from_rankings(lists | {"Bo": other}))
        for other in (["b", "a"], ["b", "c", "a"])
    ]
    assert len({result.fingerprint for result in results}) == len(results)
