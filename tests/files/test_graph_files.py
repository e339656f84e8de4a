"""The faults that other tools leave in GraphML, GML and GEXF."""

import gzip
import re

import networkx as nx
import pytest

import nx_misssbm as ms


def key(name, scope="node", kind="string", default=""):
    default = default and f"<default>{default}</default>"
    return f'<key id="{name}" for="{scope}" attr.name="{name}" attr.type="{kind}">{default}</key>'


def data(**values):
    return "".join(f'<data key="{name}">{value}</data>' for name, value in values.items())


def node(name, /, **values):
    return f'<node id="{name}">{data(**values)}</node>\n'


def edge(source, target, extra="", **values):
    return f'<edge source="{source}" target="{target}" {extra}>{data(**values)}</edge>\n'


def graphml(*body, keys="", direction="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{direction}">\n{"".join(body)}</graph></graphml>'


AB = node("a") + node("b")


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_defaults_and_loose_flags(read, library):
    keys = key("Observed", "all", "boolean", " FALSE ")
    text = graphml(
        node("a", Observed=" yes"),
        node("b"),
        node("c", Observed=""),
        edge("a", "b", Observed=1),
        edge("a", "c"),
        keys=keys,
    )
    counts = ms.describe(
        read(gzip.compress(text.encode("utf-16")), "g.GraphML.gz", library=library)
    )
    assert (counts.n_edges, counts.n_missing, counts.n_unobserved_nodes) == (1, 2, 2)


def test_igraph_gets_a_flag_on_every_element(read):
    keys = key("observed", "all", "boolean")
    text = graphml(
        AB, node("c", observed="false"), edge("a", "b"), edge("a", "c", observed=0), keys=keys
    )
    G = read(text, "g.graphml", library="igraph")
    assert (G.vs["observed"], G.es["observed"]) == ([True, True, False], [True, False])


@pytest.mark.parametrize("place", ["name", "label", "id", "_nx_name"])
def test_names_replace_made_up_ids(read, place):
    text = graphml(node("n0", **{place: "007"}), node("n1", **{place: "NA"}), keys=key(place))
    assert list(read(text, "g.graphml")) == ["007", "NA"]


def test_real_ids_and_repeated_labels_are_left_alone(read):
    keys = key("name")
    text = graphml(node("a", name="Ana"), node("b", name="Bo"), keys=keys)
    assert dict(read(text, "g.graphml").nodes(data="name")) == {"a": "Ana", "b": "Bo"}
    assert list(read(text, "g.graphml", columns={"node": "name"})) == ["Ana", "Bo"]
    assert list(read(graphml(node(0, name="x"), node(1, name="x"), keys=keys), "g.xml")) == [
        "0",
        "1",
    ]


def test_options_name_the_attributes_and_leave_them_in_place(read):
    text = graphml(AB, edge("a", "b", seen="no"), keys=key("seen", "edge"))
    G = read(text, "g.graphml", columns={"observed": "seen"})
    assert G.edges["a", "b"] == {"seen": "no", "observed": False}


def test_cytoscape(read):
    keys = (
        key("SUID", kind="long") + key("name") + key("w", kind="int") + key("w", "edge", "double")
    )
    nodes = node(61, SUID=61, name="a", w=2), node(62, SUID=62, name="b")
    text = graphml(*nodes, edge(61, 62, w="0x1p-1"), keys=keys, direction="directed")
    with pytest.warns(ms.DataWarning, match="--undirected"):
        assert read(text, "g.graphml").is_directed()
    G = read(text, "g.graphml", directed=False)
    assert G.nodes["a"] == {"SUID": 61, "name": "a", "w": 2, "original_id": "61"}
    assert G.edges["b", "a"] == {"w": 0.5}


def test_yed_groups(read):
    def shape(name, label):
        drawing = f"<y:ShapeNode><y:NodeLabel>{label}</y:NodeLabel></y:ShapeNode>"
        return node(name, d0=drawing)

    group = f'<node id="n1" yfiles.foldertype="group"><graph>{shape("n1::n0", "Bo")}</graph></node>'
    text = graphml(
        shape("n0", "Ana"),
        group,
        edge("n0", "n1::n0"),
        keys='<key id="d0" for="node" yfiles.type="nodegraphics"/>',
        direction="directed",
    ).replace("<graphml>", '<graphml xmlns:y="http://www.yworks.com/xml/graphml">')
    with pytest.warns(ms.DataWarning, match="yEd's drawing.*1 group"):
        G = read(text, "g.graphml", directed=False)
    assert (list(G), list(G.edges)) == (["Ana", "Bo"], [("Ana", "Bo")])


def test_direction(read):
    both_ways = graphml(AB, edge("a", "b"), edge("b", "a"), direction="directed")
    assert read(both_ways, "g.graphml").number_of_edges() == 2
    assert list(read(both_ways, "g.graphml", directed=False).edges) == [("a", "b")]
    mixed = graphml(AB, edge("a", "b", 'directed="true"'), edge("a", "b"))
    with pytest.raises(ms.InputError, match="mixes"):
        read(mixed, "g.graphml")
    assert not read(mixed, "g.graphml", directed=False).is_directed()
    with pytest.raises(ms.InputError, match="declares itself undirected"):
        read(graphml(AB), "g.graphml", directed=True)


def test_nested_graphs_and_edges_have_their_own_direction(read):
    inner = f'<graph edgedefault="directed">{AB}{edge("b", "a")}</graph>'
    with pytest.warns(ms.DataWarning, match="1 group"):
        G = read(graphml(f'<node id="g">{inner}</node>'), "g.graphml")
    assert (G.is_directed(), list(G.edges)) == (True, [("b", "a")])
    with pytest.raises(ms.InputError, match="mixes"):
        read(graphml(f'<node id="g">{inner}</node>', edge("g", "a")), "g.graphml")


def test_keys_defaults_and_descriptions_in_every_place_allowed(read):
    text = graphml(
        "<desc>wave 1</desc>",
        edge("a", "b"),
        '<node id="a"><desc>head</desc><data key="town">Ely</data></node>',
        key("town"),
        node("b"),
        keys=key("year", "graph", "int", "2020"),
    )
    G = read(text, "g.graphml")
    assert G.graph == {"desc": "wave 1", "year": 2020}
    assert dict(G.nodes(data=True)) == {"a": {"desc": "head", "town": "Ely"}, "b": {}}


def test_a_keys_scope_may_have_any_case(read):
    text = graphml(AB, edge("a", "b"), keys=key("observed", "Edge", "boolean", "false"))
    assert read(text, "g.graphml").edges["a", "b"] == {"observed": False}


def test_tags_may_have_a_prefix(read):
    text = re.sub(
        r"<(/?)", r"<\1g:", graphml(AB, edge("a", "b", w=2), keys=key("w", "edge", "int"))
    )
    assert list(read(text, "g.graphml").edges(data="w")) == [("a", "b", 2)]


def test_a_file_of_many_pieces_is_read_whole(read):
    body = [node(f"p{i}") for i in range(2000)]
    body += [edge(f"p{i}", f"p{i + 1}", **{"w": i} if i % 3 else {}) for i in range(1999)]
    text = graphml(*body, keys=key("w", "edge", "int"))
    weights = [w for *_, w in read(text, "g.graphml").edges(data="w")]
    assert weights == [i if i % 3 else None for i in range(1999)]
    with pytest.raises(ms.InputError, match="Cannot read w='x'"):
        read(text.replace(">1499<", ">x<"), "g.graphml")


@pytest.mark.parametrize(
    ("part", "name"),
    [
        ('<node id="c"><port name="north"/></node>', "<port>"),
        ('<node id="c" colour="red"/>', "'colour'"),
        ('<node id="c">moved away</node>', "the text between its tags"),
        (f'<node id="c">{data(x=1)}moved away</node>', "the text between its tags"),
        ('<node id="c"><desc>head</desc>moved away</node>', "the text between its tags"),
        ('<edge source="a" target="b">kin</edge>', "the text between its tags"),
        ("wave 1", "the text between its tags"),
        ('<key id="y">in years</key>', "the text between its tags"),
        (node("c", x="<svg/>"), "the XML inside"),
        (node("c", x='1</data><data key="x">2'), "a second value of 'x'"),
        (key("y", default="<svg/>"), "<svg>"),
        (key("id", "edge") + edge("a", "b", 'id="kin"', id=1), "the ids of its edges"),
    ],
)
def test_what_graphml_holds_and_a_graph_cannot_is_named(read, part, name):
    with pytest.warns(ms.DataWarning, match=f"Left out of g.graphml: .*{name}"):
        G = read(graphml(AB, part, keys=key("x")), "g.graphml")
    assert list(G) == ["a", "b", "c"][: 2 + ("<node" in part)]


@pytest.mark.parametrize("tag", ["graphml", "graph"])
def test_text_that_opens_a_graphml_file_is_named(read, tag):
    text = re.sub(rf"(<{tag}\b.*?>)", r"\1wave 1", graphml(AB))
    with pytest.warns(ms.DataWarning, match="g.graphml: the text between its tags. Keep"):
        read(text, "g.graphml")


def test_the_tag_of_the_graph_is_read_or_named(read):
    text = graphml(AB, keys=key("year", "graphml", "int", "2020"))
    with pytest.warns(ms.DataWarning, match="the XML attribute 'owner'"):
        assert read(text.replace("<graph ", '<graph owner="me" '), "g.xml").graph == {"year": 2020}
    with pytest.raises(ms.InputError, match="direction 'directd' is unknown"):
        read(graphml(AB, direction="directd"), "g.graphml")


def gml(*edges, head='Creator "Gephi"'):
    nodes = 'node [ id -2 label "a" ] node [ id -1 label "b" ]'
    return f"{head} graph [ {nodes} {' '.join(f'edge [ {edge} ]' for edge in edges)} ]"


def test_gml_with_negative_ids_and_direction_on_its_edges(read):
    G = read(gml("source -1 target -2 directed 1"), "g.gml")
    assert (G.is_directed(), list(G.edges)) == (True, [("b", "a")])
    with pytest.raises(ms.InputError, match="mixes"):
        read(gml("source -1 target -2 directed 1", "source -2 target -1"), "g.gml")


def test_gml_keeps_the_keys_of_edges_and_names_those_outside_the_graph(read):
    with pytest.warns(ms.DataWarning, match="the key 'Note' outside its graph"):
        G = read(gml('source -1 target -2 key "kin"', head='Note "wave 1"'), "g.gml")
    assert G.edges["a", "b"] == {"key": "kin"}
    G = read("\n".join(nx.generate_gml(nx.MultiGraph(["ab", "ab"]))), "g.gml")
    assert list(G.edges(data=True)) == [("a", "b", {})] * 2


def test_an_attribute_that_networkx_wrote_is_no_direction(read):
    text = "\n".join(nx.generate_gml(nx.Graph([("a", "b", {"directed": 1})])))
    assert not read(text, "g.gml").is_directed()


def test_a_group_in_gml_is_a_node_only_if_it_has_an_edge(read):
    groups = 'node [ id 0 label "frame" isGroup 1 ] node [ id 1 label "hub" isGroup 1 ] node ['
    text = gml("source 1 target -1").replace("node [", groups, 1)
    with pytest.warns(ms.DataWarning, match="1 group"):
        G = read(text, "g.gml")
    assert (list(G), list(G.edges)) == (["hub", "a", "b"], [("hub", "b")])


def test_a_conflict_is_not_hidden_by_equal_edge_ids(read):
    edges = edge("a", "b", 'id="0"', observed=1), edge("b", "a", 'id="0"', observed=0)
    G = read(graphml(AB, *edges, keys=key("observed", "edge", "int")), "g.graphml")
    with pytest.raises(ms.InputError, match="both as an edge and as missing"):
        ms.describe(G)


def test_gml_as_igraph_writes_it(read):
    text = """Creator "igraph" graph [ directed 0 sbmnblocks 2 sbmmodel "plain"
      node [ id 0 name "Björn" sbmblock 1 note "two
lines" ] node [ id 1 name "007" sbmblock 0 size NaN ]
      edge [ source 0 target 1 w 1e-05 ] edge [ source 1 target 0 w Inf ] ]"""
    G = read(text, "g.gml")
    assert G.graph == {"sbm_n_blocks": 2, "sbm_model": "plain"}
    assert G.nodes["Björn"] == {"name": "Björn", "sbm_block": 1, "note": "two\nlines"}
    assert [w for *_, w in G.edges(data="w")] == [1e-5, float("inf")]


GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
<graph defaultedgetype="directed">
<attributes class="node">
<attribute id="o" title="Observed" type="boolean"><default>False</default></attribute>
<attribute id="t" title="tags" type="liststring"/></attributes>
<nodes><node id="0" label="Ana"><viz:size value="3"/><attvalues><attvalue for="o" value="TRUE"/>
<attvalue for="t" value="[x, y]"/></attvalues></node><node id="1" label="Bo"/></nodes>
<edges><edge id="0" source="0" target="1" type="mutual" weight="2"/></edges></graph></gexf>"""


def test_gexf_as_gephi_writes_it(read, tmp_path):
    G = read(GEXF, "g.gexf")
    ms.write_graph(G, tmp_path / "again.gexf")
    for H in (G, ms.read_graph(tmp_path / "again.gexf")):
        assert dict(H.nodes(data="observed")) == {"Ana": True, "Bo": False}
        assert (H.nodes["Ana"]["viz"], H.nodes["Ana"]["tags"]) == ({"size": 3}, ["x", "y"])
        assert list(H.edges(data="weight")) == [("Ana", "Bo", 2), ("Bo", "Ana", 2)]


def test_an_unknown_tag_among_gexf_values_is_named(read):
    with pytest.warns(ms.DataWarning, match="g.gexf: <remark>. Keep"):
        read(GEXF.replace("</attvalues>", "<remark/></attvalues>"), "g.gexf")


@pytest.mark.parametrize("tag", ["gexf", "graph", "nodes", "node", "attvalues", "attribute"])
def test_stray_text_in_gexf_is_named(read, tag):
    with pytest.warns(ms.DataWarning, match="g.gexf: the text between its tags. Keep"):
        read(GEXF.replace(f"</{tag}>", f"a remark</{tag}>"), "g.gexf")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.graphml", graphml(AB)[:-12], "Line 4, column .*cut off"),
        ("g.graphml", graphml(AB, "<node id=c/>"), "Line 4, column .* malformed"),
        ("g.graphml", graphml(AB, edge("a", "z")), "'z', which is not a node"),
        ("g.graphml", graphml(AB, node("a")), "'a' is absent or repeated"),
        ("g.graphml", graphml(node("a", x=1)), "key 'x' is not declared"),
        ("g.graphml", graphml(node("a", x="1,5"), keys=key("x", kind="double")), "x='1,5'"),
        ("g.graphml", graphml(node("a", observed="?"), keys=key("observed")), r"observed='\?'"),
        ("g.graphml", graphml(AB, "<hyperedge/>"), "hyperedge"),
        ("g.graphml", "<graphml><graph/><graph/></graphml>", "2 graphs"),
        ("g.graphml", GEXF, "not <gexf>"),
        ("g.csv", GEXF, "XML, not a table"),
        ("g.gexf", GEXF[:-30], "Line 8"),
        ("g.gexf", GEXF.replace("TRUE", "maybe"), "Observed='maybe'"),
        ("g.gexf", GEXF.replace('weight="2"', 'weight="heavy"'), "weight='heavy'"),
        ("g.gml", "graph [\n node [\n id 0", "Line 2.*cut off"),
        ("g.gml", 'graph [\n node [ id 0 label "a', "Line 2.*never closed"),
        ("g.gml", "graph [\n node [ id 0 size ]\n ]", "on line 2"),
        ("g.gml", "graph [ node 3 ]", "malformed"),
    ],
)
def test_faults_are_refused_with_their_place(read, name, text, message):
    with pytest.raises(ms.InputError, match=message):
        read(text, name)


@pytest.mark.parametrize("role", ["present", "weight", "node_observed"])
@pytest.mark.parametrize("name", ["seen", 3])
def test_an_attribute_that_the_file_lacks_is_refused(read, role, name):
    text = graphml(node("a", x=1), node("b"), edge("a", "b", x=1), keys=key("x", "all"))
    with pytest.raises(ms.InputError, match=f"{name!r}.*'x'"):
        read(text, "g.graphml", columns={role: name})
