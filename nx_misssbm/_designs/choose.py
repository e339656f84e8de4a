"""From a user's request to the models that are compared."""

from collections.abc import Iterable

from .._base.errors import InputError, warn
from .._covariates import Covariates
from .._kernels.mask import mask_of
from .._model import Model
from .._observation import EDGE, MISSING, NON_EDGE, Observation
from .._stats.pair_regression import PairRegression
from . import DESIGNS, design_named
from .base import Data, Design, SeparableDesign
from .covariate import CovariateDesign, CovarNode
from .covariate_double_standard import CovariateDoubleStandard
from .double_standard import DoubleStandard
from .edges import BlockEdges, CovariateEdges
from .mean_field import MEAN_FIELD
from .uniform import Node, Snowball

#: A design that looks at the missing edges needs a model of its own for covariates in the edges.
_WITH_COVARIATES: dict[type[Design], type[Design]] = {DoubleStandard: CovariateDoubleStandard}


def choose_models(
    observation: Observation,
    design: str | Iterable[str],
    method: str,
    covariates: Covariates,
    covariates_in: str,
) -> list[Model]:
    if method not in ("collapsed", "mean-field"):
        raise InputError(f"Unknown method {method!r}. Choose 'collapsed' or 'mean-field'.")
    if covariates_in not in ("both", "model", "sampling"):
        raise InputError(
            f"covariates_in is {covariates_in!r}. Choose 'both', 'model' or 'sampling'."
        )
    if method == "mean-field" and covariates.of_pairs:
        raise InputError("The paper's mean-field method has no covariates. Use the default method.")

    def objection(candidate: type[Design]) -> str | None:
        return _objection(candidate, observation, method, covariates, covariates_in)

    if isinstance(design, str) and design == "auto":
        family = _family(observation)
        designs = [candidate for candidate in family if not objection(candidate)] or family[:1]
    else:
        names = [design] if isinstance(design, str) or not isinstance(design, Iterable) else design
        designs = list(dict.fromkeys(map(design_named, names)))
    if not designs:
        raise InputError("The list of designs is empty. Name one, or pass design='auto'.")
    for reason in filter(None, map(objection, designs)):
        raise InputError(reason)
    in_sampling = any(issubclass(candidate, CovariateDesign) for candidate in designs)
    in_model = bool(covariates.of_pairs) and covariates_in != "sampling"
    if covariates.of_pairs and not (in_model or in_sampling):
        raise InputError(
            "covariates_in='sampling' would leave the covariates unused. "
            "Fit 'covar-node' or 'covar-dyad' to a graph with missing pairs."
        )

    data: dict[bool, Data] = {}
    for node_centred in {candidate.node_centred for candidate in designs}:
        seen = _as_survey(observation) if node_centred else observation
        mask = mask_of(seen)
        edges = BlockEdges(mask)
        if in_model:
            regression = PairRegression(seen, covariates.of_pairs, [EDGE], [NON_EDGE])
            edges = CovariateEdges(mask, seen, regression)
        data[node_centred] = Data(seen, mask, edges, covariates)
    if in_model:
        designs = [_WITH_COVARIATES.get(candidate, candidate) for candidate in designs]
    models = [candidate(data[candidate.node_centred]) for candidate in designs]
    return [MEAN_FIELD[m.name](m) if method == "mean-field" else m for m in models]


def _family(observation: Observation) -> list[type[Design]]:
    """The designs that could have left this mask."""
    if not observation.totals[MISSING]:
        return [Node if not observation.n_unobserved else DESIGNS["dyad"]]
    is_survey = 0 < observation.n_unobserved < observation.n_nodes
    return [d for d in DESIGNS.values() if d.node_centred == is_survey and d is not Snowball]


def _objection(
    design: type[Design], seen: Observation, method: str, covariates: Covariates, covariates_in: str
) -> str | None:
    """Why `design` cannot be fitted, if it cannot."""
    name = repr(design.name)
    if design.node_centred and seen.totals[MISSING] and not seen.n_unobserved:
        return (
            f"The design {name} cannot have produced this graph: {seen.totals[MISSING]:,} pairs "
            "are missing, but no node is unobserved. Mark the nodes that were not sampled with "
            "observed=False, or use a dyad-centred design such as 'dyad'."
        )
    if design.node_centred and seen.n_unobserved == seen.n_nodes:
        return (
            f"The design {name} cannot have produced this graph: no node is observed. Mark the "
            "sampled nodes with observed=True, or use a dyad-centred design such as 'dyad'."
        )
    if method == "mean-field" and design.name not in MEAN_FIELD:
        return f"The paper's mean-field method has no design {name}. Use the default method."
    if issubclass(design, CovariateDesign):
        if not (covariates.of_nodes if design is CovarNode else covariates.of_pairs):
            kind = "a node attribute" if design is CovarNode else "an attribute"
            return f"The design {name} needs a covariate. Name {kind} in covariates."
        if covariates_in == "model":
            return f"The design {name} has covariates in its sampling. Drop covariates_in='model'."
    in_model = covariates.of_pairs and covariates_in != "sampling"
    if in_model and not issubclass(design, SeparableDesign) and design not in _WITH_COVARIATES:
        return (
            f"The design {name} cannot be combined with covariates in the block model. "
            "Choose another design, or leave the covariates out."
        )
    return None


def _as_survey(observation: Observation) -> Observation:
    """Leave out the pairs that no observed node could have revealed."""
    impossible = observation.overrides_missing
    if impossible.any():
        edges = int((observation.outcome[impossible] == EDGE).sum())
        warn(
            f"Left out {edges:,} edge(s) and {impossible.sum() - edges:,} non-edge(s) between "
            "unobserved nodes, which a node-centred design cannot have revealed."
        )
    return observation.keeping(~impossible)
