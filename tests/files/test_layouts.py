"""Counts, codes, two kinds of node and nominations, as people save them."""

import pytest

import nx_misssbm as ms

COUNTS = [",a,b,c", "a,0,3,5", "b,3,0,NA", "c,5,NA,0"]


@pytest.mark.parametrize("left", [0, 1])
@pytest.mark.parametrize("top", [0, 1])
@pytest.mark.parametrize("names", ["abc", "123"])
def test_a_matrix_of_counts_has_weights(read, names, top, left):
    rows = [row.translate(str.maketrans("abc", names)).split(",")[1 - left :] for row in COUNTS]
    G = read("\n".join(map(",".join, rows[1 - top :])))
    a, b, c = names if top or left else range(3)
    assert list(G.edges(data="weight")) == [(a, b, 3), (a, c, 5), (b, c, None)]


RATINGS = "9 1 4 0 2\n9 9 9 9 9\n3 6 9 1 0\n0 0 0 9 4\n0 1 0 0 9\n"


def test_codes_say_what_the_entries_mean(read, counts):
    G = read(RATINGS, directed=True, edge_codes=[1, "2", 3.0], missing_codes={6, 9})
    assert (counts(G), G.edges[0, 4]["weight"]) == ((5, 5, 5), 2)
    assert counts(read(RATINGS, directed=True, missing_codes=9)) == (5, 8, 4)


def test_codes_may_be_words_in_any_case(read, counts):
    text = ";a;b;c\na;;Friend;refused\nb;FRIEND;;no\nc;Refused;no;\n"
    assert counts(read(text, edge_codes="friend", missing_codes="refused")) == (3, 1, 1)
    text = "from,to,tie\na,b,Friend\na,c,refused\nb,c,no\n"
    assert counts(read(text, edge_codes="friend", missing_codes="refused")) == (3, 1, 1)


@pytest.mark.parametrize(
    "text", [RATINGS.replace("9", "8"), "0 1 99 0 0\n1 0 0 0 0\n99 0 0 1 0\n0 0 1 0 2\n0 0 0 2 0\n"]
)
def test_a_code_is_not_taken_for_a_count_in_silence(read, text):
    with pytest.raises(ms.InputError, match=r"looks like a code.*--missing-codes"):
        read(text, directed=True)


def test_codes_settle_what_a_blank_is(read, counts):
    text = ",a,b,c\na,,2,\nb,2,,1\nc,,1,\n"
    assert counts(read(text, missing_codes="NA")) == (3, 2, 0)
    assert counts(read(text, missing_codes="")) == (3, 2, 1)


VISITS = ",bee,fly,ant\nrose,4,0,1\niris,0,NA,0\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (VISITS, "rose iris bee fly ant"),
        ("Visits\n\nplant" + VISITS.replace(",", ";"), "rose iris bee fly ant"),
        (VISITS[1:].replace(",", " "), "rose iris bee fly ant"),
        ("bee,fly,ant\n4,0,1\n0,NA,0\n", "0 1 bee fly ant"),
        ("id,bee,fly,ant\n17,4,0,1\n5,0,NA,0\n", "17 5 bee fly ant"),
        ("plant,2001,2002,2003\nrose,4,0,1\niris,0,NA,0\n", "rose iris 2001 2002 2003"),
        (",1,2,3\n1,4,0,1\n2,0,NA,0\n", "1 2 column_1 column_2 column_3"),
        (",7,8,9\n0,4,0,1\n1,0,NA,0\n", "0 1 7 8 9"),
        ("plant,7,8,9\n0,4,0,1\n1,0,NA,0\n", "0 1 7 8 9"),
        ("4,0,1\n0,NA,0\n", "0 1 2 3 4"),
    ],
)
def test_rows_by_columns(read, text, names):
    G = read(text, layout="bipartite")
    assert [str(node).replace(" ", "_") for node in G] == names.split()
    rose, iris, bee, fly, ant = G
    assert [side for _, side in G.nodes(data=G.graph["bipartite"])] == [0, 0, 1, 1, 1]
    assert list(G.edges(data="weight")) == [(rose, bee, 4), (rose, ant, 1), (iris, fly, None)]


def test_an_unnamed_rectangle_is_no_edge_list(read):
    with pytest.raises(ms.InputError, match="--layout bipartite"):
        read("0 0 3 1 0 0\n0 0 0 1 2 0\n2 5 0 0 0 1\n")


