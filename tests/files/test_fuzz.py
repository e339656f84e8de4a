"""Each reader gives the graph that was saved, or refuses with `InputError`."""

import csv
import io
import re
import warnings
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_misssbm as ms

fuzz = settings(max_examples=150, derandomize=True, deadline=None, database=None)

NAMES = st.sampled_from(
    [
        "007",
        "NA",
        "=Eve",
        "1",
        "2",
        "a b",
        "a,b",
        "x;y",
        'say "hi"',
        "#tag",
        "# 5",
        "é",
        "to",
        "from",
        "V1",
        "a|b",
    ]
)
PIECES = st.sampled_from(
    [
        *',;\t |"#01ab²\n\n\r',
        "NA",
        "from",
        "to",
        "observed",
        "present",
        "score",
        "node",
        "1e999",
        "sep=",
        "type",
        "Directed",
        "from,to\n",
        "0,1\n",
        "node1_x",
        "node2_x",
    ]
)


def dump(rows, separator, quoting):
    csv.writer(buffer := io.StringIO(), delimiter=separator, quoting=quoting).writerows(rows)
    return buffer.getvalue()


STYLES = st.tuples(st.sampled_from(",;\t "), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))


@pytest.fixture(scope="module")
def read_quietly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")

    def read_quietly(text, nodes=None, name="g.csv", **options):
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        (folder / "n.csv").write_bytes((nodes or "").encode())
        with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
            return ms.read_graph(
                folder / name, nodes=folder / "n.csv" if nodes else None, **options
            )

    return read_quietly


@fuzz
@given(
    edges=st.dictionaries(st.tuples(NAMES, NAMES), st.booleans(), min_size=1, max_size=5),
    style=STYLES,
)
def test_a_saved_edge_list_comes_back(read_quietly, edges, style):
    rows = [("source", "target", "observed"), *((u, v, flag) for (u, v), flag in edges.items())]
    G = read_quietly(dump(rows, *style), directed=True)
    assert {(u, v): flag for u, v, flag in G.edges(data="observed")} == edges


@fuzz
@given(
    data=st.data(),
    names=st.lists(NAMES, min_size=3, max_size=5, unique=True),
    style=STYLES,
    labelled=st.booleans(),
)
def test_a_saved_matrix_comes_back(read_quietly, data, names, style, labelled):
    names = names if labelled else range(len(names))
    entries = st.sampled_from([0, 1, "NA"])
    A = {(u, v): data.draw(entries) if u != v else 0 for u in names for v in names}
    rows = [[u] * labelled + [A[u, v] for v in names] for u in names]
    G = read_quietly(dump([["", *names]] * labelled + rows, *style), directed=True)
    assert list(G) == list(names)
    assert {(u, v): flag for u, v, flag in G.edges(data="observed")} == {
        pair: entry == 1 for pair, entry in A.items() if entry
    }


@fuzz
@given(text=st.lists(PIECES, max_size=25).map("".join), as_nodes=st.booleans())
def test_any_text_gives_a_graph_or_an_input_error(read_quietly, text, as_nodes):
    with suppress(ms.InputError):
        G = read_quietly("from,to\na,b\n", nodes=text) if as_nodes else read_quietly(text)
        assert "" not in G


OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["edges", "matrix", "nominations", "bipartite"]),
        "missing_codes": st.sampled_from([[], "a", [0, ""]]),
        "edge_codes": st.just(["b", 1]),
        "observed_nodes": st.sampled_from(["sources", "listed"]),
        "directed": st.booleans(),
        "columns": st.sampled_from([{"weight": 3}, {"missing": 3}, {"source": 2}, {"target": 1}]),
    },
)
CELLS = st.sampled_from([*"0129ab", "", "NA", '"NA"', '"1"', "2.0", "#N/A", "id", "x1", "x2", "to"])
GRIDS = st.integers(1, 4).flatmap(
    lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), min_size=1, max_size=4)
)


