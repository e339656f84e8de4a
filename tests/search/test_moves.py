"""Cutting blocks in two."""

import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._search.moves import overlaid, split
from tests.inside import model_of
from tests.simulated import planted


@pytest.mark.parametrize("design", ["node", "block-node"])
def test_only_a_rate_for_each_block_may_part_the_observed_from_the_rest(design):
    rng = np.random.default_rng(0)
    G = ms.observe(planted(200, np.array([[0.3]]), rng), "node", rho=0.5, seed=0)
    model, observed = model_of(G, design), G.vs["observed"]
    cuts = [split(model, np.zeros(200, np.intp), 1, rng) for _ in range(20)]
    parted = [abs(np.corrcoef(cut, observed)[0, 1]) > 0.9 for cut in cuts]
    assert any(parted) == (design == "block-node")
    assert not all(parted)


@pytest.mark.parametrize(
    ("n_pieces", "expected"),
    [(0, "000000000 111111"), (1, "222000000 111111"), (9, "222000000 111133")],
)
def test_the_largest_pieces_that_another_partition_cuts_off_get_blocks(n_pieces, expected):
    def labels(text):
        return np.array([int(digit) for digit in text.replace(" ", "")])

    found = overlaid(labels("000000000 111111"), labels("000111112 222211").astype("u1"), n_pieces)
    assert found.tolist() == labels(expected).tolist()
