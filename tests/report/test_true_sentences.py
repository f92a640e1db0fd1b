"""Sentences that must not be said where they are false."""

import fairposet
from fairposet import PreferenceGraph

LONE = PreferenceGraph(items=list("abc"))


def test_rules_that_force_an_item_on_someone_make_no_lottery():
    forced = fairposet.solve(LONE, ["Ann", "Bo"], shares={"Ann": 2}, apart=[["a", "b"], ["a", "c"]])
    assert (forced.allocation["Bo"], forced.guarantees.lottery) == (["a"], False)
    assert "lottery" not in str(forced)
    assert "only the lot" in str(fairposet.solve(LONE, ["Ann", "Bo"], shares={"Ann": 2}))


def test_no_envy_is_claimed_only_whatever_uncompared_items_are_worth():
    uncompared = dict.fromkeys(["Ann", "Bo"], PreferenceGraph(items=list("abcd")))
    outside = {
        "Ann": PreferenceGraph(items=list("a")),
        "Bo": PreferenceGraph([("b", "c"), ("c", "d")]),
    }
    tied = fairposet.from_rankings(dict.fromkeys(["Ann", "Bo"], (set("abcd"),)))
    claims = ["Nobody envies" in str(fairposet.solve(one)) for one in (uncompared, outside, tied)]
    assert claims == [False, False, True]


def test_what_someone_did_not_list_is_none_of_their_top_choices():
    graph = fairposet.from_rankings(
        {"Ann": ["a", "b"], "Bo": ["a", "b"], "Cy": ["a", "b"]}, items=["c"]
    )
    assert "Everyone gets" not in str(fairposet.solve(graph))
    longer = fairposet.from_rankings({"Ann": ["a"], "Bo": ["a", "b", "c", "d"]})
    assert "Everyone gets" not in str(
        fairposet.solve(longer, give={"Bo": ["a"]}, forbid={"Bo": "b"})
    )
    whole = fairposet.from_rankings(dict.fromkeys(["Ann", "Bo", "Cy"], ("a", "b", "c")))
    assert "one of their top 3 choices" in str(fairposet.solve(whole))


def test_the_rules_that_keep_a_thing_from_everyone_are_named_and_no_others():
    rules = {
        "together": [["a", "b"]],
        "apart": [["a", "b"]],
        "forbid": {"Ann": "c"},
        "min_items": {"Bo": 1},
    }
    result = fairposet.solve(LONE, ["Ann", "Bo"], **rules)
    named = (
        "These rules keep a and b from everyone:\n- a and b must stay together\n- Nobody may get "
        "both a and b\n\n"
    )
    assert named in str(result)
    assert named in result.explain()
    assert "These rules keep a and b from everyone" in result._repr_html_()
