import pytest

import nx_misssbm as ms

EDGES = "from,to\nAna,007\nAna,NA\n"


@pytest.mark.parametrize(
    "table",
    [
        "node,observed,age\nAna,1,31\n007,0,NA\nNA,0,40\nZed,1,19\n",
        "Households;;\n\nage;Name;Interviewed\n31;Ana;yes\n;007;no\n40;NA;no\n19;Zed;yes\n",
        '"","who","observed","age"\n"1","Ana",T,31\n"2","007",F,NA\n"3","NA",F,40\n"4","Zed",T,19\n',
    ],
)
def test_a_table_brings_flags_attributes_and_isolated_nodes(read, save, table):
    G = read(EDGES, nodes=save(table, "nodes.csv"))
    assert dict(G.nodes(data=True)) == {
        "Ana": {"observed": True, "age": 31},
        "007": {"observed": False},
        "NA": {"observed": False, "age": 40},
        "Zed": {"observed": True, "age": 19},
    }
    assert ms.describe(G).n_missing == 1


def test_a_table_of_respondents_leaves_the_rest_unobserved(read, save):
    with pytest.warns(ms.DataWarning, match="2 node.*not in the table"):
        G = read(EDGES, nodes=save("id,observed\nAna,true\n", "nodes.csv"), library="igraph")
    assert G.vs["observed"] == [True, False, False]


def test_flags_under_another_heading_are_pointed_out_and_can_be_named(read, save):
    nodes = save("id,asked\nAna,yes\n007,no\nNA,no\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="'asked'.*node_observed"):
        read(EDGES, nodes=nodes)
    assert ms.describe(read(EDGES, nodes=nodes, columns={"node_observed": "asked"})).n_missing == 1


def test_a_table_joins_a_matrix_whose_nodes_are_numbered(read, save):
    G = read("0,1\n1,0\n", nodes=save("id,kind\n1,b\n0,a\n2,c\n", "nodes.csv"))
    assert dict(G.nodes(data="kind")) == {0: "a", 1: "b", 2: "c"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("node,observed\nAna,1\nAna,0\n", "Line 3.*repeated"),
        ("node,observed\nAna,perhaps\n", "Line 2.*'perhaps'"),
        ("node,observed\nBo,1\n", "No row names a node"),
        ("Ana,1\n007,0\n", "no header"),
    ],
)
def test_faults_are_refused(read, save, table, message):
    with pytest.raises(ms.InputError, match=r"nodes\.csv: .*" + message):
        read(EDGES, nodes=save(table, "nodes.csv"))


def test_a_row_of_totals_is_pointed_out(read, save):
    nodes = save("id,observed,age\nAna,1,30\n007,1,20\nNA,1,10\nTotal,,60\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="'Total' has no flag"):
        read(EDGES, nodes=nodes)
