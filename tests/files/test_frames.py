"""A data frame goes wherever a table does."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms

TIES = pd.DataFrame({"from": ["a", "a", "NA"], "to": ["NA", "007", "d"], "w": [1.5, np.nan, 2]})
PEOPLE = pd.DataFrame(
    {"name": ["a", "NA", "007", "d"], "interviewed": [1, 1, 0, 0], "room": ["12", "7", None, "7"]}
)


@pytest.mark.parametrize(
    "ties",
    [
        TIES,
        TIES.convert_dtypes(),
        TIES.astype({"from": "category", "w": "float32"}),
        TIES.set_index(["from", "to"]),
        TIES.set_axis([9, 4, 4]),
    ],
)
@pytest.mark.parametrize(
    "people", [PEOPLE, PEOPLE.set_index("name"), PEOPLE.set_index("name").rename_axis(None)]
)
def test_frames_of_pairs_and_of_nodes(ties, people):
    before = ties.copy()
    G = ms.read_graph(ties, nodes=people)
    assert list(G.edges(data=True)) == [
        ("a", "NA", {"w": 1.5}),
        ("a", "007", {}),
        ("NA", "d", {"w": 2}),
    ]
    assert dict(G.nodes(data="room")) == {"a": "12", "NA": "7", "007": None, "d": "7"}
    assert ms.describe(G).n_missing == 1
    assert ties.equals(before)


def test_a_float_is_never_doubted_as_thousands():
    G = ms.read_graph(TIES.assign(w=[1.234, 0, 12]), columns={"weight": "w"})
    assert [w for *_, w in G.edges(data="weight")] == [1.234, None, 12]


def test_a_frame_joins_a_file(read, save):
    assert read(TIES.to_csv(), nodes=PEOPLE).nodes["d"] == {"observed": False, "room": "7"}
    assert ms.read_graph(TIES, nodes=save("id,age\na,1\nNA,2\n007,3\nd,4\n")).nodes["d"] == {
        "age": 4
    }


def test_integers_stay_integers_and_text_stays_text():
    ties = pd.DataFrame({"source": [0, 1], "target": [1.0, 2.0]})
    people = pd.DataFrame({"who": [2, 1, 7], "age": [30, 30, 50]})
    with pytest.warns(ms.DataWarning, match="not in the table"):
        G = ms.read_graph(ties, nodes=people)
    assert dict(G.nodes(data="age")) == {0: None, 1: 30, 2: 30, 7: 50}
    assert list(ms.read_graph(ties.astype(int).astype(str))) == ["0", "1", "2"]
    assert list(ms.read_graph(pd.DataFrame([(5, 6), (7, 8)])).edges) == [(5, 6), (7, 8)]
    by_index = pd.DataFrame({"age": [30, 40, 50]}, index=[2, 0, 1])
    assert ms.read_graph(ties, nodes=by_index).nodes[2] == {"age": 30}


@pytest.mark.parametrize("names", [list("abc"), [0, 1, 2], [30, 10, 20]])
def test_a_matrix_is_matched_by_label(names):
    a, b, c = names
    frame = pd.DataFrame([[0, 2, np.nan], [2, 0, 0], [np.nan, 0, 0]], names, names)
    for each in (frame, frame[[c, a, b]], frame.reset_index(drop=True)):
        assert list(ms.read_graph(each).edges(data="observed")) == [(a, b, True), (a, c, False)]
    G = ms.from_adjacency(frame[[c, a, b]], nodes=[b, c, a])
    assert (list(G), G.edges[a, b]["weight"]) == ([b, c, a], 2)


def test_the_other_layouts(counts):
    visits = pd.crosstab(pd.Series(["rose", "rose", "iris"]), pd.Series([7, 8, 8]))
    assert counts(ms.read_graph(visits, layout="bipartite")) == (4, 3, 0)
    sheet = pd.DataFrame({"id": [1, 2, 3], "f1": [2, 3, None], "f2": [3, None, None]})
    assert list(ms.read_graph(sheet, layout="nominations").edges) == [(1, 2), (1, 3), (2, 3)]


def test_a_cross_table_is_not_matched_by_position():
    table = pd.crosstab(pd.Series([0, 0, 1, 2]), pd.Series([2, 3, 3, 1]))
    with pytest.raises(ms.InputError, match=r"different nodes.*reindex"):
        ms.from_adjacency(table, directed=True)
    whole = table.reindex(index=range(4), columns=range(4), fill_value=0)
    assert list(ms.from_adjacency(whole, directed=True).edges) == [(0, 2), (0, 3), (1, 3), (2, 1)]


def test_predict_takes_a_frame_of_two_columns():
    G = nx.relabel_nodes(nx.karate_club_graph(), str)
    fit, pairs = ms.fit_sbm(G, 1, "dyad", seed=0), [("0", "9"), ("5", "33")]
    frame = pd.DataFrame(pairs, columns=["uv", "vw"])
    for each in (frame, frame.astype(int)):
        assert list(fit.predict(each)) == list(fit.predict(pairs))
    with pytest.raises(ms.InputError, match="Keep the two"):
        list(fit.predict(frame.assign(p=1)))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            TIES.assign(observed=["yes", "maybe", "no"]),
            "The data frame: Row 2: cannot read 'maybe'",
        ),
        (TIES.rename(columns={"to": "whom"}), "Cannot tell which two columns"),
        (pd.concat({"x": TIES}, axis=1), "several levels"),
        (pd.DataFrame(), "empty"),
        (TIES["from"], "not Series"),
    ],
)
def test_faults_are_refused(frame, message):
    with pytest.raises(ms.InputError, match=message):
        ms.read_graph(frame)


@pytest.mark.parametrize("names", ["abcd", [1, 2, 3, 4]])
def test_lists_in_cells_are_not_taken_for_names(read, names):
    a, b, c, d = names
    sheet = pd.DataFrame({"id": [a, b, c], "friends": [[b, c, d], [a], []]})
    with pytest.raises(ms.InputError, match="explode"):
        ms.read_graph(sheet, layout="nominations")
    with pytest.raises(ms.InputError, match="explode"):
        read(sheet.to_csv(index=False), layout="nominations")
    G = ms.read_graph(sheet.explode("friends"), layout="nominations", directed=True)
    assert list(G.edges) == [(a, b), (a, c), (a, d), (b, a)]


def test_igraphs_frames_raise_no_doubt(counts):
    g = igraph.Graph.Famous("Zachary")
    g.vs["degree"] = g.degree()
    G = ms.read_graph(g.get_edge_dataframe(), nodes=g.get_vertex_dataframe())
    assert counts(G) == (34, 78, 0)
    assert dict(G.nodes(data="degree")) == dict(G.degree)


@pytest.mark.parametrize("layout", ["matrix", "bipartite"])
def test_a_frame_of_gaps_is_no_matrix(layout):
    with pytest.raises(ms.InputError, match="no entries"):
        ms.read_graph(pd.DataFrame(np.full((2, 2), np.nan)), layout=layout)
