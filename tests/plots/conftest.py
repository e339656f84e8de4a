import networkx as nx
import pytest

import nx_misssbm as ms


@pytest.fixture(autouse=True)
def plt():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    yield pyplot
    pyplot.close("all")


@pytest.fixture(scope="session")
def survey():
    """Blocks of 30, 20 and 10 nodes, of which only the first and the last are linked."""
    connectivity = [[0.95, 0, 0.1], [0, 0.8, 0], [0.1, 0, 0.9]]
    network = nx.stochastic_block_model([30, 20, 10], connectivity, seed=0)
    nx.set_node_attributes(network, {node: node % 3 > 0 for node in network}, "observed")
    network.remove_edges_from([(u, v) for u, v in network.edges if u % 3 == v % 3 == 0])
    return network


@pytest.fixture(scope="session")
def fit(survey):
    return ms.fit_sbm(survey, range(1, 5), ["node", "block-node"], seed=0, write=False)


@pytest.fixture(scope="session")
def roster(survey):
    """Every third node took no part, and nothing is known of it."""
    G = ms.observe(survey, "node", rho=1, reveals="induced")
    return ms.fit_sbm(G, 3, seed=0)


@pytest.fixture(scope="session")
def web():
    """Four plants, of which the first two are visited by all 12 insects and the others by three."""
    G = nx.Graph((u, v) for u in range(4) for v in range(4, 16) if u < 2 or v < 7)
    nx.set_node_attributes(G, {v: "$plant$" if v < 4 else "_insect" for v in G}, "kind")
    blocks = [{0, 1}, {2, 3}, {4, 5, 6}, set(range(7, 16))]
    return ms.fit_sbm(G, bipartite="kind", init=blocks)


@pytest.fixture(scope="session")
def one_way():
    """Each of six nodes points at each of four others."""
    return ms.fit_sbm(nx.DiGraph((u, v) for u in range(6) for v in range(6, 10)), 2, seed=0)
