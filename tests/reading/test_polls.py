"""Rankings as forms and sheets collect them."""

# ruff: noqa: E501 - each sample file stays on one line
import pytest

import fairposet
from fairposet.question.parts import parts_of
from tests.reading.support import meaning, parse, refusal, said, typed, workbook

OWN = {"Ann": "piano > sofa > lamp > rug", "Bo": "sofa > piano > rug > lamp"}
AGREED = "piano, sofa > lamp, rug"
WHEN = "3/1/2026 10:02:11"
MICROSOFT = "ID,Start time,Completion time,Email,Name"
QUALTRICS = "StartDate,EndDate,Status,IPAddress,Progress,Duration (in seconds),ResponseId"
QUALTRICS_WORDS = (
    "Start Date,End Date,Response Type,IP Address,Progress,Duration (in seconds),Response ID"
)
ITEMS = ("piano", "sofa", "lamp", "rug")


def each(template):
    return ",".join(template.format(item) for item in ITEMS)


CLEAR = {
    "columns": "Ann,Bo\npiano,sofa\nsofa,piano\nlamp,rug\nrug,lamp",
    "columns with places": "Rank,Ann,Bo\n1,piano,sofa\n2,sofa,piano\n3,lamp,rug\n4,rug,lamp",
    "columns with ordinals": ",Ann,Bo\n1st,piano,sofa\n2nd,sofa,piano\n3rd,lamp,rug\n4th,rug,lamp",
    "numbered cells": "Ann,Bo\n1. piano,1. sofa\n2. sofa,2. piano\n3. lamp,3. rug\n4. rug,4. lamp",
    "Google, own words": f"Timestamp,Name,Most wanted?,And next?,Then?,And last?\n{WHEN},Ann,piano,sofa,lamp,rug\n{WHEN},Bo,sofa,piano,rug,lamp",
    "Google, a key": f"Timestamp,Name,{each('Rank (4 = most wanted) [{}]')}\n{WHEN},Ann,4,3,2,1\n{WHEN},Bo,3,4,1,2",
    "Google, a key in the cells": f"Timestamp,Name,{each('Rank [{}]')}\n{WHEN},Ann,4 (best),3,2,1 (worst)\n{WHEN},Bo,3,4 (best),1 (worst),2",
    "Google, last and unwanted": f"Timestamp,Name,{each('Rank [{}]')}\n{WHEN},Ann,First,Second,Third,Last choice\n{WHEN},Bo,Second,First,Don't want,Third",
    "rows": "Ann,piano,sofa,lamp,rug\nBo,sofa,piano,rug,lamp",
    "choices": "Name,1st choice,2nd choice,3rd choice\nAnn,piano,sofa,lamp\nBo,sofa,piano,rug,\nAnn,,,".replace("3rd choice", "3rd choice,4th choice").replace("lamp\n", "lamp,rug\n"),
    "choices out of order": "Choice 2;Choice 1;Who;Choice 4;Choice 3;Comments\nsofa;piano;Ann;rug;lamp;hi\npiano;sofa;Bo;lamp;rug;",
    "numbered choices": "Name,1,2,3,4\nAnn,piano,sofa,lamp,rug\nBo,sofa,piano,rug,lamp",
    "Google, choices": f"Timestamp,Email Address,What is your name?,Rank [First],Rank [Second],Rank [Third],Rank [Fourth]\n{WHEN},a@x.example,Ann,piano,sofa,lamp,rug\n{WHEN},b@x.example,Bo,sofa,piano,rug,lamp",
    "Google, grid": f"Timestamp,Your name,{each('Rank these [{}]')},Anything else?\n{WHEN},Ann,1,2,3,4,no\n{WHEN},Bo,2,1,4,3,",
    "Google, answered twice": f"Timestamp,Name,{each('Pick [{}]')}\n{WHEN},Ann,4th,3rd,2nd,1st\n{WHEN},Bo,2nd,1st,4th,3rd\n{WHEN},ann ,1st,2nd,3rd,4th".replace("ann ", "Ann "),
    "Google, scores": f"Timestamp,Name,{each('Rate each [{}]')}\n{WHEN},Ann,4,3,2,1\n{WHEN},Bo,4,5,1,2",
    "Google, words": f"Timestamp,Name,{each('How much? [{}]')}\n{WHEN},Ann,Love,Like,Neutral,Dislike\n{WHEN},Bo,Like,Love,Hate,Neutral",
    "Microsoft": f"{MICROSOFT},Your name,Put these in order\n1,{WHEN},{WHEN},anonymous,,Ann,piano;sofa;lamp;rug;\n2,{WHEN},{WHEN},anonymous,,Bo,sofa;piano;rug;lamp;",
    "Microsoft, signed in": f"{MICROSOFT},What would you like?\n1,{WHEN},{WHEN},a@x.example,Ann,piano;sofa;lamp;rug;\n2,{WHEN},{WHEN},b@x.example,Bo,sofa;piano;rug;lamp;",
    "Qualtrics": f"{QUALTRICS},Q1,Q2_1,Q2_2,Q2_3,Q2_4\n{QUALTRICS_WORDS},Your name,{each('Please rank - best first - {}')}\n" + ",".join(['"{""ImportId"":""x""}"'] * 12) + f"\n{WHEN},{WHEN},0,*,100,31,R_1,Ann,1,2,3,4\n{WHEN},{WHEN},0,*,100,45,R_2,Bo,2,1,4,3",
    "SurveyMonkey": f"Respondent ID,Collector ID,Start Date,End Date,First Name,Last Name,Rank the items,,,\n,,,,,,{each('{}')}\n11,7,{WHEN},{WHEN},Ann,,1,2,3,4\n12,7,{WHEN},{WHEN},Bo,,2,1,4,3",
    "cell with signs": "Person,Ranking\nAnn,piano > sofa > lamp > rug\nBo,sofa > piano > rug > lamp",
    "cell with commas": 'Name,Order\nAnn,"piano, sofa, lamp, rug"\nBo,"sofa, piano, rug, lamp"',
    "cell with lines": 'Name,Your list\nAnn,"1. piano\n2. sofa\n3. lamp\n4. rug"\nBo,"1. sofa\n2. piano\n3. rug\n4. lamp"',
    "grid": "Item,Ann,Bo\nlamp,3,4\npiano,1,2\nsofa,2,1\nrug,4,3",
    "grid from a data frame": "Item,Ann,Bo\nlamp,3.0,4.0\npiano,1.0,2.0\nsofa,2.0,1.0\nrug,4.0,3.0\nTotal,10,10",
    "grid, no corner": ",Ann,Bo\nlamp,3,4\npiano,1,2\nsofa,2,1\nrug,4,3",
    "grid with more": "Item,Value,Ann's rank,Bo's rank,Total,Notes\nlamp,$40,3,4,7,\npiano,$900,1,2,3,old\nsofa,$80,2,1,3,\nrug,,4,3,7,",
    "grid turned": f"Name,{each('{}')}\nAnn,1,2,3,4\nBo,2,1,4,3",
    "grid turned, no corner": f",{each('{}')}\nAnn,1,2,3,4\nBo,2nd,1st,4th,3rd",
    "long": "Person,Item,Rank\nAnn,rug,4\nBo,sofa,1\nAnn,piano,1\nAnn,sofa,2\nAnn,lamp,3\nBo,piano,2\nBo,rug,3\nBo,lamp,4",
}  # fmt: skip
WHEN_TOLD = {
    "scores": "Item,Ann,Bo\npiano,9,7\nsofa,7,10\nlamp,5,1\nrug,2,3\nTotal,23,21",
    "scores turned": f"Person,{each('{}')}\nAnn,50,30,15,5\nBo,30,40,10,20",
    "scores turned, under Name": f"Name,{each('{}')}\nAnn,9,7,5,2\nBo,7,10,1,3",
    "scores turned, no corner": f",{each('{}')}\nAnn,9,7,5,2\nBo,7,10,1,3",
    "an average beside": "Item,Ann,Bo,Average rank\nlamp,3,4,3.5\npiano,1,2,1.5\nsofa,2,1,1.5\nrug,4,3,3.5",
    "top three": "Name,First,Second,Third\nAnn,piano,sofa,lamp\nBo,sofa,piano,rug",
}


