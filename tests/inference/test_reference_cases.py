"""The search on the reference networks, against the truth and against missSBM."""

import networkx as nx
import pytest

import nx_misssbm as ms
from tests import cases

pytestmark = pytest.mark.skipif(not cases.SHARED.exists(), reason="the networks are not at hand")


@pytest.mark.parametrize(
    ("case", "n_blocks"),
    [
        ("dyad", 5),
        ("double_standard", 5),
        ("block_node", 5),
        ("degree", 5),
        ("block_dyad", 4),
        ("directed", 3),
    ],
)
def test_a_call_with_no_arguments_finds_the_design_and_the_blocks(case, n_blocks):
    fit = ms.fit_sbm(cases.graph(case, "igraph"), seed=0)
    assert (fit.design, fit.n_blocks) == (cases.truth()[case]["design"], n_blocks)


def test_the_covariate_case():
    G, truth = cases.graph("covariate"), cases.truth()["covariate"]
    nx.set_node_attributes(G, dict(zip(G, truth["x"], strict=True)), "x")
    fit = ms.fit_sbm(G, design="covar-node", covariates=["x"], seed=0)
    assert fit.n_blocks == 3
    assert fit.effects == pytest.approx(truth["effects"], rel=0.1)


@pytest.mark.parametrize("case", ["french_blogs", "war_alliance", "war_belligerent", "esr1_35"])
def test_real_networks_score_as_well_as_missSBM(case):
    run = next(run for run in cases.peer()["runs"] if run["case"] == case)
    fit = ms.fit_sbm(cases.graph(case), range(1, run["max_blocks"] + 1), run["design"], seed=0)
    # The margin allows for ICL on soft memberships against the score of a hard partition.
    assert cases.score(cases.matrix(case), fit.labels, run["design"]) < run["best_score"] + 8


@pytest.mark.filterwarnings("ignore:The number of hidden edges is in doubt")
def test_a_design_that_overtakes_the_first_is_searched_at_every_number_of_blocks():
    G, sizes = cases.graph("esr1_35", "igraph"), range(7, 15)
    alone, second = (
        [x.icl for x in ms.fit_sbm(G, sizes, designs, seed=0).candidates if x.design != "dyad"]
        for designs in ("double-standard", ["dyad", "double-standard"])
    )
    assert second == pytest.approx(alone, rel=0.015)
