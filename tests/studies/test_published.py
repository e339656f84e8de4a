"""Real studies, which are kept beside the checkout, give the answers that their authors know."""

import numpy as np
import pytest

import nx_misssbm as ms
from tests.cases import SHARED

STUDIES = SHARED / "studies"
STUDENTS = STUDIES / "school_students.txt"

pytestmark = pytest.mark.skipif(not STUDIES.exists(), reason="../shared is absent")


def test_friendships_among_the_participants_stand_for_the_school():
    path = STUDIES / "school_friendship.csv.gz"
    G = ms.read_graph(path, directed=True, nodes=STUDENTS, observed_nodes="listed")
    with pytest.warns(ms.DataWarning, match="No tie touches.*reveals='induced'"):
        ms.describe(G)
    fit = ms.fit_sbm(G, 7, reveals="induced", seed=0)
    at_the_density_seen = 668 / (134 * 133) * 90_090
    assert sum(p for *_, p in fit.predict()) == pytest.approx(at_the_density_seen, rel=0.1)
    assert max(row["confidence"] for row in fit.node_records() if not row["observed"]) < 0.5


@pytest.mark.parametrize("design", ["node", "auto"])
def test_the_freshmen_who_did_not_answer_are_no_block(design):
    codes = {"edge_codes": [1, 2, 3], "missing_codes": [6, 9]}
    G = ms.read_graph(STUDIES / "freshmen.DAT", directed=True, **codes)
    fit = ms.fit_sbm(G, design=design, seed=0)
    observed = np.array([row["observed"] for row in fit.node_records()])
    assert (fit.design, fit.sampling["rho"]) == ("node", 27 / 32)
    assert set(fit.labels[~observed]) <= set(fit.labels[observed])


def test_block_dyad_says_that_it_retraces_the_facebook_pairs_and_dyad_does_not():
    G = ms.read_graph(
        STUDIES / "school_facebook.csv.gz", columns={"present": 3}, unlisted="missing"
    )
    with pytest.warns(ms.FitWarning) as caught:
        ms.fit_sbm(G, 14, "block-dyad", seed=0)
    retraced, unknown = (str(warning.message) for warning in caught)
    assert "retrace" in retraced
    assert "design='dyad'" in retraced
    assert "are unknown" in unknown
    assert ms.fit_sbm(G, 7, "dyad", seed=0).n_blocks == 7


def test_plants_and_pollinators_share_no_block():
    G = ms.read_graph(STUDIES / "pollinators.csv", layout="bipartite")
    fit = ms.fit_sbm(G, seed=0)
    assert "25 + 79 nodes, 299 edges, fully observed" in fit.summary()
    assert fit.n_blocks > 2
    assert {len({G.nodes[v]["bipartite"] for v in block}) for block in fit.communities()} == {1}


def test_the_contacts_give_back_the_nine_classes():
    G = ms.read_graph(STUDIES / "school_contacts.csv.gz", nodes=STUDENTS)
    fit = ms.fit_sbm(G, 9, model="communities", weight="contacts", seed=0)
    assert ms.adjusted_rand(G, fit, "column_2") > 0.98