NAMED = {"Ana": ["Ben", "Fay Li"], "Ben": ["Ana"], "Cy": []}
SHEET = "ego,friend1,friend2\nAna,Ben,Fay Li\nBen,Ana,\nCy,,\n"
SHEETS = {
    "header": SHEET,
    "title and capitals": "Friends, 2024\n\n" + SHEET.replace("ego,friend1", "WHO,Friend_1"),
    "ragged": "Ana;Ben;Fay Li\nBen;Ana\nCy\n",
    "ragged, with a title": "Friends\n\nAna\tBen\tFay Li\nBen\tAna\nCy\n",
    "R": '"","id","f1","f2"\n"1","Ana","Ben","Fay Li"\n"2","Ben","Ana",NA\n"3","Cy",NA,NA\n',
    "readr": SHEET.replace(",\n", ",NA\n").replace(",,", ",NA,"),
    "padded": "Ana,Ben,Fay Li\nBen,Ana,0\nCy,0,0\n",
    "NetworkX": "#script.py\n# GMT\n# \nAna\tBen\tFay Li\nBen\tAna\nCy\n",
    "a form": 'name,friends\nAna,"Ben; Fay Li"\nBen,Ana\nCy,\n',
    "attributes": "age,ego,f1,town,f2\n31,Ana,Ben,Ely,Fay Li\n9,Ben,Ana,Ely,\n9,Cy,,Rye,\n",
}


@pytest.mark.parametrize("form", SHEETS)
def test_nominations(read, form):
    G = read(SHEETS[form], layout="nominations", directed=True, observed_nodes="sources")
    assert {node: list(G[node]) for node in G} == NAMED | {"Fay Li": []}
    assert dict(G.nodes(data="observed")) == dict.fromkeys(NAMED, True) | {"Fay Li": False}
    assert G.nodes["Ana"].get("age") == (31 if form == "attributes" else None)


def test_one_of_several_questions_must_be_chosen(read):
    text = "id,friend1,friend2,advice1,advice2\n1,2,,3,\n2,,,3,\n"
    with pytest.raises(ms.InputError, match="'friend', 'advice'"):
        read(text, layout="nominations")
    G = read(text, layout="nominations", columns={"target": "Advice"})
    assert list(G.edges) == [("1", "3"), ("2", "3")]


def test_a_row_of_missing_codes_was_not_observed(read):
    text, options = "id,f1,f2\n1,2,99\n2,99,99\n3,,\n", {"layout": "nominations"}
    with pytest.raises(ms.InputError, match="'99' looks like a code"):
        read(text, **options)
    G = read(text, missing_codes=99, observed_nodes="sources", **options)
    assert dict(G.nodes(data="observed")) == {"1": True, "2": False, "3": True}
    assert ms.describe(read(text, missing_codes=99, **options)).n_unobserved_nodes == 1


def test_an_attribute_is_not_taken_for_nominations(read):
    G = read("name,sex,best,next\nAna,F,Ben,Cy\nBen,M,Cy,\nCy,M,,\n", layout="nominations")
    assert (dict(G.nodes(data="sex")), G.size()) == ({"Ana": "F", "Ben": "M", "Cy": "M"}, 3)


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,Your name,Friend 1,Friend 2\n9:00,Ana,Bo,Cy\n9:05,Bo,Ana,\n9:07,Cy,Ana,\n",
        "ID,Your name,Your friends\n1,Ana,Bo; Cy\n2,Bo,Ana\n3,Cy,Ana\n",
        "id,Your name,f1,f2\n1,Ana,Bo,Cy\n2,Bo,Ana,\n3,Cy,Ana,\n",
    ],
)
def test_the_wrong_column_is_not_taken_for_the_respondents_in_silence(read, text):
    with pytest.raises(ms.InputError, match=r"'Your name'.*source"):
        read(text, layout="nominations", directed=True)
    G = read(text, layout="nominations", directed=True, columns={"source": "Your name"})
    assert list(G.edges) == [("Ana", "Bo"), ("Ana", "Cy"), ("Bo", "Ana"), ("Cy", "Ana")]


@pytest.mark.parametrize("word", ["none", "Nobody", "NO ONE", "na", "N/a"])
def test_a_word_for_nobody_is_not_a_node_in_silence(read, word):
    with pytest.raises(ms.InputError, match=f"'{word}' looks like a code"):
        read(f"id,f1,f2\nAna,Bo,Cy\nBo,{word},\n", layout="nominations")


def test_the_rows_of_one_respondent_are_merged_or_their_conflict_is_named(read):
    text = "id,f1,f2,age\nAna,Bo,Cy,12\nAna,Dee,,{}\nBo,Cy,,11\n"
    assert read(text.format(""), layout="nominations").nodes["Ana"] == {"age": 12, "observed": True}
    with pytest.warns(ms.DataWarning, match="a second value of 'age'"):
        read(text.format(13), layout="nominations")


def test_an_invisible_character_does_not_make_a_node_in_silence(read):
    with pytest.warns(ms.DataWarning, match="read as two nodes"):
        read("from,to\nAna,Bo\nCy,Ana\u200b\n")


