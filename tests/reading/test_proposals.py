"""What is proposed for a table that states nothing, and when the user is asked instead."""

import pytest

from fairposet.question.parts import parts_of
from fairposet.reading.reader import lists_in
from tests.reading.support import parse, refusal, said, workbook

CHOICES = "1st choice,2nd choice"


@pytest.mark.parametrize(
    ("headings", "cells", "people"),
    [
        ("StudentID,Last name", ["41,Obi", "57,Li"], ["41", "57"]),
        ("Email,First name", ["a@x.org,Jo", "b@x.org,Jo"], ["a@x.org", "b@x.org"]),
        ("Email,First name", ["a@x.org,Jo", "b@x.org,Al"], ["Jo", "Al"]),
        ("First,Last", ["Jo,Obi", "Jo,Li"], ["Jo Obi", "Jo Li"]),
        ("Last,First", ["Obi,Jo", "Li,Jo"], ["Jo Obi", "Jo Li"]),
        ("Nom,Prénom", ["Obi,Jo", "Obi,Al"], ["Jo Obi", "Al Obi"]),
        ("Rank,Name", ["1,Jo", "2,Al"], ["Jo", "Al"]),
    ],
)
def test_people_are_named_by_what_tells_them_apart(headings, cells, people):
    text = f"{headings},{CHOICES}\n{cells[0]},kiln,loom\n{cells[1]},loom,kiln"
    assert list(lists_in(parts_of(parse(text, "in.csv")))) == people


@pytest.mark.parametrize(
    "text",
    [
        "Jo,b;a;c\nAl,a;b;c\nMo,c;b;a",
        "Voter,Ballot\nJo,b a c\nAl,a b c",
        "Kind,Kurs,Prio\nJo,a,2\nJo,b,1\nJo,c,3\nAl,a,1\nAl,c,2\nMo,c,1",
        "Employee,Task,Interest\nJo,a,medium\nJo,b,high\nJo,c,low\nAl,a,high",
        "Student,a,b,c\nJo,41,87,12\nAl,90,15,66\nMo,33,58,71\nEd,7,20,45\nVi,60,2,9",
    ],
)
def test_the_content_shows_the_lists(text):
    assert lists_in(parts_of(parse(text, "in.csv")))["Jo"] == [["b"], ["a"], ["c"]]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Name,L1,L2,L3,D1,D2\nJo,a,b,,,\nAl,,,,b,\nMo,b,c,,a,", "Jo: a > b"),
        ("Jo,a;b\nAl,b;c;d\nMo,c;a;e", "Jo: a > b"),
        ("Jo,Al,Mo,Ed\nAl,Jo,Ed,Mo\nMo,Ed,Jo,Al\nEd,Al,Mo,Jo", "Jo: Al > Mo > Ed"),
        ("Student,P1,P2,P3\nJo,7,9,8\nAl,9,8,6\nMo,6,7,9\nEd,8,7,7\nVi,7,6,9", "Jo: 7 > 9 > 8"),
    ],
)
def test_two_good_readings_are_a_question(text, first):
    assert first in [each.sample for each in refusal(text, "in.csv").notice.readings]


def test_names_of_days_are_the_items_of_a_grid():
    rows = "".join(f"\n{who},1,2,3" for who in ("Jo", "Al", "Mo", "Ed"))
    assert next(iter(parse("Spieler,Mon,Tue,Wed" + rows, "in.csv", own=True))) == "Jo"


@pytest.mark.parametrize(
    "header", ["Code,Description,Price", "Supplier name,Description,Price", ""]
)
def test_an_item_is_named_by_what_it_is(header):
    graph = parse(f"{header}\nAB-1,kiln,$9\nCD-2,loom,$7", "in.csv")
    assert graph.items == ("kiln", "loom")


def test_a_stock_list_needs_no_prices():
    graph = parse("Item,Shelf,Quantity\nkiln,top,2\nloom,top,5", "in.csv")
    assert (graph.items, list(graph.pairs())) == (("kiln", "loom"), [])
    assert "--quantity Quantity" in said(graph)


