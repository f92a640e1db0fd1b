import json
from dataclasses import replace

import pytest

from fairposet import PreferenceGraph
from fairposet.question.record import Guarantees
from fairposet.question.rules.table import Rules
from fairposet.report.comparison import Comparison, comparison_json, comparison_text
from fairposet.report.page import comparison_html
from fairposet.solver.adjusting import scored
from tests.report.records import GRAPH, beside, record, unsolved, valued

GREEDY = {"Ann": ["piano", "car"], "Bo": ["sofa"]}
SWAPPED = {"Ann": ["car"], "Bo": ["piano"], "Cy": ["sofa", "bike"]}


def compared(result, proposal, graph=GRAPH):
    return Comparison(result, *scored(beside(result, graph), proposal))


def judged(result, proposal, graph=GRAPH):
    return " ".join(comparison_text(compared(result, proposal, graph)).split())


def test_each_persons_figure_stands_beside_the_optimum():
    text = judged(record(), GREEDY)
    assert "Person Proposed Optimal Ann 0 2 Bo 3 2 Cy 4 2 Largest 4 2" in text
    assert "gives bike to nobody" in text
    assert "its largest dissatisfaction is 4 items, which is 2 more than it need be" in text


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (record(), "is optimal: no division has a lower largest dissatisfaction"),
        (record(status="feasible", lower_bound=1), "which is not proved best"),
        (record(figures=[3, 2, 2], status="feasible", lower_bound=1), "lower largest dis"),
        (unsolved("unknown"), "no division to compare it with"),
    ],
)
def test_the_judgement_claims_no_more_than_the_record(result, expected):
    text = judged(result, SWAPPED)
    assert expected in text
    assert ("optimal" in text.lower()) == (result.status == "optimal")


def test_leximin_looks_past_the_worst_off():
    graph = PreferenceGraph([("a", "b")])
    result = record({"A": ["a"], "B": ["b"], "C": []}, [0, 1, 2], objective="leximin")
    assert "worse for someone after them" in judged(result, {"A": ["a", "b"]}, graph)


def test_totals_payments_and_guarantees_are_compared():
    result = valued(guarantees=Guarantees(total_gap=200, unbeaten=True))
    proposal = replace(
        result,
        totals={"Ann": 1500, "Bo": 0, "Cy": 300},
        payments=[{"from": "Ann", "to": "Bo", "amount": 600}],
        guarantees=Guarantees(total_gap=1500, unbeaten=False),
    )
    comparison = Comparison(result, proposal, [])
    text = " ".join(comparison_text(comparison).split())
    assert "Ann $1,500 $1,200 Bo $0 $1,100 Cy $300 $1,000" in text
    assert "With the proposal, this payment would even out the totals: - Ann pays Bo $600" in text
    assert "Gap between totals $1,500 $200 A bundle beaten item for item yes no" in text
    assert text.endswith("does worse on: gap between totals; a bundle beaten item for item.")
    assert "swap" not in text
    stored = json.loads(comparison_json(comparison))
    assert list(stored)[:4] == ["value", "dissatisfaction", "unallocated", "broken_rules"]
    assert (stored["totals"]["Bo"], stored["guarantees"]["unbeaten"]) == (0, False)
    assert stored["result"]["guarantees"]["unbeaten"] is True


def test_every_broken_rule_is_named():
    rules = Rules((("Bo", "car"),), (("Bo", "sofa"), ("Cy", "sofa")), max_items=1, min_items=1)
    comparison = compared(record(rules=rules), GREEDY)
    assert comparison.broken_rules == [
        "Bo must get car, but does not",
        "Bo must not get sofa, but does",
        "Ann gets 2 items, but may get at most 1",
        "Cy gets 0 items, but must get at least 1",
    ]
    assert "not allowed" in comparison_text(comparison)


def test_the_html_forms_show_the_comparison_with_names_as_text():
    result = record({"<b>": ["piano", "sofa"], "Bo": ["car", "bike"]})
    comparison = compared(result, {"<b>": ["bike"]})
    for html in [comparison_html(comparison)]:
        assert "The proposal does worse" in html
        assert "&lt;b&gt;" in html
        assert "<b>" not in html
