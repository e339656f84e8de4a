"""The models and solutions that `fit_sbm` keeps to itself."""

from unittest.mock import patch

import numpy as np

import nx_misssbm as ms
from nx_misssbm._data.read_covariates import read_covariates
from nx_misssbm._data.read_sample import read_sample
from nx_misssbm._fitted import fitting
from nx_misssbm._inference import vem
from nx_misssbm._inference.choose import Request, choose_models
from nx_misssbm._inference.gibbs import Posterior
from nx_misssbm._io.graphs import view_of
from nx_misssbm._kernels.memberships import N_GAMMA, SHAPE
from tests.oracle import Corrected


def model_of(
    G, design, model="plain", method="collapsed", covariates=None, covariates_in="both", weight=None
):
    view = view_of(G)
    request = Request(design, model, method, read_covariates(view, covariates), covariates_in)
    (chosen,) = choose_models(read_sample(view, weight=weight).seen, request)
    return chosen


def started(model, labels, smoothing=0.1):
    labels = np.asarray(labels)
    return vem.initialize(model, model.memberships(labels), smoothing)


def solved(model, labels, tolerance=1e-9):
    return vem.run_vem(model, started(model, labels, 2e-3), vem.Stopping(tolerance, 5000))


def corrected(solution):
    """A degree-corrected solution as dense arrays."""
    memberships, estimate = solution.stats.memberships, solution.estimate
    tau, a = memberships.dense(), estimate.shared
    masses = np.array([memberships.dense(1 + end) for end in range(memberships.n_ends)])
    mean = np.divide(masses, tau, out=np.ones(masses.shape), where=tau > 1e-200)
    shape, prior_mean = memberships.gamma[:, SHAPE::N_GAMMA].T, a[:, None] / estimate.field.rates.b
    return Corrected(tau, shape, mean, estimate.table, a, prior_mean)


def variational_fit(*arguments, **options):
    """`fit_sbm` at the top of its bound, without the Gibbs sweeps and the prior on its chances."""

    def unchanged(model, solution, *_):
        return Posterior(solution.stats, solution.estimate)

    with (
        patch.object(fitting, "posterior_of", unchanged),
        patch.object(fitting, "with_posterior_chances", lambda report, *_: report),
    ):
        return ms.fit_sbm(*arguments, **options)