@pytest.mark.parametrize("kind", [*CLEAR, *WHEN_TOLD])
def test_each_way_to_collect_rankings_gives_the_same_people(kind):
    text = {**CLEAR, **WHEN_TOLD}[kind]
    assert meaning(parse(text, "in.csv", own=True)) == typed(OWN)
    for filename in ("in.csv", "pasted"):
        for options in [{"format": "rankings"}] + [{}] * (kind in CLEAR):
            graph = parse(text, filename, **options)
            assert meaning(graph) == typed(AGREED)
            assert meaning(dict(parts_of(graph).preferences.own)) == typed(OWN)


@pytest.mark.parametrize(
    "text",
    [
        "Item,Rank\nlamp,4\npiano,1\nsofa,2\ndesk,2",
        "Place;Player;Team\n1st;piano;x\n2nd;sofa;y\n2nd;desk;x\n3rd;lamp;x",
        "Tier 1,Tier 2,Tier 3\npiano,sofa,lamp\n,desk,",
        "S,piano,\nA,sofa,desk\nB,lamp,",
        'Tier,Items\nA,piano\nB,"sofa, desk"\nC,lamp',
        "1. piano\n2. sofa\n2. desk\n4. lamp",
        "Item,Tier\npiano,S\nsofa,A\ndesk,A\nlamp,C",
        "Rank,Item,Value\n1,piano,$5\n2,sofa,$70\n2,desk,$9\n4,lamp,",
        "Item,Rank\npiano,1\nsofa,T2\ndesk,2=\nlamp,",
    ],
)
@pytest.mark.parametrize("options", [{}, {"format": "rankings"}])
def test_a_column_of_ranks_may_have_ties(text, options):
    assert meaning(parse(text, "in.csv", **options)) == typed("piano > sofa, desk > lamp")


