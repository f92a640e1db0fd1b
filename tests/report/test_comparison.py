import pytest

from fairposet import InputError, PreferenceGraph
from fairposet.report import compare, comparison_html, comparison_text, render
from fairposet.rules.table import Rules
from tests.report.records import DIVISION, GRAPH, record, unsolved

GREEDY = {"Ann": ["piano", "car"], "Bo": ["sofa"]}


def judged(result, proposal, graph=GRAPH):
    return " ".join(comparison_text(compare(result, graph, proposal)).split())


def test_each_persons_figure_stands_beside_the_optimum():
    text = judged(record(), GREEDY)
    assert "Person Proposed Fairest Ann 0 2 Bo 3 2 Cy 4 2 Largest 4 2" in text
    assert "gives bike to nobody" in text
    assert "its largest dissatisfaction is 4, which is 2 more than it need be" in text


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (record(), "as fair as any division can be"),
        (record(status="feasible", lower_bound=1), "which is not proved best"),
        (record(figures=[3, 2, 2], status="feasible", lower_bound=1), "fairer than the best"),
        (unsolved("unknown"), "no division to compare it with"),
    ],
)
def test_the_judgement_claims_no_more_than_the_record(result, expected):
    assert expected in judged(result, DIVISION)


def test_leximin_looks_past_the_worst_off():
    graph = PreferenceGraph([("a", "b")])
    result = record({"A": ["a"], "B": ["b"], "C": []}, [0, 1, 2], objective="leximin")
    assert "less fair to someone after them" in judged(result, {"A": ["a", "b"]}, graph)


def test_every_broken_rule_is_named():
    rules = Rules((("Bo", "car"),), (("Bo", "sofa"), ("Cy", "sofa")), max_items=1, min_items=1)
    comparison = compare(record(rules=rules), GRAPH, GREEDY)
    assert comparison.broken_rules == [
        "Bo must get car, but does not",
        "Bo must not get sofa, but does",
        "Ann gets 2 items, but may get at most 1",
        "Cy gets 0 items, but must get at least 1",
    ]
    assert "not allowed" in comparison_text(comparison)


@pytest.mark.parametrize(
    ("proposal", "expected"),
    [
        ({"Anne": ["piano"]}, "the nearest name is 'Ann'"),
        ({"Ann": ["pianno"]}, "the nearest name is 'piano'"),
        ({"Ann": ["car"], "Bo": ["car"]}, "given twice"),
    ],
)
def test_a_faulty_proposal_is_refused(proposal, expected):
    with pytest.raises(InputError, match=expected):
        compare(record(), GRAPH, proposal)


def test_the_html_forms_show_the_comparison_with_names_as_text():
    result = record({"<b>": ["piano", "sofa"], "Bo": ["car", "bike"]})
    comparison = compare(result, GRAPH, {"<b>": ["bike"]})
    for html in (comparison_html(comparison), render("html", result, GRAPH, comparison).decode()):
        assert "The proposal is less fair" in html
        assert "&lt;b&gt;" in html
        assert "<b>" not in html
