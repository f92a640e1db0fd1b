import pickle

import pytest

from tests.reading.support import order, parse, refusal, said

CLEAN = {("piano", "desk, oak"), ("car", "bike")}
ITEMS = {"piano", "desk, oak", "car", "bike", "lamp"}


@pytest.mark.parametrize("filename", ["in.csv", "standard input"])
@pytest.mark.parametrize(
    "text",
    [
        'better,worse\npiano,"desk, oak"\ncar,bike\nlamp',
        ' Better , WORSE \n piano , "desk, oak" \n\n , \ncar,bike,,\n,lamp\n',
        "worse;note;better\ndesk, oak;a, b, c;piano\nbike;;car\n;;lamp\n",
        "sep=|\nbetter|worse\npiano|desk, oak\ncar|bike\nlamp|",
        "Estate, 2024\nExported by;me\n\nwinner\tloser\npiano\tdesk, oak\ncar\tbike\nlamp\n",
        "| from | to |\n|---|---|\n| piano | desk, oak |\n| car | bike |\n| lamp | |",
        'id,Child item,Parent item\n1,"desk, oak",piano\n2,bike,car\n3,,lamp',
        'source,target\npiano,"desk, oak"\nsource,target\ncar,bike\nlamp,',
        'better,worse,note\npiano,"desk, oak","two\nlines" \ncar,bike,5" wide\nlamp',
        'piano,"desk, oak"\nlamp,\ncar,bike',
        "piano;desk, oak;\ncar;bike;\nlamp;;",
        '# from the notary\npiano,"desk, oak"\ncar,bike\nlamp,',
    ],
)
def test_ways_to_save_one_table(text, filename):
    graph = parse(text, filename)
    assert (order(graph), set(graph.items)) == (CLEAN, ITEMS)


def test_spaces_part_cells_only_under_a_header_or_a_flag():
    assert order(parse("from to\n1  2\n", "in.csv")) == {("1", "2")}
    assert order(parse("a b\n", "in.csv", separator="space")) == {("a", "b")}
    assert "only one column" in str(refusal("grand piano\narm chair", "in.csv"))


def test_columns_can_be_chosen_in_any_letter_case():
    graph = parse("Home,Away,Score\nx,y,3\n", "in.csv", better="AWAY", worse="home")
    assert order(graph) == {("y", "x")}
    assert "nearest name is 'Away'" in str(refusal("Home,Away\n", better="awy", worse="home"))


def test_without_a_header_the_reading_is_stated_and_can_be_changed():
    text = "liked,disliked\na,b\n"
    graph = parse(text, "in.csv")
    assert len(graph) == 4
    assert "first column is read as better" in said(graph)
    assert parse(text, "in.csv", header=True).items == ("a", "b")
    assert len(parse("from,to\na,b\n", "in.csv", header=False)) == 4


def test_a_pair_of_items_that_looks_like_a_header_stays_data():
    graph = parse("elder,parent\nparent,child\nchild,baby\n", "in.csv")
    assert graph.items == ("elder", "parent", "child", "baby")


def test_words_above_numbers_are_a_header():
    assert parse("u,v\n1,2\n2,3\n3,4\n", "in.csv").items == ("1", "2", "3", "4")


def test_a_title_without_a_header_is_left_out_with_a_notice():
    graph = parse("Estate,\n,\na,b\nc,d\n", "in.csv")
    assert graph.items == ("a", "b", "c", "d")
    assert "title" in said(graph)


@pytest.mark.parametrize("text", ["a,b,c\nd,e,f", "name,price\nAster,1\nBirch,2\n"])
def test_a_table_of_criteria_is_never_read_as_pairs(text):
    assert "--maximize" in str(refusal(text, "in.csv"))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("piano,desk, oak\n", "3 cells"),
        ('"piano,sofa\nlamp,rug\n', "never closed"),
        ('"piano,sofa\nlamp,"rug"\n', "never closed"),
        ('piano,"sofa', "never closed"),
    ],
)
def test_a_row_that_would_be_misread_is_named(rows, words):
    error = refusal(f'better,worse\n"a\nb",c\n{rows}', "in.csv")
    assert (error.line, words in str(error)) == (4, True)


def test_a_repeated_column_is_refused():
    assert "2 columns" in str(refusal("better,worse,worse\na,b,c", "in.csv"))


def test_a_cycle_names_the_lines_of_the_file():
    assert "(lines 4, 6)" in str(refusal("sep=;\ntitle\nbetter;worse\na;b\n\nb;a", "in.csv"))


def test_each_agent_gets_a_graph_of_its_own_items():
    text = "Worse,AGENT,Better\nsofa,Ann,Piano\npiano,Bo,Sofa\n,ann,Bo\n"
    graphs = pickle.loads(pickle.dumps(parse(text, "in.csv")))
    assert list(graphs) == ["Ann", "Bo"]
    assert graphs["Ann"].items == ("Piano", "sofa", "Bo")
    assert (order(graphs["Ann"]), order(graphs["Bo"])) == ({("Piano", "sofa")}, {("sofa", "Piano")})
    assert graphs.input["format"] == "csv"
    assert "'piano' as 'Piano'" in said(graphs)


def test_an_agents_faults_are_named():
    start = "agent,better,worse\nAnn,a,b\nBo,b,a\n"
    assert "person 'Bo'" in str(refusal(start + "Bo,a,b", "in.csv"))
    assert "person 'Cy': there are no items" in str(refusal(start + "Cy,,", "in.csv"))
    assert refusal(start + ",a,c", "in.csv").line == 4
