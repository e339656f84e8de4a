import pytest

import nx_misssbm as ms


@pytest.fixture
def save(tmp_path):
    """Save text or bytes under a name, and return the path."""

    def save(content, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(save):
    """Read a graph from the text or bytes of a file."""
    return lambda content, name="graph.csv", **options: ms.read_graph(
        save(content, name), **options
    )


@pytest.fixture(scope="session")
def counts():
    """A graph's numbers of nodes, edges and missing pairs."""

    def counts(G):
        found = ms.describe(G)
        return found.n_nodes, found.n_edges, found.n_missing

    return counts


@pytest.fixture(scope="session")
def pairs():
    """The listed pairs of an undirected NetworkX graph, as ``{"a-b": observed}``."""

    def pairs(G):
        edges = G.edges(data="observed", default=True)
        return {"-".join(sorted((str(u), str(v)))): observed for u, v, observed in edges}

    return pairs
