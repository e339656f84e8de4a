import igraph
import networkx as nx
import pytest

import nx_misssbm as ms

NODES = '*Vertices 3\n1 "Björn"\n2 "Fay Li"\n3 "007"\n'
NAMES = ["Björn", "Fay Li", "007"]
PAJEK = {
    "arcs": NODES + "*Arcs\n1 2 2\n2 3\n*Edges\n",
    "gaps and comments": "% made today\n" + NODES + "\n*arcs\n1 2 2\n\n% more\n2 3 1\n",
    "matrix": NODES + "*Matrix\n0 2 0\n0 0 1\n0 0 0\n",
    "two sections": NODES + "*Arcs\n1 2 2\n*Arcslist\n2 3\n",
}


@pytest.mark.parametrize("name", ["g.net", "g.txt"])
@pytest.mark.parametrize("form", PAJEK)
def test_pajek(read, form, name):
    G = read(PAJEK[form].replace("\n", "\r\n").encode("utf-16"), name)
    assert (list(G), G.is_directed()) == (NAMES, True)
    assert list(G.edges(data="weight")) == [("Björn", "Fay Li", 2), ("Fay Li", "007", 1)]


def test_pajek_as_both_libraries_write_it(tmp_path):
    G = nx.les_miserables_graph()
    nx.write_pajek(G, tmp_path / "a.net")
    g = igraph.Graph.from_networkx(G, vertex_attr_hashable="id")
    g.vs["name"] = g.vs["id"]
    g.write_pajek(str(tmp_path / "b.net"))
    for name in ("a.net", "b.net"):
        assert nx.utils.edges_equal(ms.read_graph(tmp_path / name).edges.data(), G.edges.data())


def test_pajek_names_its_relations_and_what_is_left_out(read):
    text = (
        f"A title\n{NODES}"
        + '*Edges :1 "kin"\n1 2 1 [1-3]\n*Edges :2\n2 3\n*Partition age\n*Vertices 3\n1\n1\n2\n'
    )
    with pytest.warns(ms.DataWarning, match=r"text before.*times.*\*Partition age"):
        G = read(text, "g.paj")
    assert [relation for *_, relation in G.edges(data="relation")] == ["kin", "2"]


def test_pajek_takes_codes_and_a_table_keyed_by_its_numbers(read, save, counts):
    nodes = save("id,age\n1,30\n2,40\n3,50\n", "nodes.csv")
    G = read(NODES + "*Edges\n1 2 1\n2 3 9\n", "g.net", missing_codes=9, nodes=nodes)
    assert (counts(G), G.nodes["Fay Li"]["age"]) == ((3, 1, 1), 40)


LABELS = 'labels:\nBjörn,"Fay Li"\n007\n'
DL = {
    "full": f"dl n=3\n{LABELS}data:\n0 12 0\n12 0 1\n0 1 0\n",
    "as UCINET exports it": "DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\n"
    f"ROW {LABELS}COLUMN {LABELS}DATA:\n 0 12\n 0 12 0 1 0 1 0\n",
    "no diagonal": f"DL N=3 DIAGONAL=ABSENT\n{LABELS}DATA:\n12 0\n12 1\n0 1\n",
    "lower half": f"DL N=3\n{LABELS}format = lowerhalf\ndata:\n0\n12 0\n0 1 0\n",
    "upper half": f"DL N=3 FORMAT=UH DIAGONAL=ABSENT\n{LABELS}DATA:\n12 0\n1\n",
    "embedded": 'DL N=3 LABELS EMBEDDED\nDATA:\nBjörn "Fay Li" 007\nBJÖRN 0 12 0\n'
    '"Fay Li" 12 0 1\n007 0 1 0\n',
    "edges": f"DL n=3, format=edgelist1\n{LABELS}data:\n1 2 12\n2 3\n",
    "edges by name": 'DL n=3 format=edgelist1\nlabels embedded:\ndata:\nBjörn "Fay Li" 12\n'
    '"fay li" 007 1\n',
}


@pytest.mark.parametrize("name", ["g.dl", "G.DAT"])
@pytest.mark.parametrize("form", DL)
def test_dl(read, form, name):
    G = read(DL[form], name)
    assert list(G) == NAMES
    assert list(G.edges(data="weight")) == [("Björn", "Fay Li", 12), ("Fay Li", "007", 1)]


@pytest.mark.parametrize(
    "text",
    [
        "DL n=4\nformat = nodelist1\nlabels:\na,b,c,d\ndata:\n1 2 3\n3 1 4\n",
        "DL n=3\nformat = fullmatrix\ndata:\n0 1 1\n0 0 0\n1 0 0\n",
    ],
)
def test_dl_agrees_with_igraph_where_that_reads_it(save, text):
    path = save(text, "g.dl")
    ours = ms.read_graph(path, directed=True, library="igraph")
    assert ours.get_edgelist() == igraph.Graph.Read_DL(str(path)).get_edgelist()


