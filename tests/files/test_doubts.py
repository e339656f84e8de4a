"""Where a second reading is plausible there is one warning, and the option that it names works."""

import pytest

import nx_misssbm as ms

ENDS = {"source": "ego", "target": "alter"}
STRING = "stringId_A,stringId_B,preferredName_A,preferredName_B\n1,2,P,X\n3,4,P,Y\n"
IDS = {"source": "stringId_A", "target": "stringId_B"}
CASES = {
    "two pairs of headings": (
        "ego,alter,from,to\na,b,2019,2021\nb,c,2020,2021\nc,a,2020,2021\n",
        "'ego' and 'alter' could be",
        {"columns": ENDS},
        (3, 3, 0),
    ),
    "two proteins with one name": (STRING, "'P' is one node", {"columns": IDS}, (4, 2, 0)),
    "nominations": (
        "who,name1,name2,name3\na,b,c,d\n",
        "--layout nominations",
        {"layout": "nominations"},
        (4, 3, 0),
    ),
    "two nominations": (
        "ego,name1,name2\n1,2,3\n",
        "--layout nominations",
        {"layout": "nominations"},
        (3, 2, 0),
    ),
    "SIF": ("A pp B\nB pp C\n", "source=NAME", {"columns": {"source": 1, "target": 3}}, (3, 2, 0)),
    "times": ("20 1 2\n40 2 3\n", "no header", {"columns": {"source": 2, "target": 3}}, (3, 2, 0)),
    "counts of 0": (
        "from,to,Freq\na,b,3\na,c,0\nb,c,NA\n",
        "'Freq'.*weight=NAME",
        {"columns": {"weight": "Freq"}},
        (3, 1, 1),
    ),
    "statnet": (
        "from,to,na\na,b,FALSE\nb,c,TRUE\n",
        "'na'.*--column missing=NAME",
        {"columns": {"missing": "na"}},
        (3, 1, 1),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_doubt_is_one_warning_that_an_option_settles(read, counts, case):
    text, message, options, expected = CASES[case]
    with pytest.warns(ms.DataWarning, match=message) as warnings:
        read(text)
    assert (len(warnings), counts(read(text, **options))) == (1, expected)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,name1,name2\n1,2,a,b\n2,3,b,c\n",
        "id,node1,node2\n1,1,2\n2,2,3\n",
        "from,to,na\na,b,FALSE\nb,c,FALSE\n",
        "a b 1\nb c 1\n",
    ],
)
def test_a_plain_table_raises_no_doubt(read, counts, text):
    assert counts(read(text)) == (3, 2, 0)


def test_many_columns_of_flags_get_one_warning(read, save):
    header = ",".join(f"q{k}" for k in range(10))
    nodes = save(f"id,{header},responded\na{',yes' * 10},1\nb{',no' * 10},\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="'responded', 'q0'.*'kin'") as warnings:
        read("from,to,kin\na,b,no\n", nodes=nodes)
    assert len(warnings) == 1


@pytest.mark.parametrize(
    ("name", "role", "marks"),
    [("Interviewed", "node_observed", (1, 0, 0)), ("na", "node_missing", (0, 1, 1))],
)
def test_marks_under_another_name_in_a_graph_file(read, counts, name, role, marks):
    nodes = "".join(f"node [ id {i} {name} {mark} kin {mark} ] " for i, mark in enumerate(marks))
    text = f"graph [ {nodes} edge [ source 0 target 1 ] ]"
    with pytest.warns(ms.DataWarning, match=f"If '{name}' .*{role}=NAME"):
        read(text, "g.gml")
    assert counts(read(text, "g.gml", columns={role: name})) == (3, 1, 1)


@pytest.mark.parametrize(
    "text",
    [
        '"ego","alter","slot"\n"1","2","a"\n"3",NA,"a"\n"4",NA,"b"\n',
        "ego,alter\n1,2\n3,NA\n4,NA\n",
        "ego,alter\n1,2\n3,#N/A\n4,#N/A\n",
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
