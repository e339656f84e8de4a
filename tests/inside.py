"""The models and solutions that `fit_sbm` keeps to itself."""

import numpy as np

from nx_misssbm._graphs import view_of
from nx_misssbm._graphs.covariates import read_covariates
from nx_misssbm._graphs.read import read_observation
from nx_misssbm._inference import loop
from nx_misssbm._inference.choose import Request, choose_models
from nx_misssbm._search.moves import memberships


def model_of(
    G, design, model="plain", method="collapsed", covariates=None, covariates_in="both", weight=None
):
    view = view_of(G)
    request = Request(design, model, method, read_covariates(view, covariates), covariates_in)
    (chosen,) = choose_models(read_observation(view, weight=weight), request)
    return chosen


def started(model, labels, doubt=0.1):
    labels = np.asarray(labels)
    return loop.begin(model, memberships(model, labels, labels.max() + 1), doubt, 1)


def solved(model, labels, tolerance=1e-9):
    return loop.climb(model, started(model, labels, 2e-3), loop.Schedule(tolerance, 5000))