def test_namesakes_do_not_make_a_table_long():
    rows = [f"{who},p{at}@x.org,{at % 2 + 1},{2 - at % 2},3,high" for at, who in enumerate("JJAME")]
    text = "\n".join(["Student,Email,kiln,loom,lathe,Priority", *rows]).replace("high", "low", 2)
    assert parse(text, "in.csv").items == ("kiln", "loom", "lathe")


def test_whole_rankings_outweigh_a_word_in_a_heading():
    grid = "\nx,1,2,3\ny,3,1,2\nz,2,3,1"
    assert list(parse("Item,Jo,Al,Max" + grid, "in.csv", own=True)) == ["Jo", "Al", "Max"]
    assert "Load tester" in parse("Student,Kiln,Loom,Load tester" + grid, "in.csv").items


def test_a_total_left_of_the_names_is_no_person():
    graph = parse("ID,Name,a,b,c\n1,Jo,1,2,3\n2,Al,2,1,3\nTotal,,3,3,6", "in.csv", own=True)
    assert (list(graph), "left out as a total" in said(graph)) == (["Jo", "Al"], True)


def test_tabs_outrank_a_comma_in_a_name():
    graph = parse("Obi,Jo\ta\tb\tc\nLi,Al\tb\ta\tc", "in.csv", own=True)
    assert list(graph) == ["Obi,Jo", "Li,Al"]


def lists_of(text, **options):
    return lists_in(parts_of(parse(text, "in.csv", **options)))


@pytest.mark.parametrize(
    "headings", ["Préférence 1,Préférence 2,Préférence 3", "Voeux1,Voeux2,Voeux3", "1st,2nd,3rd"]
)
def test_numbers_under_places_are_items(headings):
    text = f"Name,{headings}\nJo,3,1,2\nAl,2,3,1\nMo,1,2,3"
    assert lists_of(text)["Jo"] == [["3"], ["1"], ["2"]]


def test_numbers_under_other_numbered_headings_are_ranks():
    rows = "\nJo,3,1,2\nAl,2,3,1\nMo,1,2,3"
    assert lists_of("Name,Floor [1st],Floor [2nd],Floor [3rd]" + rows)["Jo"][0] == ["2nd"]
    assert "--layout choices" not in said(parse("Name,Room 1,Room 2,Room 3" + rows, "in.csv"))
    unknown = "Name,Volba 1,Volba 2,Volba 3" + rows
    assert "--layout choices" in said(parse(unknown, "in.csv"))
    assert lists_of(unknown, layout="choices")["Jo"] == [["3"], ["1"], ["2"]]


@pytest.mark.parametrize(
    ("text", "samples"),
    [
        ("Rank,Item,,Rank,Item\n1,a,,1,c\n2,b,,2,d\n3,e,,,", ["1: a > b > e", "1: c > d"]),
        ("Item,Value,Item,Value\na,$5,c,$1\nb,$3,d,$2", ["a (5) > b (3)", "d (2) > c (1)"]),
    ],
)
def test_tables_side_by_side_are_offered_one_by_one(text, samples):
    readings = refusal(text, "in.csv").notice.readings
    assert [each.sample for each in readings] == samples
    assert {*parse(text, "in.csv", **readings[1].options).items} == {"c", "d"}


def test_a_long_table_goes_by_names_unless_there_are_namesakes():
    text = "StudentID,StudentName,CourseID,CourseName,Rank\n"
    text += "7,Jo,C1,Art,2\n7,Jo,C2,Law,1\n8,Al,C1,Art,1\n8,Al,C2,Law,2"
    assert lists_of(text)["Jo"] == [["Law"], ["Art"]]
    assert lists_of(text.replace("Al", "Jo").replace("Law", "Art"))["7"] == [["C2"], ["C1"]]