def test_dl_with_several_matrices_and_missing_values(read, counts):
    text = "DL N=2 NM=2\nLEVEL LABELS:\nkin\nwork\nDATA:\n0 1\n1 0\n0 1E38\n. 0\n"
    with pytest.raises(ms.InputError, match=r"'kin', 'work'.*--sheet"):
        read(text, "g.dl")
    assert list(read(text, "g.dl", sheet="Work").edges(data="observed")) == [("1", "2", False)]
    assert counts(read(text, "g.dl", sheet=1)) == (2, 1, 0)


def test_dl_with_two_kinds_of_node(read):
    G = read("DL NR=2 NC=1 FORMAT=NODELIST2\nDATA:\n2 1\n", "g.dl")
    assert dict(G.nodes(data="bipartite")) == {"1": 0, "2": 0, "column 1": 1}
    assert list(G.edges) == [("2", "column 1")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.net", NODES + "*Arcs\n1 2\n*Edges\n2 3\n", "mixes"),
        ("g.net", NODES + "*Matrix\n0 1 0\n1 0 0\n", "Line 6: the matrix needs 3 rows"),
        ("g.net", NODES + "\n*Edges\n\n1 x\n", "Line 8: 'x' is not the number"),
        ("g.net", NODES + '1 "again"\n', "appears twice"),
        ("g.net", NODES + NODES, r"one \*Vertices"),
        ("g.dl", "DL N=3\nDATA:\n0 1 0\n1 0 0\n", "6 values where the header promises 9"),
        ("g.dl", "DL N=3\nLABELS:\na b\nDATA:\n", "2 distinct labels"),
        ("g.dl", "DL N=2 FORMAT=EL1\nDATA:\n1 3\n", "'3' is not among"),
        ("g.dl", "DL N=2 FORMAT=BLOCKMATRIX\nDATA:\n", "'blockmatrix' is not read"),
    ],
)
def test_faults_are_refused(read, name, text, message):
    with pytest.raises(ms.InputError, match=message):
        read(text, name)


def test_pajek_does_not_drop_a_section_that_may_hold_ties(read):
    with pytest.raises(ms.InputError, match=r"Line 5: the section \*Links is unknown"):
        read(NODES + "*Links\n1 2\n", "g.net")


@pytest.mark.parametrize("form", ["edgelist1", "nodelist1"])
def test_a_dl_list_is_directed_unless_it_is_symmetric(read, form):
    text = f"dl n=3 format={form}\ndata:\n2 1\n"
    assert list(read(text, "g.dl").edges) == [("2", "1")]
    assert not read(text + "1 2\n", "g.dl").is_directed()
    assert not read(text, "g.dl", directed=False).is_directed()


@pytest.mark.parametrize("form", ["lower half", "upper half"])
def test_half_a_matrix_stands_for_the_whole(read, counts, form):
    assert counts(read(DL[form], "g.dl", directed=True)) == (3, 4, 0)


@pytest.mark.parametrize("sign", [":", "=", " = "])
@pytest.mark.parametrize("label", ["n=2", '"n=2"', '"data: x"', '"labels:"', "format"])
def test_a_dl_label_may_look_like_a_keyword(read, sign, label):
    G = read(f"dl n=3\nlabels{sign}\na,{label} c\nformat=el1\ndata:\n1 2\n", "g.dl")
    assert list(G) == ["a", label.strip('"'), "c"]


def test_dl_labels_that_differ_in_case(read):
    text = "dl n={} format=edgelist1 {} labels embedded\ndata:\nAl Bo\nAL Bo\n"
    assert read(text.format(3, "labels: Al AL Bo"), "g.dl").size() == 2
    assert list(read(text.format(3, ""), "g.dl")) == ["Al", "Bo", "AL"]
    assert "AL" not in read(text.format(4, ""), "g.dl")


@pytest.mark.parametrize("label", ["n", "nm", "format"])
def test_the_last_dl_label_does_not_swallow_the_next_setting(read, label):
    G = read(f"dl n=3\nlabels:\nl,m,{label}\nformat=el1\ndata:\n1 3\n", "g.dl")
    assert list(G.edges) == [("l", label)]


def test_pajeks_values_are_read_as_a_matrixs_are(read, counts):
    G = read(NODES + "*Edges\n1 2 0,5\n2 3 NaN\n1 3 0\n", "g.net")
    assert (counts(G), G.edges["Björn", "Fay Li"]["weight"]) == ((3, 1, 1), 0.5)
