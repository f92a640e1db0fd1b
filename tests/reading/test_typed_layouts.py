"""Text as it comes from a word processor, a chat or a ballot."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairposet.question.parts import SourceFile, parts_of
from fairposet.reading.reader import lists_in
from fairposet.reading.typed.grammar import typed_names
from tests.reading.support import meaning, parse, read_files, refusal, said, seeded, typed

CHAIN = "piano > sofa > lamp"
TIERS = "piano, car > sofa, desk > lamp"
PEOPLE = {"Ann": CHAIN, "Bo": "sofa > piano > lamp"}


def cases(expected, *texts):
    return [(text, expected) for text in texts]


LAYOUTS = [
    *cases(
        CHAIN,
        "1) piano > sofa\n2) sofa > lamp",
        "(1) piano > sofa\n(2) sofa > lamp",
        "1.\tpiano > sofa\r\n2.\tsofa > lamp\r\n",
        "1. piano > sofa > lamp",
        "1.piano > sofa\n2.sofa > lamp",
        "1. piano > sofa\n1. sofa > lamp",
        "a. piano > sofa\nb. sofa > lamp",
        "A) piano > sofa\nB) sofa > lamp",
        "i. piano > sofa\nii. sofa > lamp",
        "1: piano > sofa\n2: sofa > lamp",
        "Rule 1: piano > sofa\nRule 2: sofa > lamp",
        "•\tpiano > sofa\n•\tsofa > lamp",
        "•piano > sofa\n◦ sofa > lamp",
        "\uf0b7 piano \uf0e0 sofa\no\tsofa \uf0e0 lamp",
        "– piano > sofa\n– sofa > lamp",
        "- [ ] piano > sofa\n+ sofa > lamp",
        "piano —> sofa\nlamp <– sofa",
        "piano ---> sofa ==> lamp",
        "piano ➔ sofa ⟶ lamp",
        "piano - > sofa\nsofa - > lamp",
        "piano > sofa > lamp.",
        "piano > sofa;\nsofa > lamp.",
        "piano > sofa. sofa > lamp.",
        "piano > sofa,\nsofa > lamp,",
        "piano > sofa >\nlamp",
        "piano > sofa\n  > lamp",
        "piano\n> sofa\n> lamp",
        "1. Hall\n   a. piano > sofa\n2. Attic\n   a. sofa > lamp",
        "piano > sofa // for sure\nsofa > lamp",
        "Our estate\n==========\n\npiano > sofa\n\n---\nsofa > lamp",
        "**Furniture**\n1. piano –> sofa.\n2. sofa –> lamp.",
        "piano > sofa\vsofa > lamp",
        "1. piano\n2. sofa\n3. lamp",
        "1.\tpiano\n2.\tsofa\n3.\tlamp",
        "1) piano.\n2) sofa.\n3) lamp.",
        "1 piano\n2 sofa\n3 lamp",
        "1 - piano\n2 - sofa\n3 - lamp",
        "1: piano\n2: sofa\n3: lamp",
        "#1 piano\n#2 sofa\n#3 lamp",
        "1st: piano\n2nd: sofa\n3rd: lamp",
        "First choice: piano\nSecond choice: sofa\nThird choice: lamp",
        "My ranking\n\n1. piano\n\n2. sofa\n\n3. lamp",
        "3. lamp\n2. sofa\n1. piano",
        "2. sofa\n1. piano\n3. lamp",
        "1. piano\n2. sofa\n5. lamp",
        "Worst to best:\n1. lamp\n2. sofa\n3. piano",
        "Best first:\n- piano\n- sofa\n- lamp",
        "1. piano 2. sofa 3. lamp",
        "1. piano, 2. sofa, 3. lamp",
        "Piano: $6,500\nSofa: $1,200\nLamp: $40".lower(),
        "lamp - 40 €\npiano - 6.500,00 €\nsofa - 1.200 €",
        "1. lamp ($40)\n2. piano ($6,500)\n3. sofa ($1,200)",
        "piano ..... $6,500\nsofa ...... $1,200\nlamp ...... $40\nTotal ..... $7,740",
    ),
    *cases(
        TIERS,
        "S: piano, car\nA: sofa, desk\nB: lamp",
        "Tier 3: lamp\nTier 1: piano, car\nTier 2: sofa, desk",
        "S tier - piano, car\nA tier - sofa, desk\nF tier - lamp",
        "Tier 1\n- piano\n- car\n\nTier 2\n- sofa\n- desk\n\nTier 3\n- lamp",
        "Tier 1:\npiano, car\nTier 2:\nsofa, desk\nTier 3:\nlamp",
        "## Tier 1\n- piano\n- car\n\n## Tier 2\n- sofa\n- desk\n\n## Tier 3\n- lamp",
        "Top: piano, car\nMiddle: sofa, desk\nBottom: lamp",
        "High priority: piano; car\nMedium priority: sofa; desk\nLow priority: lamp",
        "Our tiers\nTier A: piano,car\nTier B: sofa,desk\nTier C: lamp\nTier D:",
        "Tier A: piano,\n  car.\nTier B: sofa, desk.\nTier C: lamp.",
        "1. piano, car\n2. sofa, desk\n3. lamp",
        "piano, and car > sofa,\nand desk\nsofa, desk > lamp",
        "1. piano\n1. car\n3. sofa\n3. desk\n5. lamp",
        "piano,\ncar > sofa,\ndesk\nsofa, desk > lamp",
    ),
    *cases(
        PEOPLE,
        "Ann: piano > sofa > lamp\n\nBo: Sofa > piano > lamp\n",
        "Ann:piano>sofa>lamp\nBo:sofa>piano>lamp",
        "Ann: piano, sofa, lamp\nBo: sofa, piano, lamp",
        "Ann: 1. piano 2. sofa 3. lamp\nBo: 1. sofa 2. piano 3. lamp",
        "Rankings\n• Ann: piano → sofa → lamp.\n• Bo: lamp < piano < sofa.",
        "**Ann:** piano > sofa > lamp\n**Bo**: sofa > piano > lamp",
        "Ann: piano > sofa\nBo: sofa > piano; piano > lamp\nann: sofa > lamp",
        "Ann:\n1. piano\n2. sofa\n3. lamp\n\nBo:\n1. sofa\n2. piano\n3. lamp",
        "Ann\n1. piano\n2. sofa\n3. lamp\nBo\n1. sofa\n2. piano\n3. lamp",
        "Ann’s list:\npiano\nsofa\nlamp\n\nBo's list:\nsofa\npiano\nlamp",
        "Ann:\npiano > sofa > lamp\nBo:\nsofa > piano > lamp",
        "Ann - piano > sofa > lamp\nBo\tsofa > piano > lamp",
        "1. Ann: piano > sofa > lamp\n2. Bo: sofa > piano > lamp",
    ),
    ("Kitchen:\n1. pot\n2. pan\nGarage:\n1. car\n2. bike", "pot > pan | car > bike"),
    ("1. 1967 Mustang\n2. Lot 7: vase\n3. Ben B.", "1967 Mustang > Lot 7: vase > Ben B."),
    ('"Ann": a > b = c', {"Ann": "a > b, c"}),
]


@pytest.mark.parametrize(("text", "expected"), LAYOUTS)
def test_typed_layouts(text, expected):
    assert meaning(parse(text)) == typed(expected)


@pytest.mark.parametrize(
    "text",
    [
        "1967 Mustang > 2014 Subaru\n2 chairs > 1 stool",
        "Lot 7: vase > lamp\nLot 8: rug > lamp",
        "Lot 1: vase > Lot 2: rug\nLot 2: rug > Lot 3: lamp",
        "Book: Emma > Book: Dune\nFilm: Alien > Book: Dune",
        "Star Wars: A New Hope > Alien > Jaws",
        "1. FC Köln > Mainz\n1. FC Nürnberg > Fürth",
        "1. Stock > 2. Stock\n2. Stock > Keller",
        "A. Smith > Lee\nB. Jones > Lee\nC. Wu > Kim",
        "Aisha A. > Ben B.\nCarla C. > Dmitri D.",
        "Apple > Acme Inc.\nShell > Martin Jr.",
        "1st edition > reprint\n2nd edition > reprint",
        "1.01 > 1.02\n2.5 m ladder > 3.5 m rope",
        "1 = 2\n2 > 3\n3 = 4",
        "10:00 slot > 11:00 slot\n9:00 slot > 11:00 slot",
        "C# book > Room # 4 > key of F # 2",
        "salt and pepper set > R&amp;D > A– > B–",
        "Tier 1\nTier 2 > Tier 3",
        "$500 > piano\n$100 voucher > lamp",
        "Yahoo! > Wham!",
        "Chair - red > lamp\nSofa - red > lamp",
        "https://a.example/x > https://b.example/y\nhttps://c.example > https://b.example/y",
        "piano\nsofa\nlamp",
        "2 chairs\n1 table\n6 plates",
    ],
)
def test_names_that_look_like_layout_stay_as_typed(text):
    assert meaning(parse(text)) == meaning(parse(text, format_version=1))


@pytest.mark.parametrize(
    "text",
    ["1. a > b.\n2. b –> c", "Room:\nOma’s ring > b\nc > Oma's ring", "Ann: a > b\nBo: b > a"],
)
def test_exact_names_turns_the_tidying_off(text):
    as_typed = meaning(parse(text, exact_names=True, format_version=1))
    assert meaning(parse(text, exact_names=True)) == as_typed != meaning(parse(text))


def test_people_miss_what_they_leave_out_only_with_own():
    text = "Ann: piano > sofa\nBo: piano > lamp"
    assert "--own" in said(parse(text))
    assert meaning(parse(text, own=True)) == typed({"Ann": CHAIN, "Bo": "piano > lamp > sofa"})
    ignored = {"Ann": "piano > sofa | lamp", "Bo": "piano > lamp | sofa"}
    assert meaning(parse(text, own=True, unranked="ignore")) == typed(ignored)
    agreed = parse(text, format="rankings")
    assert meaning(agreed) == typed("piano > sofa, lamp")
    assert meaning(dict(parts_of(agreed).preferences.own)) == meaning(parse(text, own=True))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("1. piano\n2. sofa\nThanks, Ann\n3. lamp", {}, "line 3: 'Thanks, Ann' has no number"),
        ("Ann: a > b\nBo: b > a\nCy a > b", {}, "line 3: 'Cy a > b' names no person"),
        ("Ann: a > b > a\nBo: a > b", {}, "'Ann': the preferences form a cycle"),
        ("Ann: a > b < c\nBo: a > b", {"format": "rankings"}, "not one ranking"),
        ("a > b, c", {"own": True}, "--own needs a ranking for each person"),
        ("piano: 3\nsofa: 1\nlamp: 2", {}, "--best"),
        ("a > b > c\nb > a > c", {}, "--format rankings"),
    ],
)
def test_what_is_not_understood_is_refused(text, options, words):
    assert words in str(refusal(text, **options))


def files(**contents):
    return [SourceFile(name.replace("_", "."), text.encode()) for name, text in contents.items()]


def test_each_file_holds_a_persons_list():
    lists = files(
        one_txt="Ann: piano > sofa > lamp\n",
        Bo_txt="1. sofa\n2. Piano\n3. lamp",
        Cy_txt="piano\nsofa\nlamp\n",
        Di_csv="Item,Rank\nlamp,3\nsofa,1\npiano,1\n",
    )
    agreed = pickle.loads(pickle.dumps(read_files(lists)))
    own = typed({**PEOPLE, "Cy": CHAIN, "Di": "piano, sofa > lamp"})
    assert meaning(agreed) == typed("piano, sofa > lamp")
    assert (
        meaning(dict(parts_of(agreed).preferences.own))
        == meaning(read_files(lists, own=True))
        == own
    )
    assert parts_of(agreed).origin.files == tuple(lists)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ("ann: b > a", "two.txt: 'ann' has a ranking in one.txt too"),
        ("digraph { a -> b }", "two.txt: this is a DOT graph"),
    ],
)
def test_a_faulty_file_among_several_is_named(other, words):
    with pytest.raises(ValueError, match=words):
        read_files(files(one_txt="Ann: a > b", two_txt=other))


PIECES = [
    *"aA1.:;,#\"'<>= \n\r\t\\’“”→•é$",
    "exact",
    "Tier ",
    "1. ",
    " # ",
    "**",
    "e\u0301",
    "\u200b",
]
any_names = st.lists(st.sampled_from(PIECES), max_size=5).map("".join) | st.text(max_size=4)


@seeded
@given(items=st.lists(any_names, min_size=3, max_size=3, unique=True))
def test_any_name_comes_back_from_a_ballot(items):
    a, b, c = typed_names(items)
    ann, bo = f"Ann: {a} > {b} > {c}\n", f'"Bo, ""B"": 2": {c} > {a} = {b}\n'
    for read in (read_files(files(a_txt=ann, b_txt=bo), own=True), parse(ann + bo, "pasted")):
        first, second, third = items
        assert meaning(read) == {
            "Ann": (set(items), {(first, second), (second, third), (first, third)}),
            'Bo, "B": 2': (set(items), {(third, first), (third, second)}),
        }


def test_a_very_long_text_is_tidied_only_if_its_opening_needs_it(monkeypatch):
    monkeypatch.setattr("fairposet.reading.typed.lines._LONGEST_TYPED", 10)
    monkeypatch.setattr("fairposet.reading.typed.lines._OPENING", 15)
    assert parse("a > b\nb > c\nc > sofa.").items[-1] == "sofa."
    assert meaning(parse("a –> b\nb –> c\nc –> sofa.")) == typed("a > b > c > sofa")


def test_a_ballot_may_hold_one_wish():
    ballots = {"ranking-Ann_txt": "Ann: piano", "b_txt": '"Bo": sofa', "x_txt": "Lot 7: vase"}
    lists = lists_in(parts_of(read_files(files(**ballots), own=True)))
    assert lists == {"Ann": [["piano"]], "Bo": [["sofa"]], "x": [["Lot 7: vase"]]}


def test_a_wish_under_a_heading_is_not_dropped_as_a_title():
    error = refusal("Ann:\npiano\nBo: sofa > piano", own=True)
    assert "line 2: 'piano' names no person" in str(error)
