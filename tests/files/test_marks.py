"""A column that may say what is missing is used or refused."""

import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms

TIES = "from,to\na,b\na,c\nb,d\n"


@pytest.mark.parametrize(
    ("name", "flags"),
    [("responded", "1100"), ("Did survey", "yynn"), ("non_respondent", "0011"), ("na", "FFTT")],
)
def test_a_column_that_says_who_answered_is_used(read, save, counts, name, flags):
    rows = "".join(f"{node},{flag}\n" for node, flag in zip("abcd", flags, strict=True))
    nodes = save(f"id,{name}\n{rows}", "nodes.csv")
    assert counts(read(TIES, nodes=nodes)) == (4, 3, 1)
    assert counts(read(TIES, nodes=nodes, columns={"node_observed": None})) == (4, 3, 0)


@pytest.mark.parametrize(
    "table",
    [
        "id,responded_2019\na,1\nb,1\nc,0\nd,0\n",
        "id,status\na,Interviewed\nb,Interviewed\nc,refused\nd,refused\n",
    ],
)
def test_one_that_only_may_say_so_is_refused(read, save, table):
    with pytest.raises(ms.InputError, match=r"node_observed=NAME.*node_observed="):
        read(TIES, nodes=save(table, "nodes.csv"))


def test_other_flags_and_refusals_are_attributes(read, save):
    table = "id,survived,income\na,1,high\nb,1,refused\nc,0,low\nd,0,low\n"
    G = read(TIES, nodes=save(table, "nodes.csv"))
    assert G.nodes["b"] == {"survived": 1, "income": "refused"}


def test_a_graph_files_attribute_is_used_and_kept(read, counts):
    nodes = "".join(f"node [ id {i} Interviewed {int(i == 0)} ] " for i in range(3))
    G = read(f"graph [ {nodes} edge [ source 0 target 1 ] ]", "g.gml")
    assert (counts(G), G.nodes["0"]) == ((3, 1, 1), {"Interviewed": 1, "observed": True})


def test_a_node_that_the_table_lacks_was_not_observed(read, save):
    nodes = save("id,surveyed\na,1\nb,1\nc,0\n", "nodes.csv")
    with pytest.warns(ms.DataWarning, match="not in the table"):
        assert ms.describe(read(TIES, nodes=nodes)).n_unobserved_nodes == 2


@pytest.mark.parametrize("name", ["weight", "Tie", "result", "present"])
def test_zero_is_no_edge_and_na_a_missing_pair(read, counts, name):
    assert counts(read(f"from,to,{name}\na,b,1\na,c,0\nb,c,NA\n")) == (3, 1, 1)


@pytest.mark.parametrize(
    ("name", "value", "role"),
    [
        ("weight", "-1", "weight"),
        ("tie", "-1", "present"),
        ("result", "negative", "present"),
        ("Freq", "0", "present"),
        ("friend", "0", "present"),
    ],
)
def test_a_value_that_may_be_no_edge_is_refused_until_it_is_explained(read, name, value, role):
    text = f"from,to,{name}\na,b,1\na,c,{value}\n"
    with pytest.raises(ms.InputError, match=f"'{value}'.*--column {role}=\\)"):
        read(text)
    assert ms.describe(read(text, edge_codes=1)).n_edges == 1
    assert ms.describe(read(text, columns={role: None})).n_edges == 2


def test_low_scores_are_not_counted_as_edges(read, tmp_path):
    text = "from,to,score\na,b,0.9\nb,c,0.1\n"
    ms.write_graph(read(text), tmp_path / "g.graphml")
    for G in (read(text), ms.read_graph(tmp_path / "g.graphml", library="igraph")):
        with pytest.raises(ms.InputError, match="from_scores"):
            ms.describe(G)
        assert ms.describe(ms.from_scores(G, 0.3)).n_edges == 1
    assert ms.describe(read(text, columns={"score": None})).n_edges == 2


def test_a_dash_is_no_score(read):
    G = read("from,to,score\na,b,-\nb,c,0.1\n")
    assert ([score for *_, score in G.edges(data="score")], ms.describe(G).n_edges) == (
        [None, 0.1],
        2,
    )


def test_a_respondent_whose_answers_are_all_errors_is_unobserved(read):
    text = "id,f1,f2\na,b,#N/A\nb,#N/A,#N/A\nc,,\n"
    G = read(text, layout="nominations", directed=True, observed_nodes="sources")
    assert dict(G.nodes(data="observed")) == {"a": True, "b": False, "c": True}


@pytest.mark.parametrize("names", ["abc", [7, 8, 9]])
def test_a_cross_tables_margins_are_no_nodes(read, names):
    a, b, c = names
    table = pd.crosstab(pd.Series([a, a, b, c]), pd.Series([b, b, c, a]), margins=True)
    for G in (ms.read_graph(table, directed=True), ms.from_adjacency(table, directed=True)):
        assert list(G.edges(data="weight")) == [(a, b, 2), (b, c, 1), (c, a, 1)]
    assert len(read(table.to_csv(), layout="bipartite")) == 6


def test_a_last_row_that_holds_no_sums_stays_a_node(read):
    with pytest.warns(ms.DataWarning, match="'All' was read as a node"):
        assert len(read(",a,b,All\na,0,1,0\nb,1,0,1\nAll,0,1,0\n")) == 3


@pytest.mark.parametrize("code", [9, 99])
def test_a_matrix_in_memory_is_checked_for_codes_too(code):
    A = np.eye(6, k=1)
    A[2] = code
    with pytest.raises(ms.InputError, match=f"{code} looks like a code"):
        ms.from_adjacency(A, directed=True)


def test_statas_files_keep_their_types_labels_and_reasons_for_a_gap(tmp_path):
    path, refused = tmp_path / "survey.dta", 2147483621 + 18  # Stata's .r, in a column of longs
    frame = pd.DataFrame({"id": [1, 2, 3], "f1": [2, 1, 77777], "f2": [3, None, None]})
    frame = frame.astype({"f1": "int32"}).assign(caste=pd.Categorical(["x", "y", "x"]))
    frame.to_stata(path, write_index=False, byteorder="little")
    path.write_bytes(
        path.read_bytes().replace((77777).to_bytes(4, "little"), refused.to_bytes(4, "little"))
    )
    with pytest.raises(ms.InputError, match=r"'\.r' looks like a code"):
        ms.read_graph(path, layout="nominations", directed=True)
    G = ms.read_graph(path, layout="nominations", directed=True, missing_codes=".r")
    assert (list(G.edges), G.nodes[3]) == (
        [(1, 2), (1, 3), (2, 1)],
        {"caste": "x", "observed": False},
    )
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(ms.InputError, match="Stata's file cannot be opened"):
        ms.read_graph(path)


def test_a_categorical_of_codes_stays_categories():
    people = pd.DataFrame({"id": [1, 2], "jati": pd.Categorical([14, 3]), "age": [14, 3]})
    G = ms.read_graph(pd.DataFrame({"from": [1], "to": [2]}), nodes=people)
    assert G.nodes[1] == {"jati": "14", "age": 14}
