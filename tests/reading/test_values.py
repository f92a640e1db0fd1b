from itertools import combinations

import pytest

from tests.reading.support import delimited, order, parse, refusal, said


def table(cells, separator=","):
    return delimited([["name", "x"], *zip("ABCDEF", cells, strict=False)], separator)


def assert_ascending(cells, separator=",", **options):
    graph = parse(table(cells, separator), "in.csv", minimize="x", **options)
    assert order(graph) == set(combinations("ABCDEF"[: len(cells)], 2))
    return graph


@pytest.mark.parametrize(
    "cells",
    [
        ["-inf", "-2", "−1.5", ".5", "1e1", "inf"],
        ["($1,200)", "-$5", "$-4", "900", "$1,299.50", "USD 2,000"],
        ["999", "1,299", "12,000", "1,000,000"],
        ["1,299", "1,5", "2"],
        ["0,125", "1,250", "2"],
        ["12,- €", "999,50 €", "1.000 EUR", "1.299,00 €"],
        ["999", "1 299,5", "2\u202f000", "1'000'000"],
        ["99,999", "1,00,000", "12,34,567.5"],
        ["1.250", "2", "10"],
        ["0", "8gb", "16 GB", "128GB"],
        ["1 day", "2 days", "10 Days"],
        ["7%", "12.5 %", "100%"],
        ["9 m²", "10 m2", "１１ m²"],
        ["3/5", "4.5/5"],
        ["9007199254740992", "9007199254740993"],
        ["No", "yes"],
        ["9:59", "10:00.5", "1:02:03"],
        ["12:30 AM", "9:00 am", "12:15 PM", "1:00 p.m."],
        ["2023-12-31", "2024/01/02", "2024-01-02T10:00", "2024-01-02 13:00:01"],
        ["2024-01-02T10:00+02:00", "2024-01-02T09:00Z"],
        ["31/12/2023", "02/01/2024", "01/02/2024"],
        ["12/31/99", "1/2/24", "2/1/24 9:00 AM", "2/1/24 1:00 PM"],
        ["02.01.2024", "01.02.2024"],
        ["5 Dec 2023", "January 3rd, 2024", "Feb 2024", "Fri, 01-Mar-24", "2. Mai 2024"],
        ["01/01/2023", "02/03/2024"],
    ],
    ids=" < ".join,
)
def test_cells_are_read_in_their_true_order(cells):
    assert_ascending(cells)


def test_semicolons_show_a_decimal_comma():
    assert "--decimal" in said(assert_ascending(["1,299", "2"], ";"))
    assert_ascending(["999", "1.299"], ";")
    assert_ascending(["1.299", "1.5"], ";")
    assert_ascending(["2", "1,299"], ";", decimal="point")
    assert_ascending(["2", "1,299"], "\t")


def test_prices_in_the_hundreds_outweigh_semicolons():
    assert_ascending(["$999", "$1,249"], ";")
    assert_ascending(["999 €", "1.249 €"], ";")
    assert_ascending(["1,249 €", "2 €"], ";")


def test_a_doubtful_point_gets_a_notice():
    assert "--decimal" in said(assert_ascending(["1.299", "999"]))


def test_flags_settle_what_is_ambiguous():
    assert_ascending(["999 €", "1.299 €"], decimal="comma")
    assert_ascending(["02/01/2024", "01/02/2024"], date_order="dmy")
    assert_ascending(["01/02/2024", "02/01/2024"], date_order="mdy")
    assert_ascending(["23/02/01", "24/01/02"], date_order="ymd")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["512GB", "1TB"], "one unit"),
        (["$5", "5 €"], "one unit"),
        (["50%", "0.4"], "one unit"),
        (["$900", "$1.2M"], "one unit"),
        (["5 mW", "1 MW"], "one unit"),
        (["5 ft 11 in", "6 ft 2 in"], "one unit"),
        (["2", "1½"], "one unit"),
        (["1,5", "2.5"], "commas and points"),
        (["1", "1,2,3"], "not a number"),
        (["1", "about 5"], "not a number"),
        (["999 €", "1.299 €"], "--decimal"),
        (["03/03/2024", "01/04/2024"], "--date-order"),
        (["2024-01-01", "2024-02-30"], "calendar"),
        (["2024-01-01", "soon"], "not a date"),
        (["2024-01-01T10:00Z", "2024-01-01T11:00"], "time zone"),
        (["1:30", "90"], "not a time"),
        (["yes", "maybe"], "yes or no"),
    ],
)
def test_a_cell_that_does_not_fit_its_column_is_named(cells, words):
    error = refusal(table(cells), "in.csv", maximize="x")
    assert str(error).startswith(f"in.csv, line 3: the 'x' of 'B', '{cells[1]}', ")
    assert words in str(error)