BAITS = "bait,prey\na,b\nb,a\na,c\nc,a\na,d\nd,a\n"


def test_the_sources_are_observed_though_each_pair_is_listed_twice(read):
    G = read(BAITS + "d,e\n", directed=False, observed_nodes="sources")
    assert [node for node, seen in G.nodes(data="observed") if not seen] == ["e"]


def test_the_listed_nodes_are_observed_and_the_rest_of_the_roster_is_not(read, save, counts):
    nodes = save("id\na\nb\nc\nd\nx\ny\n", "nodes.csv")
    assert counts(read(BAITS, nodes=nodes, observed_nodes="listed")) == (6, 3, 1)


def test_a_table_of_nodes_overrules_the_option_with_a_warning(read, save):
    nodes = save("id,observed\na,no\nb,yes\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="'a', stay marked as unobserved"):
        G = read("from,to\na,b\n", nodes=nodes, observed_nodes="sources")
    assert dict(G.nodes(data="observed")) == {"a": False, "b": True}


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_unlisted_pairs_may_be_missing(read, counts, library):
    G = read("from,to,present\na,b,1\nc,d,0\n", unlisted="missing", library=library)
    assert counts(G) == (4, 1, 4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BAITS, {"layout": "wide"}, "'nominations'"),
        (BAITS, {"unlisted": "missing", "observed_nodes": "listed"}, "Keep one"),
        (BAITS, {"count_from": 1}, "Only a matrix"),
        ("from,to,x,y\na,b,1,2\n", {"missing_codes": 9}, "--column present=NAME"),
        (BAITS, {"missing_codes": 9, "edge_codes": "9.0"}, "both missing and an edge"),
        (BAITS, {"layout": "nominations", "edge_codes": 1}, "Every nomination is an edge"),
        (RATINGS, {"edge_codes": 7, "directed": True}, "No pair has the edge code 7"),
        ("0 1\n1 0\n", {"unlisted": "missing"}, "lists every pair"),
        ("0 1\n1 0\n", {"observed_nodes": "sources"}, "no direction"),
        (VISITS, {"layout": "bipartite", "directed": True}, "no direction"),
        (VISITS, {"layout": "matrix", "columns": {"source": 1}}, "no columns to name"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(read, text, options, message):
    with pytest.raises(ms.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (',x,y\na,{},0\nb,12,"{}"\n', {"layout": "bipartite"}),
        ('from,to,weight\na,x,{}\nb,x,12\nb,y,"{}"\n', {"columns": {"weight": "weight"}}),
    ],
)
def test_counts_with_marks_between_thousands_are_read_or_doubted(read, text, options):
    assert read(text.format(3, "1,200,000"), **options).edges["b", "y"]["weight"] == 1_200_000
    assert read(text.format(0.5, "1.200"), **options).edges["b", "y"]["weight"] == 1.2
    with pytest.warns(ms.DataWarning, match="'1,200' was read as 1200"):
        read(text.format(3, "1,200"), **options)


def test_a_row_of_sums_is_doubted(read, save):
    sums = pytest.warns(ms.DataWarning, match="'Total' was read as a node")
    with sums:
        read("pupil,pal1,pal2,age\na,b,,9\nb,a,,8\nTotal,,,17\n", layout="nominations")
    with sums:
        read("from,to\na,b\n", nodes=save("node,age\na,9\nb,8\nTotal,17\n", "nodes.csv"))


def test_a_blank_first_entry_does_not_turn_the_names_into_entries(read, counts):
    assert counts(read(",3,4,5\n1,,1,0\n2,0,0,1\n", layout="bipartite")) == (5, 2, 1)
    assert counts(read(",2,1\n3,,\n,1,4\n", layout="bipartite", blank="absent")) == (6, 5, 0)


def test_the_respondents_may_follow_their_nominations(read):
    G = read("friend1,friend2,id\nb,c,a\n,,b\n", layout="nominations", directed=True)
    assert list(G.edges) == [("a", "b"), ("a", "c")]


def test_a_nomination_past_the_header_is_not_lost_in_silence(read):
    with pytest.raises(ms.InputError, match="no heading"):
        read("id,f1,f2\na,b,c,d\nd,a\n", layout="nominations", directed=True)
    G = read("id,f1,f2\na,b,c,moved\nd,a\n", layout="nominations", directed=True)
    assert G.nodes["a"] == {"column_4": "moved", "observed": True}
    with pytest.raises(ms.InputError, match=r"198 column.* no heading"):
        read("id,f1,f2\na,b\nb" + ",x" * 200, layout="nominations")


def test_a_side_that_could_hold_names_or_entries_is_refused(read):
    with pytest.raises(ms.InputError, match="'plot', could hold names"):
        read("plot,bee\n17,4\n5,0\n8,2\n3,0\n", layout="bipartite")