def test_a_workbook_holds_a_grid_too():
    rows = [
        ["Who wants what"],
        [],
        ["Item", "Ann", "Bo"],
        *zip(ITEMS, (1, 2, 3, 4), (2, 1, 4, 3), strict=True),
    ]
    assert meaning(parse(workbook(Poll=rows), "in.xlsx", own=True)) == typed(OWN)


def test_the_flags_settle_what_a_grid_leaves_open():
    stars = "Item,Ann,Bo\npiano,3,3\nsofa,3,2\nlamp,1,1\nrug,1,1"
    error = str(refusal(stars, "in.csv", format="rankings"))
    assert all(f"--best {end}" in error for end in ("low", "high"))
    for options in ({"best": "high"}, {"maximize": "Ann,Bo"}):
        graph = parse(stars, "in.csv", format="rankings", **options)
        assert meaning(graph) == typed("piano > sofa > lamp, rug")
    assert meaning(parse(stars, "in.csv", best="low")) == typed("lamp, rug > sofa > piano")
    square = ",a,b,c\nx,1,2,3\ny,2,3,1\nz,3,1,2"
    assert "--rankers rows" in said(parse(square, "in.csv"))
    assert list(parse(square, "in.csv", own=True)) == list("abc")
    assert list(parse(square, "in.csv", own=True, rankers="rows")) == list("xyz")


def test_numbered_voters_and_ties_without_gaps():
    own = parse("Voter,a,b,c\n1,1,2,2\n2,2,1,3", "in.csv", own=True)
    assert meaning(own) == typed({"1": "a > b, c", "2": "b > a > c"})


def test_a_grid_needs_headings_for_its_items():
    text = "Name,Notes,Email,,\nAnn,,,1,2\nBo,,,2,1"
    assert "no headings" in str(refusal(text, "in.csv", layout="grid", columns="D:E", best="low"))


def test_a_grid_may_have_values_and_copies():
    text = "Item,Qty,Value,Ann,Bo\npiano,1,$900,1,1\nchair,2,$50,2,3\nlamp,1,,3,2"
    graph = parse(text, "in.csv", quantity="Qty")
    assert meaning(graph) == typed("piano > chair, chair (2), lamp")
    assert parts_of(graph).values == {"piano": 900, "chair": 50, "chair (2)": 50}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Rank rooms,Rank days\nAnn,a;b,x;y\nBo,b;a,y;x", "--columns C"),
        ("Item,Ann,Bo\na,1,2\nb,2,soon\nc,3,1\nd,4,3\ne,5,4", "'Bo' of 'b', 'soon'"),
        ("Name,1st choice,2nd choice\nAnn,desk, oak,b\nBo,a,b", "4 cells"),
    ],
)
def test_a_faulty_answer_is_named(text, words):
    assert words in str(refusal(text, "in.csv", format="rankings"))


@pytest.mark.parametrize(
    "text",
    [
        "u,v\na,b\nb,c\nc,d\nd,e",
        "a,b\na,c\nb,d\nc,d",
        "1,2\n2,3\n3,4",
        "top,a\ntop,b\ntop,c",
        "Lot 7: vase,sofa\nLot 8: rug,lamp",
        "piano,7\n7,lamp",
        "rank,file\npawn,rank",
    ],
)
@pytest.mark.parametrize("filename", ["in.csv", "pasted"])
def test_pairs_stay_pairs(text, filename):
    assert meaning(parse(text, filename)) == meaning(parse(text, filename, format_version=1))


def test_own_gives_every_voter_a_graph():
    header = "".join(f"# ALTERNATIVE NAME {n}: {name}\n" for n, name in enumerate("abc", 1))
    own = parse(header + "2: 1,2\n1: 3,{1,2}\n", "in.toi", own=True)
    assert meaning(own) == typed({"1": "a > b > c", "2": "a > b > c", "3": "c > a, b"})
    lists = {"Ann": ["a", "b"], "Bo": ["c"]}
    own = fairposet.from_rankings(lists, own=True, unranked="ignore", items=["d"])
    assert meaning(own) == typed({"Ann": "a > b | c | d", "Bo": "a | b | c | d"})
    assert list(parts_of(fairposet.from_rankings(lists)).preferences.own) == ["Ann", "Bo"]
    assert not parts_of(fairposet.from_rankings(list(lists.values()))).preferences.own
