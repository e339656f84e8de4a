"""Where a second reading is as plausible there is a refusal, and the option that it names works."""

import pytest

import nx_misssbm as ms

STRING = "stringId_A,stringId_B,preferredName_A,preferredName_B\n1,2,P,X\n3,4,P,Y\n"
IDS = {"source": "stringId_A", "target": "stringId_B"}
CASES = {
    "years after unknown headings": (
        "giver,taker,from,to\na,b,2001,2003\nb,c,2001,2004\n",
        "hold times",
        {"columns": {"source": "giver", "target": "taker"}},
        (3, 2, 0),
    ),
    "a second alter": (
        "ego,alter,alter2\na,b,c\n",
        "--layout nominations",
        {"layout": "nominations"},
        (3, 2, 1),
    ),
    "respondents under any heading": (
        "child,id1,id2\na,b,c\nb,c,d\nc,d,e\n",
        "--layout nominations",
        {"layout": "nominations"},
        (5, 6, 1),
    ),
    "several alters in a cell": (
        "ego,alter\na,b;c\nb,d\n",
        "--layout nominations",
        {"layout": "nominations"},
        (4, 3, 1),
    ),
    "a melted matrix": (
        "from,to,visits,year\na,x,0,2001\na,y,2.5,2001\nb,x,1,2002\nb,y,0,2002\n",
        "'visits'.*weight=NAME",
        {"columns": {"weight": "visits"}},
        (4, 2, 0),
    ),
    "two proteins with one name": (STRING, "'P' would be one node", {"columns": IDS}, (4, 2, 0)),
    "nominations": (
        "who,name1,name2,name3\na,b,c,d\n",
        "--layout nominations",
        {"layout": "nominations"},
        (4, 3, 3),
    ),
    "two nominations": (
        "ego,name1,name2\n1,2,3\n",
        "--layout nominations",
        {"layout": "nominations"},
        (3, 2, 1),
    ),
    "SIF": ("A pp B\nB pp C\n", "source=NAME", {"columns": {"source": 1, "target": 3}}, (3, 2, 0)),
    "counts of 0": (
        "from,to,Freq\na,b,3\na,c,0\nb,c,NA\n",
        "'Freq'.*weight=NAME",
        {"columns": {"weight": "Freq"}},
        (3, 1, 1),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_doubt_is_a_refusal_that_an_option_settles(read, counts, case):
    text, message, options, expected = CASES[case]
    with pytest.raises(ms.InputError, match=message):
        read(text)
    assert counts(read(text, **options)) == expected


def test_ego_and_alter_go_before_from_and_to(read):
    assert list(read("ego,alter,from,to\na,b,2019,2021\n").edges) == [("a", "b")]


def test_further_columns_without_a_header_are_pointed_out(read, counts):
    with pytest.warns(ms.DataWarning, match="no header.*source=NAME"):
        read("20 1 2\n40 2 3\n")
    assert counts(read("20 1 2\n40 2 3\n", columns={"source": 2, "target": 3})) == (3, 2, 0)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,name1,name2\n1,2,a,b\n2,3,b,c\n",
        "id,node1,node2\n1,1,2\n2,2,3\n",
        "from,to,na\na,b,FALSE\nb,c,FALSE\n",
        "a b 1\nb c 1\n",
        "from_name,to_name,from,to\na,b,1,2\nb,c,2,3\n",
        "from,to,country,lag\na,b,0,0\nb,c,4,2\n",
    ],
)
def test_a_plain_table_raises_no_doubt(read, counts, text):
    assert counts(read(text)) == (3, 2, 0)


@pytest.mark.parametrize(
    "text",
    [
        '"ego","alter","slot"\n"1","2","a"\n"3",NA,"a"\n"4",NA,"b"\n',
        "ego,alter\n1,2\n3,NA\n4,NA\n",
        "ego,alter\n1,2\n3,-\n4,.\n",
    ],
)
def test_a_target_that_is_not_available_is_nobody(read, text):
    with pytest.warns(ms.DataWarning, match="2 row.*blank or NA"):
        G = read(text, observed_nodes="sources")
    assert dict(G.nodes(data="observed")) == {"1": True, "2": False, "3": True, "4": True}


def test_na_is_a_name_where_nothing_shows_otherwise(read):
    with pytest.warns(ms.DataWarning, match="'NA' was read as a node, from line 3"):
        assert "NA" in read("ego,alter\na,b\nc,NA\n")
    assert "NA" in read('"ego","alter"\n"a","b"\n"c","NA"\n')


@pytest.mark.parametrize("two", ["2.0", "2e+00", '"2,00"'])
def test_an_id_is_one_node_however_it_is_spelled(read, two):
    assert list(read(f"from,to\n1,{two}\n2,007\n7,1e+05\n")) == ["1", "2", "007", "7", "100000"]


def test_numbers_among_other_names_are_not_merged_in_silence(read):
    with pytest.warns(ms.DataWarning, match=r"'2\.0' and '2' were read as two"):
        assert len(read("from,to\n2,2.0\n2,2.1\n")) == 3


def test_a_number_counts_the_columns_even_if_the_first_row_holds_it(read):
    G = read("3 1 2\n40 2 5\n", columns={"source": "2", "target": "3"})
    assert list(G.edges) == [("1", "2"), ("2", "5")]
    G = read("2 1 3\n3 1\n", layout="nominations", directed=True, columns={"source": "1"})
    assert list(G["2"]) == ["1", "3"]


def test_na_is_pointed_out_where_it_is_a_respondents_only_answer(read):
    with pytest.warns(ms.DataWarning, match="'NA' was read as a node, from line 3"):
        read("ego,alter\na,b\nb,NA\n")


def test_a_failed_formula_is_no_value(read):
    G = read("from,to,rate\na,b,0.5\nb,c,#DIV/0!\n")
    assert [rate for *_, rate in G.edges(data="rate")] == [0.5, None]


def test_a_sheet_that_is_headed_as_an_edge_list_could_be_is_refused(read, counts):
    text = "id,id1,id2\n1,2,3\n2,1,3\n3,4,1\n"
    with pytest.raises(ms.InputError, match=r"--layout nominations.*--layout edges"):
        read(text)
    assert counts(read(text, layout="nominations", directed=True)) == (4, 6, 3)
    assert counts(read(text, layout="edges")) == (4, 3, 0)
    assert counts(read("id,id1,id2\n1,1,2\n2,2,3\n")) == (3, 2, 0)


def test_an_extension_is_not_overruled_by_a_guess(read):
    assert list(read("0 1\n1 0\n", "g.edgelist", directed=True).edges) == [("0", "1"), ("1", "0")]


@pytest.mark.parametrize("weights", ["111222", "121212"])
def test_repeated_rows_count_once_in_any_order(read, weights):
    with pytest.warns(ms.DataWarning, match="If 'w' holds counts"):
        G = read("from,to,w\n" + "".join(f"a,b,{w}\n" for w in weights))
    assert [w for *_, w in G.edges(data="w")] == [1, 2]