def assert_plain(G):
    """Nothing of a reader's own making is left in the names and values."""
    rows = [*G.nodes.values(), *G.edges.values()]
    values = [*G, *(part for row in rows for item in row.items() for part in item)]
    assert set(map(type, values)) <= {str, int, float, bool, list, dict}
    assert not any("\0" in value for value in values if isinstance(value, str))


@fuzz
@given(grid=GRIDS, nodes=st.none() | GRIDS, options=OPTIONS)
def test_any_table_with_any_options_gives_a_graph_or_an_input_error(
    read_quietly, grid, nodes, options
):
    text, nodes = (rows and "\n".join(map(",".join, rows)) for rows in (grid, nodes))
    with suppress(ms.InputError):
        G = read_quietly(text, nodes, **options)
        assert "" not in G
        assert_plain(G)


WORDS = st.sampled_from(["Ana", "007", "=Eve", "Fay Li", "é", "p1", "p2", "1", "2", "x;y", "#t"])


@fuzz
@given(
    lists=st.dictionaries(WORDS, st.lists(WORDS, max_size=3, unique=True), min_size=1, max_size=5),
    style=STYLES,
    padded=st.booleans(),
)
def test_saved_nominations_come_back(read_quietly, lists, style, padded):
    rows = [[ego, *names, *[""] * (3 - len(names)) * padded] for ego, names in lists.items()]
    text = dump([["ego", "friend1", "friend2", "friend3"], *rows], *style)
    G = read_quietly(text, layout="nominations", directed=True, observed_nodes="sources")
    assert {ego: list(G[ego]) for ego, seen in G.nodes(data="observed") if seen} == lists


@st.composite
def rectangles(draw):
    """The names of rows and of columns, and each pair's entry."""
    names = draw(st.lists(WORDS, min_size=4, max_size=7, unique=True))
    rows, columns = names[:2], names[2:]
    entries = st.sampled_from([0, 1, 12, 0.5])
    return rows, columns, {(u, v): draw(entries) for u in rows for v in columns}


def as_table(rows, columns, A):
    return dump([["", *columns], *([u, *(A[u, v] for v in columns)] for u in rows)], ",", 0)


def as_dl(rows, columns, A):
    labels = (" ".join(f'"{name}"' for name in names) for names in (rows, columns))
    head = "DL NR={}, NC={}\nROW LABELS:\n{}\nCOLUMN LABELS:\n{}\nDATA:\n"
    return head.format(len(rows), len(columns), *labels) + " ".join(map(str, A.values()))


def as_pajek(rows, columns, A):
    number = {name: i for i, name in enumerate(rows + columns, 1)}
    nodes = "".join(f'{i} "{name}"\n' for name, i in number.items())
    ties = "".join(f"{number[u]} {number[v]} {w}\n" for (u, v), w in A.items() if w)
    return f"*Vertices {len(number)} {len(rows)}\n{nodes}*Edges\n{ties}"


@settings(fuzz, max_examples=40)
@given(rectangle=rectangles())
@pytest.mark.parametrize(
    ("name", "save"), [("g.csv", as_table), ("g.dl", as_dl), ("g.net", as_pajek)]
)
def test_a_saved_rectangle_comes_back(read_quietly, name, save, rectangle):
    rows, columns, A = rectangle
    G = read_quietly(save(*rectangle), name=name, layout="bipartite" if name == "g.csv" else None)
    assert dict(G.nodes(data="bipartite")) == {u: int(u in columns) for u in rows + columns}
    weights = {(u, v): w for u, v, w in G.edges(data="weight", default=1)}
    assert weights == {pair: w for pair, w in A.items() if w}


