"""Tables that are read as stated, and what is proposed for them when nothing is."""

import csv
import io
import json
import random
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter

import fairposet
from fairposet.question.parts import SourceFile, parts_of
from fairposet.reading.reader import lists_in
from fairposet.reading.recorded import options_from_input, read_as_recorded
from tests.reading.support import delimited, meaning, parse, refusal, said, typed, workbook

SHEETS = Path(__file__).parent / "inputs" / "sheets"
EXPECTED = (SHEETS / "expected.tsv").read_text("utf-8").splitlines()
CASES = list(csv.DictReader(EXPECTED, delimiter="\t", quoting=csv.QUOTE_NONE))


def reading(facts):
    if not facts["lists"]:
        return sorted(facts["items"])
    return {who: [sorted(tier) for tier in tiers] for who, tiers in facts["lists"].items()}


def expected(text):
    if ":" not in text:
        return sorted(text.split("; "))
    people = (part.split(":") for part in text.split(";"))
    return {
        who.strip(): [sorted(tier.split(" = ")) for tier in said.strip().split(" > ") if tier]
        for who, said in people
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_sheet_is_read_as_stated_and_never_misread(cli, case):
    def inspected(flags):
        run = cli("inspect", SHEETS / case["file"], "--json", *shlex.split(flags))
        return run, json.loads(run.stdout or "null")

    right, words = expected(case["reading"]), case["or_message_with"]
    assert reading(inspected(case["stated"])[1]) == right
    run, facts = inspected("")
    if facts is None or reading(facts) != right:
        assert (bool(words), words in run.stderr, facts is None) == (True, True, words[:2] == "--")
    if facts is not None:
        assert reading(inspected(facts["stated"])[1]) == reading(facts)


@pytest.mark.parametrize("name", sorted(path.name for path in SHEETS.glob("*.?sv")))
def test_each_offered_reading_works(name):
    try:
        fairposet.read(SHEETS / name)
    except fairposet.InputError as error:
        offered = error.notice.readings
    else:
        return
    assert 0 < len(offered) <= 3
    for each in offered:
        graph = fairposet.read(SHEETS / name, **each.options)
        assert graph.input["stated"]["layout"] == each.options["layout"]


def test_a_currency_belongs_to_each_cell():
    for name, words in [
        ("two-currencies.xlsx", "'¥30000', has other units"),
        ("no-addresses.xlsx", "cell B2"),
    ]:
        assert words in str(refusal((SHEETS / name).read_bytes(), name))
    for name, currency in [("reais.xlsx", "R${}"), ("adjacent-numbers.xls", "${}")]:
        assert parts_of(fairposet.read(SHEETS / name)).values.currency == currency


def test_a_cell_is_named_as_it_is_shown():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B1", ["Item", "Amount"])
        sheet.write_column("B2", [1, 20], book.add_format({"num_format": "000"}))
        sheet.write_column("C2", [70, 90], book.add_format({"num_format": '"CHF" #,##0'}))
    values = parts_of(parse(stream.getvalue(), "in.xlsx", name="B")).values
    assert (values, values.currency) == ({"001": 70, "020": 90}, "CHF {}")


THINGS = ["kiln", "loom, old", "Lathe 2", "étau", "press", "saw (big)", "O'Neill desk"]
PEOPLE = ["Ilse", "João", "Kemi Obi", "00417", "lars@example.org", "Mei"]


def layouts(lists, things):
    """Each way to lay the lists out, as its rows and the options that state it."""
    width, last = max(map(len, lists.values())), "ABCDEFGH"[len(things)]
    rank = {
        who: [own.index(t) + 1 if t in own else "" for t in things] for who, own in lists.items()
    }
    rows = [[who, *own, *[""] * (width - len(own))] for who, own in lists.items()]
    choices = {"layout": "choices", "person": "A", "columns": f"B:{'ABCDEFGH'[width]}"}
    grid = {"layout": "grid", "person": "A", "columns": f"B:{last}"}
    turned = {"rankers": "columns", "person": None}
    yield [["Name", *(f"Choice {n + 1}" for n in range(width))], *rows], choices
    yield rows, choices | {"header": False}
    yield (
        list(zip(*rows, strict=True)),
        choices | turned | {"columns": f"A:{'ABCDEFGH'[len(lists) - 1]}"},
    )
    yield (
        [["Name", "Ranking"], *([who, "; ".join(own)] for who, own in lists.items())],
        choices | {"columns": "B"},
    )
    yield [["Student", *things], *([who, *rank[who]] for who in lists)], grid | {"best": "low"}
    scores = [[who, *(r and 100 - 10 * r for r in rank[who])] for who in lists]
    yield [["Name", *(f"Rate these [{t}]" for t in things)], *scores], grid | {"best": "high"}
    people = {"name": "A", "best": "low", "columns": f"B:{'ABCDEFGH'[len(lists)]}"}
    yield [["Item", *lists], *zip(things, *rank.values(), strict=True)], grid | turned | people
    long = [[who, thing, at] for who, own in lists.items() for at, thing in enumerate(own, 1)]
    yield (
        [["Person", "Item", "Rank"], *long],
        {"layout": "long", "person": "A", "name": "B", "rank": "C", "best": "low"},
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_random_question_comes_back_from_every_layout(seed):
    rng = random.Random(seed)
    things = rng.sample(THINGS, rng.randint(4, 7))
    fewest = rng.choice([3, len(things)])
    lists = {
        who: rng.sample(things, rng.randint(fewest, len(things)))
        for who in rng.sample(PEOPLE, rng.randint(3, 6))
    }
    right = {who: [[thing] for thing in own] for who, own in lists.items()}
    for rows, stated in layouts(lists, things):
        title = rng.choice(
            [[], [["Who wants what"], []], [["Spring", ""]] * ("header" not in stated)]
        )
        text = delimited(
            [*title, *rows], rng.choice(",;\t|"), lineterminator=rng.choice(["\n", "\r\n", "\r"])
        )
        content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        content = workbook(Poll=[*title, *rows]) if rng.random() < 0.1 else content
        where = {"header_row": len(title) + ("header" not in stated) or None}
        assert lists_in(parts_of(parse(content, "in.csv", **stated, **where))) == right, text
        try:
            guessed = parse(content, "in.csv")
        except fairposet.InputError as error:
            guessed = parse(content, "in.csv", **error.notice.readings[0].options)
        else:
            assert lists_in(parts_of(guessed)) == right, text
        again = parse(
            content, "in.csv", **options_from_input(json.loads(json.dumps(guessed.input)))
        )
        assert meaning(again) == meaning(guessed)


def test_slips_get_one_notice_and_faults_one_error():
    graph = parse("Name,1st choice,2nd choice,3rd choice\nAnn,a,b,A\nBo,b,b,a", "in.csv", own=True)
    assert meaning(graph) == typed({"Ann": "a > b", "Bo": "b > a"})
    assert [n.names for n in graph.notices if n.kind == "listed twice"] == [("Ann", "Bo")]
    text = "Name,a,b,c\nAnn,1,soon,2\nBo,x,1,2"
    error = str(refusal(text, "in.csv", layout="grid", columns="B:D", best="low"))
    assert all(words in error for words in ("line 2", "'soon'", "line 3", "'x'", "--blank"))


@pytest.mark.parametrize("code", ["0", "-1", "-99"])
def test_a_code_among_ranks_is_no_first_choice(code):
    text = f"Student,a,b,c\nAnn,1,2,3\nBo,{code},1,2\nCy,{code},{code},1\nDi,3,2,1"
    graph = parse(text, "in.csv", best="low")
    assert lists_in(parts_of(graph))["Bo"] == [["b"], ["c"]]
    assert f"'{code}' is read as no answer" in said(graph)


def test_a_person_column_gives_each_their_own_pairs():
    graphs = parse("person,better,worse\nAnn,a,b\nBo,b,a", "in.csv")
    assert meaning(graphs) == typed({"Ann": "a > b", "Bo": "b > a"})


@pytest.mark.parametrize(
    "text",
    [
        'Item,Value\nCar,$900\nLoan,"-$5,000"',
        'Item,Value\nCar,900\nLoan,"(5,000)"',
        'Item,Value\nCar,$900\nLoan,"($5,000)"',
        "Item,Value\nCar,900\nLoan,−5000",
        "Car: $900\nLoan: -$5,000",
        "Car = 900\nLoan = -5000",
    ],
)
def test_a_negative_value_is_a_debt(text):
    things = SourceFile("things.txt", text.encode())
    for graph in (parse(text), parse("Car", items=things)):
        assert parts_of(graph).values == {"Car": 900, "Loan": -5000}


def test_places_and_ties_reach_the_parts():
    things = SourceFile("things.csv", b"Project,Seats\nBees,3\nAnts,\nMoths,0")
    parts = parts_of(
        parse("Ann: Bees > Ants\nBo: Ants = Bees", items=things, places="Seats", ties="either")
    )
    assert (parts.places, parts.ties, parts.values) == (
        {"Bees": 3, "Ants": 1, "Moths": 0},
        "either",
        {},
    )
    assert any("one place is assumed" in one and "Ants" in one for one in parts.origin.notices)


@pytest.mark.parametrize("name", ["things.txt", "things.csv"])
def test_a_line_of_a_list_is_one_thing(name):
    things = SourceFile(name, b"Table, oak\nchair\nchair\n")
    assert set(parse("chair", items=things).items) == {"Table, oak", "chair", "chair (2)"}


def test_a_bare_list_keeps_every_thing_and_says_where_it_split():
    graph = parse("piano, sofa, lamp\nrug, car, bike")
    assert (len(graph), "--format list" in said(graph)) == (6, True)
    assert parse("Table, oak\nlamp", format="list").items == ("Table, oak", "lamp")
    assert parse("chair\nchair").items == ("chair", "chair (2)")
    assert "ties with 'sofa'" in said(parse("piano > sofa\nsofa = 300"))


def test_too_many_typed_items_are_refused_before_they_are_read(monkeypatch):
    monkeypatch.setattr("fairposet.reading.typed.lines.MAX_ITEMS", 3)
    assert "more than 3 items" in str(refusal("a\nb\nc\nd\n"))


def test_two_long_lists_are_no_cycle(monkeypatch):
    monkeypatch.setattr("fairposet.reading.tables.profile._MOST_ROWS", 100)
    names = [f"n{number}" for number in range(300)]
    graph = parse(delimited([("Ann", "Bo"), *zip(names, names[::-1], strict=True)]), "in.csv")
    assert list(lists_in(parts_of(graph))) == ["Ann", "Bo"]


def test_json_may_hold_lists():
    graphs = parse('{"Ann": ["a", ["b", "c"]], "Bo": {"a": 1, "b": 5, "c": 3}}', own=True)
    assert meaning(graphs) == typed({"Ann": "a > b, c", "Bo": "b > c > a"})


def test_what_a_person_cannot_have_is_forbidden():
    graph = fairposet.read(SHEETS / "word-grid.csv", grades="If needed<Keen", cannot="cannot")
    result = fairposet.solve(graph)
    assert {item for who, item in result.rules.forbid if who == "Ilse"} == {"Mon late", "Sat late"}


def test_a_sentence_among_things_is_said_to_count_as_one():
    graph = parse("piano\nsofa is better than lamp\nrug")
    assert (len(graph), "counts as an item" in said(graph)) == (3, True)


def test_an_old_result_holds_for_the_reading_that_gave_it():
    lists = {"Ilse": ["loom", "lathe"], "Joao": ["lathe", "kiln"], "Kemi": ["kiln", "loom"]}
    result = fairposet.solve(fairposet.from_rankings(lists, own=True))
    record = replace(result, input={"format": "csv", "own": True}, format_version=2)
    parts = read_as_recorded([SHEETS / "zero-based.csv"], record)
    assert lists_in(parts)["Ilse"] == [["loom"], ["lathe"]]
    assert "`columns='C:D'`" in parts.origin.notices[-1]


def test_stated_columns_may_reach_past_the_header():
    text = "who,likes\nAnn,a\nBo,b\nCy,c,a,b"
    graph = parse(text, "in.csv", layout="choices", person="A", columns="B:D")
    assert lists_in(parts_of(graph))["Cy"] == [["c"], ["a"], ["b"]]


def test_a_spreadsheets_error_among_ranks_is_named():
    graph = parse("Student,a,b,c\nAnn,1,2,#REF!\nBo,2,1,3", "in.csv")
    assert "the answer for 'c' on line 2" in said(graph)


def test_an_old_result_that_no_reading_gives_is_to_be_solved_again():
    result = fairposet.solve(fairposet.from_rankings([["x", "y"]]), agents=2)
    record = replace(result, input={"format": "csv"}, format_version=2)
    assert "solve it again" in read_as_recorded([SHEETS / "repeat.csv"], record).origin.notices[-1]


def test_each_of_several_files_has_its_layout_recorded():
    files = [
        SourceFile("Ann.csv", b"Item,Rank\na,1\nb,2\nc,3"),
        SourceFile("Bo.csv", b"Item;Score\na;10\nb;40\nc;30"),
        SourceFile("Cy.txt", b"c > a > b"),
    ]
    result = fairposet.solve(fairposet.read(files, own=True))
    layouts = json.loads(result.to_json())["input"]["layouts"]
    assert {name: layouts[name]["best"] for name in layouts} == {"Ann.csv": "low", "Bo.csv": "high"}
    assert lists_in(read_as_recorded(files[::-1], result))["Bo"] == [["b"], ["c"], ["a"]]
    layouts["Bo.csv"]["best"] = "low"
    record = replace(result, input={**result.input, "layouts": layouts})
    assert lists_in(read_as_recorded(files, record))["Bo"] == [["a"], ["c"], ["b"]]


@pytest.mark.parametrize("header", ["No,a,b,c", "No,A,B,C"])
def test_a_letter_is_a_column_though_items_are_called_by_letters(header):
    stated = {"layout": "grid", "person": "A", "columns": "B:D", "best": "low"}
    lists = lists_in(parts_of(parse(f"{header}\n7,2,1,3\n8,3,2,1", "in.csv", **stated)))
    assert (list(lists), lists["7"][0]) == (["7", "8"], [header.split(",")[2]])


def test_an_item_with_no_name_is_said_to_be_numbered():
    things = SourceFile("things.csv", b"Item,Value\npiano,300\n,50\nsofa,20")
    graph = parse("piano > sofa", items=things)
    assert (set(graph.items), "line 3 has no name" in said(graph)) == ({"piano", "2", "sofa"}, True)


def test_an_old_result_may_name_people_by_another_column():
    file = SourceFile("in.csv", b"Student ID,Surname,1st choice,2nd choice\n7,Obi,a,b\n8,Li,b,a")
    result = fairposet.solve(fairposet.read(file, own=True, person="Surname"))
    record = replace(result, input={"format": "csv", "own": True}, format_version=2)
    assert list(lists_in(read_as_recorded([file], record))) == ["Obi", "Li"]


def test_rows_that_were_read_as_nobodys_stay_so():
    file = SourceFile("in.csv", b"Name,1st choice,2nd choice\nJo,a,b\nAl,b,a")
    result = fairposet.solve(fairposet.read(file), agents=2)
    stated = {**result.input["stated"], "person": "none"}
    record = replace(result, input={**result.input, "stated": stated})
    assert not read_as_recorded([file], record).preferences.own
