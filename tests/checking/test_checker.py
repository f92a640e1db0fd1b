"""`check` accepts what is true, refutes what is false, and says what it cannot confirm."""

import subprocess
import sys

import pytest

import fairposet
from fairposet import PreferenceGraph

GRAPH = PreferenceGraph([("piano", "sofa"), ("car", "bike")])
TRUE = {
    "format_version": 1,
    "status": "optimal",
    "objective": "max",
    "value": 2,
    "lower_bound": 2,
    "proof": "certificate",
    "certificate": {"set_aside": [], "bound": 2},
    "method": "search",
    "item_count": 4,
    "unallocated": [],
}


def claim(bundles=("piano", "car", "sofa bike"), figures=(2, 2, 2), names="ABC", **fields):
    agents = [
        {"name": name, "items": bundle.split(), "dissatisfaction": figure}
        for name, bundle, figure in zip(names, bundles, figures, strict=True)
    ]
    return TRUE | {"agents": agents} | fields


def unfair(**fields):
    return claim(("piano car", "sofa", "bike"), (0, 3, 3), value=3, **fields)


def test_a_true_result_is_confirmed():
    report = fairposet.check(GRAPH, claim())
    assert (report.valid, report.optimality_confirmed, report.reasons) == (True, True, ())


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (claim(("piano", "car", "sofa piano")), "'piano' is given twice"),
        (claim(("piano", "car", "sofa bike lamp")), "no item 'lamp'"),
        (claim(("piano", "car", "sofa")), "'bike' is in no bundle"),
        (claim(unallocated=["car"]), "'car' is listed twice"),
        (claim(figures=(2, 1, 2)), "dissatisfaction of 'B' is 2, not 1"),
        (claim(names="ABA"), "lists 'A' twice"),
        (claim(value=1, lower_bound=1), "the value is 2, not 1"),
        (claim(item_count=5), "there are 4 items"),
        (claim(lower_bound=3), "above the value"),
        (claim(rules={"give": [["A", "car"]]}), "'A' must get 'car'"),
        (claim(rules={"forbid": [["B", "car"]]}), "'B' must not get 'car'"),
        (claim(rules={"max_items": 1}), "'C' gets 2 items"),
        (claim(rules={"min_items": 2}), "'A' gets 1 item,"),
        (claim(rules={"weights": {"car": 3}}), "dissatisfaction of 'A' is 4"),
        (claim(answer="no", at_most=2), "the answer is no"),
        (claim(answer="yes", at_most=1), "the answer is yes"),
        (claim(certificate={"set_aside": ["car", "car"], "bound": 2}), "an item twice"),
        (claim(certificate={"set_aside": ["car", "sofa", "bike"], "bound": 2}), "too many"),
        (unfair(), "it is called optimal"),
        (unfair(lower_bound=3), "its certificate gives 2"),
        (unfair(lower_bound=3, certificate={"set_aside": [], "bound": 3}), "the bound 2, not 3"),
        (
            unfair(lower_bound=3, proof="search"),
            "called optimal, but a better division has the value 2",
        ),
        (unfair(lower_bound=3, proof="search", objective="leximin"), "a better division"),
        (
            unfair(lower_bound=3, proof="search", at_most=2, answer="no"),
            "the answer is no, but a better",
        ),
        (unfair(lower_bound=3, proof="theorem", method="matching"), "a better division"),
        (claim(proof="theorem", method="two-agents"), "needs two people"),
        (claim(proof="theorem", method="search"), "no such theorem"),
        (claim(proof="theorem", method="matching", rules={"max_items": 2}), "with no rules"),
        (claim(("", "", ""), [None] * 3, status="infeasible", value=None), "can all be met"),
    ],
)
def test_a_false_result_is_refuted_with_the_reason(result, reason):
    report = fairposet.check(GRAPH, result)
    assert (bool(report), report.optimality_confirmed) == (False, False)
    assert reason in " ".join(report.reasons)


def test_a_true_clash_is_confirmed_with_shares_and_personal_limits():
    limits = {"min_items": {None: 2, "Ann": 1}, "shares": {"Ann": 2}}
    result = fairposet.solve(GRAPH, ["Ann", "Bo", "Cy"], **limits)
    report = fairposet.check(GRAPH, result.to_dict())
    assert (result.status, report.valid) == ("infeasible", True)
    assert report.reasons == ("confirmed: the listed rules cannot all be met",)


def test_the_checker_imports_no_solver():
    probe = (
        "import sys, types\n"
        "package = sys.modules['fairposet'] = types.ModuleType('fairposet')\n"
        f"package.__path__ = {list(fairposet.__path__)!r}\n"
        "import fairposet.checking.checker, fairposet.checking.certificates.cases\n"
        "from fairposet.checking.certificates.kinds import KINDS, kind_named\n"
        "list(map(kind_named, KINDS))\n"
        "print(*{name.split('.')[1] for name in sys.modules if name.startswith('fairposet.')})"
    )
    loaded = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True)
    allowed = {"common", "native", "question", "checking"}
    assert {"checking"} <= set(loaded.stdout.split()) <= allowed


def test_a_result_with_no_people_is_refuted():
    graph = fairposet.PreferenceGraph([("a", "b")])
    report = fairposet.check(graph, fairposet.solve(graph, 2).to_dict() | {"agents": []})
    assert report.reasons == ("there must be at least one person",)