SAMPLES = {
    "a.graphml": """<graphml><key id="k" for="all" attr.name="observed" attr.type="boolean">
<default>true</default></key><graph edgedefault="directed"><key id="w" attr.type="double"/>
<node id="a"><desc>x</desc><data key="k">false</data><graph edgedefault="directed"><node id="c"/>
</graph></node><node id="b"><data key="w"><y:S><y:NodeLabel>b</y:NodeLabel></y:S></data></node>
<!-- c --><edge id="e" source="a" target="b" directed="true"><data key="w">2</data></edge>
</graph></graphml>""",
    "a.gexf": """<gexf><meta><creator>c</creator></meta>
<graph mode="dynamic" timeformat="double"><attributes class="node">
<attribute id="0" title="n" type="listinteger"><default>[1]</default></attribute>
<attribute id="1" title="age" type="integer"/></attributes><nodes><node id="a" start="1" pid="b">
<attvalues><attvalue for="0" value="[1, 2]"/><attvalue for="1" value="3" end="2"/></attvalues>
<viz:color hex="#00ff00"/><viz:size value="1"/></node><node id="b" timestamps="&lt;[1, 2]>"/>
</nodes><edges>
<edge source="a" target="b" weight="2" kind="k"><spells><spell start="1"/></spells></edge>
</edges></graph></gexf>""",
    "a.gml": """graph [ directed 1 node [ id -1 label "a" isGroup 1 ] node [ id 2 graphics [ x 1 ] ]
edge [ source -1 target 2 directed 1 key "k" weight 1e-05 ] ] Note "n" # c""",
    "a.net": """*Network n\n*Vertices 3\n1 "a" 0.1 0.2 [1-2]\n2 "b"\n*Arcs :1 "r"\n1 2 2\n*Arcslist
1 2 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n*Partition p\n*Vertices 3\n1\n1\n2\n""",
    "a.sif": "a pp b c\nb pd c\nd\n",
    "a.dl": "DL N=3 NM=1 FORMAT=lowerhalf DIAGONAL=absent\nLABELS:\na,b,c\nDATA:\n1\n0 2\n",
    "b.dl": "DL NR=2 NC=2 FORMAT=edgelist2\nLABELS EMBEDDED\nDATA:\na x 2\nb y\n!\n",
    "c.dl": "DL N=2\nLABELS EMBEDDED:\nDATA:\na b\na 0 1\nb 1 0\n",
}
TOKEN = r'<[^<>]*/>|"[^"\n]*"|\w+|\s+|.'
STRAYS = ["", "0", "1", "-1", "3", '""', '"x"', '"1"', '"nan"', "\n", "[", "]", "*", "²"]


def damaged(data, text):
    """`text` with a few of its tokens replaced by others."""
    tokens = re.findall(TOKEN, text)
    for _ in range(data.draw(st.integers(0, 3))):
        place = data.draw(st.integers(0, len(tokens) - 1))
        tokens[place] = data.draw(st.sampled_from(STRAYS + tokens))
    return "".join(tokens)


@settings(fuzz, max_examples=100)
@given(data=st.data())
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_graph_that_can_be_written_or_an_input_error(
    read_quietly, tmp_path_factory, name, data
):
    with suppress(ms.InputError):
        G = read_quietly(damaged(data, SAMPLES[name]), name=name)
        path = tmp_path_factory.getbasetemp() / "again.gexf"
        with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
            ms.write_graph(G, path)
        assert len(read_quietly(path.read_bytes(), name="g.gexf").edges) == len(G.edges)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_sound(read_quietly, name):
    assert len(read_quietly(SAMPLES[name], name=name).edges) > 0


@pytest.fixture(scope="module")
def workbook_parts():
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["from", "to", "w"], ["a", 1, 2.5], [1, "b", True]):
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@settings(fuzz, max_examples=60)
@given(data=st.data(), part=st.sampled_from(["xl/workbook.xml", "xl/worksheets/sheet1.xml"]))
def test_a_damaged_workbook_gives_a_graph_or_an_input_error(
    read_quietly, workbook_parts, data, part
):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in workbook_parts.items():
            archive.writestr(name, damaged(data, text) if name == part else text)
    cut = data.draw(st.sampled_from([None, None, None, 100, -10]))
    with suppress(ms.InputError):
        assert_plain(read_quietly(buffer.getvalue()[:cut], name="g.xlsx"))
