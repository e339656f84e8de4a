"""Opening the oldest pickled fits, whose objects arrive as the stand-ins of `modules`.

The estimates are kept as they were stored. Only their errors are worked out anew.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._data.covariates import Covariates, Listed, Lookup, Similarity, closeness
from .._data.observation import Observation
from .._data.sample import Sample
from .._edge_models.logistic import Logistic
from .._fitted.network import FittedNetwork
from .._inference.choose import Request, choose_models
from .._inference.gibbs import Posterior
from .._kernels.memberships import Memberships
from .._results.fit import Fit
from .._sampling.double_standard_likelihood import likelihood_of

_AS_THEY_ARE = "design", "method", "icl", "icl_mar", "converged", "candidates"
_OWN = {"_observation", "_model", "_solution", "_order", "_if_missing", "_positions", "membership"}


def migrated(state: dict[str, Any]) -> Fit:
    old, was = state["_observation"], getattr(state["_model"], "design", state["_model"])
    reveals = "row" if old.row_only else "both"
    seen = Observation(old.unobserved, old.source, old.target, old.outcome, old.directed, reveals)
    covariates = Covariates()
    if state["effects"] or state["design"].startswith("covar-"):
        of_pairs = {name: _function(f) for name, f in was.data.covariates.of_pairs.items()}
        covariates = Covariates(of_pairs, was.data.covariates.of_nodes)
    request = Request(
        "node" if state["design"] == "snowball" else state["design"],  # as its chances then were
        "plain",
        "collapsed",
        covariates,
        "both" if state["effects"] else "sampling",
    )
    (model,) = choose_models(seen, request)

    padded, Q = np.array(state["_solution"].tally[0]), state["n_blocks"]
    blank = Memberships.blank(seen.n_nodes, np.zeros(1, np.int64), 0)
    stats = model.statistics(blank._replace(values=padded, side=np.zeros(Q, np.int64)), None)
    _, table, sampling, *_, expansion = state["_solution"].estimate
    shared = np.zeros(0)
    if isinstance(model.edge_model, Logistic):  # the covariates were standardised in another way
        then, now = was.edges._regression.scaling, model.edge_model.scaling
        shared = expansion.shared.copy()
        slopes = shared[: len(now.names)] / then.spread
        table = expansion.gamma + slopes @ (now.centre - then.mean)
        shared[: len(slopes)] = slopes * now.spread
    estimate = model.maximize(stats, None)._replace(table=table, shared=shared, sampling=sampling)

    posterior, report = Posterior(stats, estimate), model.report(stats, estimate)
    network = FittedNetwork.of(state["nodes"], Sample(seen), model, posterior, report)
    rate = network.connectivity
    if state["design"] == "double-standard":  # its intervals were those of the information alone
        rate = likelihood_of(model.edge_model, stats).report(estimate)[0].connectivity
    network = replace(
        network,
        **{name: state[name] for name in _AS_THEY_ARE},
        trace=state["elbo_trace"],
        connectivity=rate._replace(value=state["connectivity"]),
        sampling={k: network.sampling[k]._replace(value=x) for k, x in state["sampling"].items()},
        effects={k: network.effects[k]._replace(value=x) for k, x in state["effects"].items()},
    )
    fit = Fit(network)
    vars(fit).update({name: x for name, x in state.items() if name not in _OWN | vars(fit).keys()})
    return fit


def _function(old: Any) -> Any:
    if hasattr(old, "table"):
        return Lookup(old.codes, old.table)
    if hasattr(old, "_keys"):
        return Listed(old._keys, old._values, *old._shape)
    return Similarity(old.values, closeness if isinstance(old.function, type) else old.function)
