"""Files that were not understood are refused or noted, and the advice leads to the right order."""

import pytest

from tests.reading.support import meaning, parse, refusal, said, typed


@pytest.mark.parametrize(
    ("text", "filename", "words"),
    [
        ("graph LR\n  a --> b", "in.txt", "Mermaid"),
        ("```mermaid\n%% estate\nflowchart TD\n  a[piano] --> b\n```", "in.md", "Mermaid"),
        ("[Term]\nid: D:1\nis_a: D:2", "in.txt", "OBO"),
        ("{\\rtf1\\ansi piano > sofa\\par}", "in.txt", "RTF"),
        ("pairs:\n  - [piano, sofa]\n  - [sofa, lamp]", "in.txt", "YAML"),
        ("---\n- better: piano\n  worse: sofa", "in.txt", "YAML"),
        ("piano:\n  - sofa\nsofa:\n  - lamp", "in.yaml", "YAML"),
        ("piano:\n  - sofa\n  - rug\nsofa:\n  - lamp", "in.txt", "YAML"),
        ("items:\n  - a\n  - b\npairs:\n  - [a, b]", "in.txt", "YAML"),
        ("a b c\nb d\nc\nd", "in.adjlist", "adjacency list"),
        ("Item,Value\na,$6,500\nb,$40", "in.csv", "line 2: there are 3 cells"),
        ("Mine,The worse one\na,b", "in.csv", "looks like a header"),
        ("<html><table><tr><td>a<td>b", "in.xls", "HTML"),
        ("%PDF-1.7\n1 0 obj", "in.pdf", "PDF"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2', "in.net", "Pajek"),
        ("c graph\np edge 2 1\ne 1 2", "in.col", "DIMACS"),
        ("@startuml\na --> b\n@enduml", "in.txt", "PlantUML"),
        ("Piano is better than the sofa.\nThe sofa is better than the lamp.", "in.txt", "sentence"),
        ("piano sofa\nsofa lamp\nlamp rug", "in.txt", "--format edgelist"),
        ("Item,Owner\npiano,Ann\nsofa,Bo", "in.csv", "looks like a header"),
        ("Item,Condition\npiano,good\nsofa,poor", "in.csv", "--maximize Condition"),
        ("First,Second\npiano,sofa\nsofa,lamp", "in.csv", "--better First"),
        ("Item A,Item B\npiano,sofa\nsofa,lamp", "in.csv", '--better "Item A"'),
        ("3/1/2026 10:02:11,piano\n3/1/2026 11:15:40,sofa", "in.csv", "timestamps"),
        ("piano,$500\nsofa,about $40\nlamp,$20 or so\nrug,$30", "in.csv", "amounts of money"),
        ("piano > sofa, lamp\ncar > bike, rug", "in.csv", "--format text"),
        ("better,worse\na,b\n#N/A,c", "in.csv", "#N/A on line 3"),
    ],
)
def test_what_is_surely_wrong_is_refused(text, filename, words):
    assert words in str(refusal(text, filename))


def test_an_error_is_found_far_down_a_long_table():
    rows = "".join(f"a{number},b{number}\n" for number in range(1500))
    assert "line 1502" in str(refusal(f"better,worse\n{rows}c,#REF!", "in.csv"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("St. Ives print > sofa\ncar > St Ives print", {}, "'St Ives print' and 'St. Ives print'"),
        ("car > sofa (we all agree)\nsofa > lamp", {}, "'sofa (we all agree)' and 'sofa'"),
        ("car > the sofa\nsofa > lamp", {}, "'the sofa' and 'sofa'"),
        ("car > piano\nAnn: piano > sofa", {}, "'Ann: piano' and 'piano'"),
        ("Hall: piano > sofa\nShed: car > bike", {}, "'Hall:' is read as the start of a name"),
        ("car > sofa and lamp\nsofa > lamp", {}, "'sofa and lamp' is read as one item"),
        ("car > sofa; lamp", {}, "'sofa; lamp' is read as one item"),
        ('better,worse\ncar,"sofa, lamp"\nsofa,lamp', {}, "is read as one item"),
        ("better,worse\na,b\nBetter,Worse\nc,d", {}, "the header's words"),
        ("Hall\n- a > b\n\nShed\n- c > d", {}, "end a heading with a colon"),
        ("Living room\na > b\n\nGarage\nc > d", {}, "end a heading with a colon"),
        ("a > b\n\nThanks,\nAnn", {}, "'Thanks' counts as an item"),
        ("better,worse\na,b\n,c\n,d", {}, "such as line 3, compares nothing"),
        ("I. Hall\na > b\nII. Shed\nc > d", {}, "end a heading with a colon"),
        ("a > b, c,\nd > e", {}, "indent it"),
        ("Ann,Bo\na,c\nb,d", {"format": "rankings"}, "no two rankings share an item"),
        ("Ann,Bo\npiano,sofa\nsofa,pianno", {"format": "rankings"}, "'pianno'"),
        ("Item,Value\na,10\nb,20\nc,40\nEstate,70", {}, "adds up the others"),
        ("Item,Value\nKITCHEN,\npot,10\npan,20", {}, "end a heading with a colon"),
    ],
)
def test_what_may_be_wrong_gets_a_notice(text, options, words):
    assert words in said(parse(text, "pasted", **options))


@pytest.mark.parametrize(
    "text",
    [
        "C > C++ > C#",
        "1.1 > 11 > -11",
        "chair > chair (2)\nchair leg > arm chair",
        "A > A- > A+",
        "$100 > $50 > $20",
        "better,worse\n2026-03-01 10:00,2026-03-01 11:00",
        "graph > TD\nflowchart > table",
        "clock\npiano > sofa\nrug",
    ],
)
def test_a_sensible_file_gets_no_notice(text):
    assert parse(text, "pasted").notices == ()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("piano sofa\nsofa lamp", {"format": "edgelist"}),
        ("First,Second\npiano,sofa\nsofa,lamp", {"better": "First", "worse": "Second"}),
        ("lamp,3\npiano,1\nsofa,2", {"best": "low"}),
        ("lamp: 3\npiano: 10\nsofa: 7", {"best": "high"}),
        ("Item,Ann,Bo\npiano,9,8\nsofa,7,5\nlamp,2,3", {"maximize": "Ann,Bo"}),
        ("Item,Ann,Bo\npiano,9,8\nsofa,7,5\nlamp,2,3", {"format": "rankings"}),
        (
            "Item,Condition\npiano,good\nsofa,fair\nlamp,poor",
            {"grades": "Condition=poor<fair<good"},
        ),
    ],
)
def test_following_the_advice_gives_the_right_order(text, options):
    assert meaning(parse(text, "pasted", **options)) == typed("piano > sofa > lamp")


