"""The table reader gives the graph that was saved, or refuses with `InputError`."""

import csv
import io
import warnings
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
        "0",
        "1",
        "2",
        "a b",
        "a,b",
        "x;y",
        'say "hi"',
        "#tag",
        "# 5",
        "%",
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

    def read_quietly(text, nodes=None, **options):
        (folder / "g.csv").write_bytes(text.encode())
        (folder / "n.csv").write_bytes((nodes or "").encode())
        with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
            return ms.read_graph(
                folder / "g.csv", nodes=folder / "n.csv" if nodes else None, **options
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
