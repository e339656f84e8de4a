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
        G = read(
            EDGES.replace("NA", "Bo"),
            nodes=save("id,observed\nAna,true\n", "nodes.csv"),
            library="igraph",
        )
    assert G.vs["observed"] == [True, False, False]


def test_flags_under_another_heading_are_refused_until_they_are_named(read, save):
    nodes = save("id,asked\nAna,yes\n007,no\nNA,no\n", "nodes.csv")
    with pytest.raises(ms.InputError, match=r"'asked'.*node_observed"):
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
    ],
)
def test_faults_are_refused(read, save, table, message):
    with pytest.raises(ms.InputError, match=r"nodes\.csv: .*" + message):
        read(EDGES, nodes=save(table, "nodes.csv"))


def test_a_row_of_totals_is_pointed_out(read, save):
    nodes = save("id,observed,age\nAna,1,30\n007,1,20\nNA,1,10\nTotal,,60\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="'Total' was read as a node"):
        read(EDGES, nodes=nodes)


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("Zed,F\nAna,F\n007,M\nNA,M\n", "column_2"),
        ("Ana\tF\n007\tM\nNA\tM\nZed\tF\n", "column_2"),
        ('"","x"\n"Zed","F"\n"Ana","F"\n"007","M"\n"NA","M"\n', "x"),
        ('"x"\n"Zed" "F"\n"Ana" "F"\n"007" "M"\n"NA" "M"\n', "x"),
        (",x\nZed,F\nAna,F\n007,M\nNA,M\n", "x"),
        ("who,x\nZed,F\nAna,F\n007,M\nNA,M\n", "x"),
    ],
)
def test_the_first_node_is_not_lost_to_a_header(read, save, table, column):
    G = read(EDGES, nodes=save(table, "nodes.csv"))
    assert dict(G.nodes(data=column)) == {"Ana": "F", "007": "M", "NA": "M", "Zed": "F"}


def test_a_first_row_that_could_be_either_is_pointed_out(read, save):
    with pytest.warns(ms.DataWarning, match="read as the node 'Zed'"):
        read(EDGES, nodes=save("Zed,19\nAna,31\n007,25\nNA,40\n", "nodes.csv"))
    nodes = save("who,2019\nAna,31\n007,25\nNA,40\n", "nodes.csv")
    G = read(EDGES, nodes=nodes, columns={"node": "who"})
    assert G.nodes["Ana"] == {"2019": 31}


def test_a_table_may_use_the_ids_of_a_graph_file(read, save):
    text = 'graph [ node [ id 11 label "Ana" ] node [ id 12 label "Ben" ] ]'
    G = read(text, "g.gml", nodes=save("Id,age\n12.0,40\n11.0,31\n", "nodes.csv"))
    assert dict(G.nodes(data="age")) == {"Ana": 31, "Ben": 40}


def test_a_join_by_number_says_how_it_counted(read, save):
    matrix, nodes = "0 1 0\n1 0 1\n0 1 0\n", save("row,age\n1,31\n2,40\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="not in the table"):
        assert read(matrix, nodes=nodes, count_from=0).nodes[2] == {"age": 40}
    nodes = save("row,age\n1,31\n2,40\n3,19\n", "nodes.csv")
    with pytest.raises(ms.InputError, match=r"no row 0.*--count-from 1"):
        read(matrix, nodes=nodes)
    assert dict(read(matrix, nodes=nodes, count_from=1).nodes(data="age")) == {1: 31, 2: 40, 3: 19}
    assert read("a b c\n" + matrix, nodes=nodes, count_from=1).nodes["c"] == {"age": 19}


def test_a_category_that_may_be_no_value_is_pointed_out(read, save):
    with pytest.warns(ms.DataWarning, match="'NA' was read as text in 'sex'"):
        read(EDGES, nodes=save("id,sex\nAna,F\n007,NA\nNA,M\n", "nodes.csv"))


@pytest.mark.parametrize(
    ("table", "column", "values"),
    [
        ('"x"\n1.5\n2.5\n0.5\n', "x", [1.5, 2.5, 0.5]),
        ("1 12.5\n2 13.5\n1 11.5\n", "column_1", [1, 2, 1]),
        ("sex,observed\nF,0\nM,1\nF,1\n", "observed", [False, True, True]),
    ],
)
def test_a_table_without_names_follows_the_rows_of_such_a_matrix(read, save, table, column, values):
    G = read("0 1 0\n1 0 1\n0 1 0\n", nodes=save(table, "nodes.csv"))
    assert list(G.nodes(data=column)) == list(enumerate(values))
    with pytest.raises(ms.InputError):
        read("0 1\n1 0\n", nodes=save(table, "nodes.csv"))


@pytest.mark.parametrize("weight", ["calls", 3])
def test_a_role_of_the_pairs_is_not_looked_for_among_the_nodes(read, save, weight):
    nodes = save("id,age,observed\na,9,yes\nb,8,no\n", "nodes.csv")
    G = read("from,to,calls\na,b,2\n", nodes=nodes, columns={"weight": weight})
    assert dict(G.nodes(data="observed")) == {"a": True, "b": False}


def test_rows_in_a_matrixs_order_are_chosen_however_they_count(read, save):
    nodes = save("sex,village\nF,1\nM,2\nM,1\n", "nodes.csv")
    G = read("0 0 1\n0 0 0\n1 0 0\n", nodes=nodes, where={"village": 1}, count_from=1)
    assert (dict(G.nodes(data="sex")), list(G.edges)) == ({1: "F", 3: "M"}, [(1, 3)])


def test_a_header_alone_is_no_table_of_nodes(read, save):
    with pytest.raises(ms.InputError, match="No row names a node"):
        read(EDGES, nodes=save("who,age\n", "nodes.csv"))