@pytest.mark.parametrize(
    "text",
    [
        "Item,Better than\npiano,sofa\nsofa,lamp",
        "Is worse than,Item\npiano,sofa\nsofa,lamp",
        "to,relation,from\nsofa,>,piano\nsofa,<,lamp",
        "This,Is worse than this\nsofa,piano\nlamp,sofa",
        "Worse,Than\nsofa,piano\nlamp,sofa",
        "id;Thing;is less preferred than;Note\n1;sofa;piano;\n2;lamp;sofa;x",
        "Team,Beaten by\nsofa,piano\nlamp,sofa",
        "Item,Better than,Worse than\nsofa,lamp,piano\nlamp,,",
        "A,Relation,B\npiano,better than,sofa\nlamp,is worse than,sofa",
        "Item 1,Sign,Item 2\nsofa,<,piano\nsofa,>,lamp",
        "sofa,<,piano\nsofa,>,lamp",
        "Item A,>,Item B\npiano,>,sofa\nlamp,<,sofa",
        "source,target,relation\npiano,sofa,better\nlamp,sofa,worse",
    ],
)
def test_words_and_signs_give_the_direction(text):
    assert meaning(parse(text, "in.csv")) == typed("piano > sofa > lamp")


def test_a_column_of_signs_may_tie_and_differ_by_agent():
    text = "agent,from,is,to\nAnn,a,>,b\nAnn,b,=,c\nBo,a,<,b\nBo,d,,"
    assert meaning(parse(text, "in.csv")) == typed({"Ann": "a > b, c", "Bo": "b > a | d"})
    assert refusal(text + "\nBo,a,?,d", "in.csv").line == 6
    assert "whatever 'is' says" in said(parse(text, "in.csv", better="from", worse="to"))
