"""GEXF's own parts are read under NetworkX's names, and written back to their places."""

import json
from xml.etree import ElementTree

import networkx as nx
import pytest

import nx_misssbm as ms


def gexf(nodes, edges='<edge source="a" target="b"/>', graph="", attributes=""):
    body = f'{attributes}<nodes>{nodes}<node id="b"/></nodes><edges>{edges}</edges>'
    return f'<gexf xmlns="http://gexf.net/1.3"><graph {graph}>{body}</graph></gexf>'


def declared(kind, scope="node", key="0"):
    attribute = f'<attribute id="{key}" title="x" type="{kind}"/>'
    return f'<attributes class="{scope}" mode="dynamic">{attribute}</attributes>'


def values(*cells, key="0"):
    return "<attvalues>" + "".join(f'<attvalue for="{key}" {c}/>' for c in cells) + "</attvalues>"


def node(body="", fields=""):
    return f'<node id="a" {fields}>{body}</node>'


STAMPS = 'mode="dynamic" timerepresentation="timestamp" timeformat="date"'
CASES = {
    "bounds": (gexf(node(fields='start="1" end="2.5"')), {"start": 1, "end": 2.5}, 'end="2.5"'),
    "open spell": (
        gexf(node('<spells><spell start="2001"/><spell end="1990"/></spells>')),
        {"spells": [(2001, None), (None, 1990)]},
        '<spell start="2001.0"/>',
    ),
    "timestamps": (
        gexf(node(fields='timestamps="&lt;[2020-01-02, 2020-03-04]&gt;"'), graph=STAMPS),
        {"spells": [("2020-01-02", "2020-01-02"), ("2020-03-04", "2020-03-04")]},
        '<spell timestamp="2020-03-04"/>',
    ),
    "intervals": (
        gexf(node(fields='intervals="&lt;[1, 2]; [4, 5]&gt;"'), graph='timeformat="integer"'),
        {"spells": [(1, 2), (4, 5)]},
        'timeformat="integer"',
    ),
    "timed values": (
        gexf(
            node(values('value="1" end="3"', 'value="2" start="3"')), attributes=declared("integer")
        ),
        {"x": [(1, None, 3), (2, 3, None)]},
        'value="2" start="3.0"',
    ),
    "list": (
        gexf(node(values("value=\"[a, 'b, c']\"")), attributes=declared("liststring")),
        {"x": ["a", "b, c"]},
        'type="liststring"',
    ),
    "list of numbers": (
        gexf(node(values('value="[1, -2]"')), attributes=declared("listinteger")),
        {"x": [1, -2]},
        'type="listlong"',
    ),
    "older list": (
        gexf(node(values('value="a|b"')), attributes=declared("liststring")),
        {"x": ["a", "b"]},
        'value="[a, b]"',
    ),
    "drawing": (
        gexf(node('<viz:color hex="#3366CC" a="0.5"/><viz:shape value="square"/>')),
        {"viz": {"color": {"r": 51, "g": 102, "b": 204, "a": 0.5}, "shape": "square"}},
        '<viz:color r="51"',
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_part_survives_a_round_trip(read, tmp_path, case):
    text, expected, written = CASES[case]
    G = read(text, "g.gexf")
    ms.write_graph(G, again := tmp_path / "again.gexf")
    assert G.nodes["a"] == ms.read_graph(again).nodes["a"] == expected
    assert written in again.read_text()


def test_kinds_and_weights_stay_in_their_places(read, tmp_path):
    edges = '<edge source="a" target="b" kind="kin" weight="3"/><edge source="a" target="b"/>'
    G = read(gexf(node(), edges), "g.gexf")
    assert list(G.edges.values()) == [{"kind": "kin", "weight": 3}, {"weight": 1}]
    ms.write_graph(G, again := tmp_path / "again.gexf")
    assert 'weight="3.0" kind="kin"' in again.read_text()


def test_a_weight_that_changes_keeps_every_value(read, tmp_path):
    cells = values('value="1" timestamp="4"', 'value="2" timestamp="5"', key="weight")
    edges = f'<edge source="a" target="b">{cells}</edge>'
    G = read(gexf(node(), edges, attributes=declared("double", "edge", "weight")), "g.gexf")
    ms.write_graph(G, again := tmp_path / "again.gexf")
    assert ms.read_graph(again).edges["a", "b"] == {"weight": [(1, 4, 4), (2, 5, 5)]}
    assert 'id="weight"' in again.read_text()


@pytest.mark.parametrize(
    "nodes",
    [f'<node id="g"><nodes>{node()}</nodes></node>', '<node id="g"/>' + node("", 'pid="g"')],
)
def test_a_frame_is_no_node(read, nodes):
    with pytest.warns(ms.DataWarning, match="1 group"):
        assert dict(read(gexf(nodes), "g.gexf").nodes(data="pid")) == {"a": "g", "b": None}


def test_what_has_no_place_is_named(read):
    with pytest.warns(ms.DataWarning, match="<note>; the XML attribute 'startopen'"):
        assert read(gexf(node("<note/>", 'startopen="1"')), "g.gexf").nodes["a"] == {"start": 1}


def test_networkx_opens_what_is_written(tmp_path):
    G = nx.Graph(name="Seeds", description="wave 1")
    G.add_node("a", start="here", viz={"size": 2.0}, observed=False)
    G.add_edge("a", "b", weight=2.5, kind="kin", label="x")
    ms.write_graph(G, path := tmp_path / "g.gexf")
    H = nx.read_gexf(path)
    assert G.nodes["a"].items() <= H.nodes["a"].items()
    assert G.edges["a", "b"].items() <= H.edges["a", "b"].items()
    assert ms.read_graph(path).graph == G.graph


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (gexf(node(), graph='owner="me"'), "the XML attribute 'owner'"),
        (gexf(node() + "<note/>"), "<note>"),
        (gexf(node()).replace("<graph", "<meta><rights>CC</rights></meta><graph"), "<rights>"),
    ],
)
def test_what_stands_around_the_nodes_is_named(read, text, name):
    with pytest.warns(ms.DataWarning, match=f"Left out of g.gexf: .*{name}"):
        assert list(read(text, "g.gexf").edges) == [("a", "b")]


