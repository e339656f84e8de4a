"""From a sample to its fitted network: by a search, or quickly from blocks that are known."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from .._base.errors import InputError
from .._base.types import EDGE, Ints
from .._constants import SMOOTHING, WORTHWHILE
from .._data.observation import Observation
from .._data.sample import Sample
from .._edge_models.report import with_posterior_chances
from .._inference.choose import Request, choose_models
from .._inference.gibbs import Posterior, posterior_of
from .._inference.memory import require_room
from .._inference.model import Model
from .._inference.moves import tidied
from .._inference.selection import SearchOptions, Selection, select
from .._inference.specification import SpecificationTest
from .._inference.vem import Stopping, initialize, run_vem
from .._sampling import DESIGNS
from .._sampling.covariate import CovariateDesign
from .._sampling.snowball import is_snowball
from .candidate import Candidate
from .network import FittedNetwork


def fitted(
    nodes: list[Hashable],
    sample: Sample,
    request: Request,
    options: SearchOptions,
    rng: np.random.Generator,
) -> tuple[FittedNetwork, Selection]:
    """Under the design "auto", the sample is a snowball or at random unless it shows otherwise."""
    seen, is_open = sample.seen, isinstance(request.design, str) and request.design == "auto"
    if seen.n_nodes < 2:
        raise InputError("The graph has one node, and so no pair to model. Give at least two.")
    if is_open and request.covariates_in != "sampling" and is_snowball(seen):
        request = replace(request, design="snowball")
    models = choose_models(seen, request)
    if options.init is not None:  # the search holds all of these blocks, even if it merges them
        require_room(models, int(options.init.max()) + 1, "Give init fewer blocks")
    require_room(models, max(options.sizes or [2]), "Ask for fewer blocks")

    test = SpecificationTest(seen)
    selection = select(models, options._replace(rejects=test.rejects if is_open else None), rng)
    candidates = [
        Candidate(
            model.design.name,
            best.n_blocks,
            float(best.icl),
            float(best.icl_mar),
            float(best.elbo),
            nodes,
            best.labels,
            model.edge_model.name,
            _handicap=float(criterion - best.icl),
        )
        for model, best, criterion in selection.found
    ]
    model, solution = selection.model, selection.solution
    network = _network(
        nodes, sample, model, posterior_of(model, solution, bool(options.sizes), rng)
    )
    for k, (each, best, _) in enumerate(selection.found):
        if each is model and best.n_blocks == network.n_blocks:
            candidates[k] = replace(candidates[k], _labels=network.labels)
    network = replace(
        network,
        icl=float(model.icl(solution.stats, solution.estimate)),
        icl_mar=float(model.icl_mar(solution.stats)),
        trace=np.array(solution.trace),
        converged=solution.converged,
        candidates=candidates,
        noise=selection.noise,
        misfits=test.misfits(selection) if is_open else (),
    )
    return network, selection


def _network(
    nodes: list[Hashable], sample: Sample, model: Model, posterior: Posterior
) -> FittedNetwork:
    report = model.report(posterior.stats, posterior.estimate)
    if model.surrogate is model:  # the paper's method keeps the paper's estimates
        report = with_posterior_chances(report, posterior.stats.exists)
    report = replace(report, connectivity=report.connectivity.widened(posterior.variance))
    return FittedNetwork.of(nodes, sample, model, posterior, report)


def refitted(
    network: FittedNetwork, seen: Observation, labels: Ints, keeps_design: bool = False
) -> FittedNetwork:
    """The same model for another sample, whose nodes are numbers. By default it is at random."""
    kind = DESIGNS[network.design]
    design = "node" if kind.node_centred else "dyad"
    if keeps_design and not issubclass(kind, CovariateDesign):
        design = kind.name
    (model,) = choose_models(seen, Request(design, network.model))
    first = initialize(model, model.memberships(tidied(model, labels)), SMOOTHING)
    nodes: list[Hashable] = list(range(seen.n_nodes))
    solution = run_vem(model, first, Stopping(WORTHWHILE * seen.totals[EDGE], 6))
    return _network(nodes, Sample(seen), model, Posterior(solution.stats, solution.estimate))
