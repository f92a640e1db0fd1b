"""What is proposed for a table that states nothing, and when the user is asked instead."""

import pytest

from fairposet.question.parts import parts_of
from fairposet.reading.reader import lists_in
from tests.reading.support import parse, refusal, said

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