def test_an_attribute_of_the_users_may_have_the_id_weight(read):
    attributes = declared("integer", "edge", "weight").replace("dynamic", "static")
    edges = f"""<edge source="a" target="b" weight="3">{values('value="2"', key="weight")}</edge>"""
    G = read(gexf(node(), edges, attributes=attributes), "g.gexf")
    assert G.edges["a", "b"] == {"weight": 3, "x": 2}


@pytest.mark.parametrize(
    ("graph", "data", "version"),
    [
        ({"name": 'a "b" ?>', "title": "t"}, {}, "1.2"),
        ({}, {"tags": ["a", "b"]}, "1.3"),
        ({"mode": "slice"}, {}, "1.3"),
        ({"timezone": "UTC"}, {}, "1.2"),
    ],
)
def test_what_is_written_is_in_the_version_that_it_declares(tmp_path, graph, data, version):
    G = nx.Graph(**graph)
    G.add_node("a", **data)
    ms.write_graph(G, path := tmp_path / "g.gexf")
    root = ElementTree.parse(path).getroot()
    assert root.get("version") == version
    assert (root.find("{*}graph").get("name"), root.find(".//{*}title")) == (None, None)
    assert nx.utils.graphs_equal(ms.read_graph(path), G)


@pytest.mark.parametrize(
    "viz", [{"thickness": 1}, {"color": {"r": 1}}, {"shape": "star"}, {"size": -1}, {"position": 3}]
)
def test_a_drawing_that_the_schema_forbids_is_written_as_text(tmp_path, viz):
    G = nx.Graph()
    G.add_node("a", viz=viz)
    with pytest.warns(ms.DataWarning, match="'viz'"):
        ms.write_graph(G, tmp_path / "g.gexf")
    assert json.loads(ms.read_graph(tmp_path / "g.gexf").nodes["a"]["viz"]) == viz
