"""The E-steps match dense NumPy, in one chunk and in many."""

import numpy as np
import pytest
from scipy.special import entr, softmax

from nx_misssbm._base.types import DEFAULTS
from nx_misssbm._data import masks
from nx_misssbm._data.observation import Observation
from nx_misssbm._kernels.e_step import e_step
from nx_misssbm._kernels.field import Field, NodeTerm
from nx_misssbm._kernels.memberships import N_SLOTS, Memberships
from nx_misssbm._kernels.sums import count_pairs
from nx_misssbm._kernels.weights import sum_values

N = 70
VALUES = np.random.default_rng(3).normal(size=(N, N))


SHAPES = [(False, "both"), (True, "both"), (True, "row"), (False, "induced"), (True, "induced")]
#: With 45 blocks a node keeps only its likeliest.
SIZES = [1, 3, 8, 19, 45]


@pytest.fixture(params=SHAPES, ids=str)
def seen(request):
    """Every kind of listed pair at once, and the dense indicators of the three outcomes."""
    (directed, reveals), rng = request.param, np.random.default_rng(0)
    unobserved = rng.random(N) < 0.4
    default = np.array(DEFAULTS[reveals])[np.ix_(1 * unobserved, 1 * unobserved)]
    outcome = np.where(rng.random((N, N)) < 0.3, rng.integers(3, size=(N, N)), default)
    is_pair = ~np.eye(N, dtype=bool) if directed else np.triu(np.ones((N, N), bool), 1)
    source, target = np.nonzero(is_pair & (outcome != default))
    M = np.array([is_pair & (outcome == c) for c in range(3)], float)
    M = np.append(M, [M[0] * VALUES], axis=0)
    observation = Observation(
        unobserved, source, target, outcome[source, target], directed, reveals
    )
    return observation, M if directed else (M + M.transpose(0, 2, 1)) / 2


@pytest.fixture(params=[1, 64], ids="{} chunks".format)
def mask(request, seen, monkeypatch):
    if request.param > 1:
        monkeypatch.setattr(masks, "_LARGE", 1)
    mask = masks.mask_of(seen[0], VALUES[seen[0].source, seen[0].target])
    assert len(mask.chunks) == request.param
    return mask


def some_memberships(Q):
    memberships, rng = Memberships.blank(N, np.zeros(Q, np.int64), 0), np.random.default_rng(1)
    if not len(memberships.block):
        memberships.values[:, :Q] = rng.dirichlet(np.full(Q, 0.3), N)
        return memberships
    memberships.block[:, 0], memberships.values[:, :5] = 5, rng.dirichlet(np.ones(5), N)
    memberships.block[:, 1:6] = (np.arange(N)[:, None] + 7 * np.arange(5)) % Q
    return memberships


@pytest.mark.parametrize("Q", SIZES)
def test_the_sums(seen, mask, Q):
    (observation, M), memberships = seen, some_memberships(Q)
    tau, (pairs, totals, entropy) = memberships.dense(), count_pairs(mask, memberships)
    assert pairs == pytest.approx(tau.T @ M[:3] @ tau, abs=1e-9)
    assert sum_values(mask, memberships) == pytest.approx(tau.T @ M[3] @ tau, abs=1e-9)
    assert totals[1] == pytest.approx(tau[observation.unobserved].sum(axis=0))
    assert entropy == pytest.approx(entr(tau).sum(), abs=1e-9)


@pytest.mark.parametrize(("Q", "flat"), [*((Q, False) for Q in SIZES), (19, True)])
def test_the_e_step(seen, mask, Q, flat):
    (_, M), rng, memberships = seen, np.random.default_rng(2), some_memberships(Q)
    tables, log_node = rng.normal(0, 0.3, (4, Q, Q)), rng.normal(0, 30, (2, Q))
    if flat:  # as between communities
        tables = np.where(np.eye(Q), tables, tables[:, :1, 1:2])
    if not mask.directed:
        tables = tables + tables.transpose(0, 2, 1)
    field = Field(tables[:3], NodeTerm(log_node, mask.group), slopes=tables[3])
    new = e_step(mask, memberships, count_pairs(mask, memberships)[1][:2], field, 1.0)

    # In one chunk a node sees the new memberships of those before it, and else the old ones.
    old, found = memberships.dense(), new.dense()
    for i in range(N):
        others = np.vstack([found[:i], old[i:]]) if len(mask.chunks) == 1 else old
        logs = np.einsum("cj,jl,cql->q", M[:, i], others, tables)
        logs += np.einsum("cj,jl,clq->q", M[:, :, i], others, tables)
        expected = softmax(logs + log_node[mask.group[i]] + np.log(old.mean(axis=0)))
        if Q > N_SLOTS:  # only the likely blocks get a slot
            expected[expected < 3e-3 * expected.max()] = 0
        assert found[i] == pytest.approx(expected / expected.sum(), rel=1e-9, abs=1e-16)