def test_an_item_of_a_long_table_may_take_two_columns():
    slots = ["Mon,early", "Mon,late", "Tue,early", "Tue,late"]
    rows = [f"{who},{slot},{4 - n}" for who in ("Jo", "Al") for n, slot in enumerate(slots)]
    text = "\n".join(["Nurse,Day,Shift,Rank", *rows])
    meant = [["Tue late"], ["Tue early"], ["Mon late"], ["Mon early"]]
    assert lists_of(text)["Jo"] == meant
    assert lists_of(text, layout="long", person="A", name="B,C", rank="D")["Jo"] == meant


def test_hours_that_start_alike_are_one_grid():
    text = "Email,Name,9 - 10 Mon,10 - 11 Mon,9 - 10 Tue,10 - 11 Tue\n"
    text += "a@x.org,Jo,available,must have,available,available\n"
    text += "b@x.org,Al,must have,available,available,must have"
    assert lists_of(text)["Jo"] == [["10 - 11 Mon"], ["9 - 10 Mon", "9 - 10 Tue", "10 - 11 Tue"]]


def test_a_sign_among_ranks_is_asked_about_and_the_advice_works():
    rows = ["1,*,*", "2,1,*", "3,2,1", "*,3,1", "*,1,2", "*,*,1", "1,2,3"] * 2
    text = ",,kiln,loom,saw" + "".join(f"\n{n},P{n},{row}" for n, row in enumerate(rows, 1))
    assert '--blank "*"' in str(refusal(text, "in.csv"))
    assert lists_of(text, blank="*")["P2"] == [["loom"], ["kiln"]]


def test_a_row_that_numbers_the_columns_is_no_choice():
    text = "\n".join(map(",".join, ["12345678", "35353535", "53535353"]))
    assert lists_of(text, rankers="columns", layout="choices")["1"] == [["3"], ["5"]]


def test_a_line_of_counts_is_no_list():
    assert list(lists_of("2,3\nJo,a,b,c\nAl,c,a,b")) == ["Jo", "Al"]


def test_a_persons_age_is_not_their_list():
    text = "Name,Age,Preferred shift\nJo,37,late\nAl,48,early\nMo,23,late"
    assert lists_of(text, own=True)["Jo"] == [["late"]]


def test_stock_goes_by_its_numbers_where_only_suppliers_have_names():
    rows = "".join(f"\n{n},{n * 7},{n}.50,{'AB'[n % 2]}" for n in range(1, 7))
    assert parse("product_id,inventory,price,supplier" + rows, "in.csv").items == (*"123456",)


def test_an_amount_typed_with_a_point_among_a_workbooks_numbers_is_a_question():
    book = workbook(Estate=[["Item", "Value"], ["piano", "6.500"], ["rug", 300], ["lamp", 40]])
    assert "'6.500', is ambiguous; give --decimal comma" in str(refusal(book, "in.xlsx"))
    assert parts_of(parse(book, "in.xlsx", decimal="comma")).values["piano"] == 6500


def test_a_grids_items_go_by_their_names_and_not_by_the_rows_numbers():
    text = ",,Jo,Al,Mo\n1,kiln,1,2,4\n2,loom,2,4,3\n3,saw,3,1,2\n4,vice,4,3,1"
    assert lists_of(text)["Al"][0] == ["saw"]


def test_two_columns_that_only_together_tell_rows_apart_name_the_item():
    wishes = ["North,law", "South,law", "North,art"]
    rows = [f"{who},{n},{wish}" for who in ("A1", "A2", "A3") for n, wish in enumerate(wishes, 1)]
    text = "\n".join(["form,order,college,degree", *rows])
    assert lists_of(text)["A1"] == [["North law"], ["South law"], ["North art"]]


def test_a_column_that_few_rows_fill_is_nobodys_choice():
    text = "name,position,favourite\nJo,goal,\nAl,back,*\nMo,back,\nEd,wing,"
    assert "not clear" in str(refusal(text, "in.csv", own=True))
