"""Files made by other tools, which are kept beside the checkout."""

import json
from pathlib import Path

import pytest

import nx_misssbm as ms

SHARED = Path(__file__).parents[3] / "shared"
INDEX = SHARED / "files" / "expected.json"
EXPECTED = json.loads(INDEX.read_text()) if INDEX.exists() else {}

pytestmark = pytest.mark.skipif(not EXPECTED, reason="../shared is absent")


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_what_is_expected(name, library):
    expected = EXPECTED[name]

    def describe():
        G = ms.read_graph(INDEX.with_name(name), library=library)
        return ms.describe(ms.from_scores(G, expected["gamma"]) if "gamma" in expected else G)

    if "refused" in expected:
        with pytest.raises(ms.InputError, match=expected["refused"]):
            describe()
    else:
        counts = {key: value for key, value in expected.items() if key.startswith("n_")}
        assert counts.items() <= vars(describe()).items()


@pytest.mark.parametrize(
    "name", [n for n, e in EXPECTED.items() if not {"refused", "gamma"} & set(e)]
)
def test_names_are_found_and_stay_text(name):
    assert {"Björn", "007", "NA", "=Eve", "Fay Li"} <= set(ms.read_graph(INDEX.with_name(name)))


def test_the_protein_network_is_thresholded_as_in_the_paper():
    G = ms.read_graph(SHARED / "data" / "esr1_scores.csv")
    G.remove_nodes_from(["ESR1", "ZNF44"])
    counts = ms.describe(ms.from_scores(G, 0.35))
    assert (counts.n_nodes, counts.n_edges) == (739, 2446)
