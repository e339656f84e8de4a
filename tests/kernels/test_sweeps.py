"""The sweeps match dense NumPy, in one chunk and in many."""

import numpy as np
import pytest
from scipy.special import entr, softmax

from nx_misssbm._kernels import mask as masks
from nx_misssbm._kernels.simd import padded_rows
from nx_misssbm._kernels.tally import tally
from nx_misssbm._kernels.update import update
from nx_misssbm._observation import Observation

N = 70


@pytest.fixture(params=[(False, False), (True, False), (True, True)], ids=["edges", "arcs", "rows"])
def seen(request):
    """Every kind of listed pair at once, and the dense indicators of the three outcomes."""
    (directed, row_only), rng = request.param, np.random.default_rng(0)
    unobserved = rng.random(N) < 0.4
    default = np.where(unobserved[:, None] & (unobserved | row_only), 2, 1)
    outcome = np.where(rng.random((N, N)) < 0.3, rng.integers(3, size=(N, N)), default)
    is_pair = ~np.eye(N, dtype=bool) if directed else np.triu(np.ones((N, N), bool), 1)
    source, target = np.nonzero(is_pair & (outcome != default))
    M = np.array([is_pair & (outcome == c) for c in range(3)], float)
    observation = Observation(
        unobserved, source, target, outcome[source, target], directed, row_only
    )
    return observation, M if directed else (M + M.transpose(0, 2, 1)) / 2


@pytest.fixture(params=[1, 64], ids="{} chunks".format)
def mask(request, seen, monkeypatch):
    if request.param > 1:
        monkeypatch.setattr(masks, "_LARGE", 0)
    mask = masks.mask_of(seen[0])
    assert len(mask.chunks) == request.param
    return mask


def memberships(Q):
    padded = padded_rows(N, Q)
    padded[:, :Q] = np.random.default_rng(1).dirichlet(np.full(Q, 0.3), N)
    return padded


@pytest.mark.parametrize("Q", [1, 3, 8, 19])
def test_the_tally(seen, mask, Q):
    (observation, M), counts = seen, tally(mask, memberships(Q), Q, n_threads=2)
    tau = counts.tau
    assert counts.pairs == pytest.approx(tau.T @ M @ tau)
    assert counts.sizes[1] == pytest.approx(tau[observation.unobserved].sum(axis=0))
    assert counts.entropy == pytest.approx(entr(tau).sum(), abs=1e-9)
    assert counts.log_prior == pytest.approx(tau.sum(axis=0) @ np.log(tau.mean(axis=0)), abs=1e-9)


@pytest.mark.parametrize("Q", [1, 3, 8, 19])
def test_the_update(seen, mask, Q):
    (_, M), rng, counts = seen, np.random.default_rng(2), tally(mask, memberships(Q), Q)
    log_pair, log_node = rng.normal(0, 0.3, (3, Q, Q)), rng.normal(0, 30, (2, Q))
    if not mask.directed:
        log_pair = log_pair + log_pair.transpose(0, 2, 1)
    new = padded_rows(N, Q)
    update(mask, counts.sizes, log_pair, log_node, mask.group, counts.padded, new, 2)

    expected = counts.tau.copy()
    others = expected if len(mask.chunks) == 1 else counts.tau
    for i in range(N):
        field = np.einsum("cj,jl,cql->q", M[:, i], others, log_pair)
        field += np.einsum("cj,jl,clq->q", M[:, :, i], others, log_pair)
        expected[i] = softmax(field + log_node[mask.group[i]] + np.log(counts.tau.mean(axis=0)))
    assert new[:, :Q] == pytest.approx(expected, rel=1e-9, abs=1e-30)
    assert new[:, Q:] == pytest.approx(0, abs=1e-30)
