"""From a user's request to the models that are compared."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import log
from typing import Any

from .._base.errors import InputError
from .._base.types import MISSING
from .._data.covariates import Covariates
from .._data.masks import mask_of
from .._data.observation import Observation
from .._edge_models import EDGE_MODELS
from .._edge_models.base import EdgeModel, TabularModel
from .._edge_models.logistic import Logistic
from .._edge_models.plain import Plain
from .._edge_models.weights import Weights
from .._sampling import DESIGNS, design_named
from .._sampling.base import Design
from .._sampling.block_node import BlockNode
from .._sampling.covariate import CovariateDesign, CovarNode
from .._sampling.degree import Degree
from .._sampling.snowball import Snowball
from .._sampling.uniform import Dyad, Node, coin_loglik
from .mean_field import MEAN_FIELD
from .model import Model


@dataclass(frozen=True)
class Request:
    """The arguments of `fit_sbm` that say what is fitted."""

    design: str | Iterable[str] = "auto"
    model: str | Iterable[str] = "plain"
    method: str = "collapsed"
    covariates: Covariates = field(default_factory=Covariates)
    covariates_in: str = "both"

    @property
    def on_edges(self) -> bool:
        return bool(self.covariates.of_pairs) and self.covariates_in != "sampling"


def choose_models(seen: Observation, request: Request) -> list[Model]:
    """Each edge model that was asked for, under each design."""
    _check(seen, request)
    edge_models = named_in(request.model, "model", _model_named, list(EDGE_MODELS.values()))
    for kind in edge_models:
        if request.method == "mean-field" and kind is not Plain:
            raise InputError(
                f"The paper's mean-field method has no model {kind.name!r}. Use the default method."
            )
        if request.on_edges and kind is not Plain:
            raise InputError(
                f"The model {kind.name!r} takes no covariates on the edges. Use model='plain', or "
                "covariates_in='sampling' with a covar- design."
            )
    designs = _designs(seen, request)

    families = {design.node_centred for design in designs}
    models: list[Model] = []
    for node_centred in dict.fromkeys(design.node_centred for design in designs):
        # A survey cannot have revealed a pair that has no observed node to report it.
        part = seen.keeping(~seen.overrides_missing) if node_centred else seen
        weights = None if part.weight is None else Weights(part)
        idle = node_centred and part.out_of_sight
        mask = mask_of(part, weights.values if weights else None, idle)
        surcharge = _price_of_skipping(part) if node_centred and len(families) > 1 else 0.0
        bound = [d(part, request.covariates) for d in designs if d.node_centred == node_centred]
        for kind in edge_models:
            edge_model: EdgeModel = (
                Logistic(part, mask, request.covariates.of_pairs)
                if request.on_edges
                else kind(part, mask)
            )
            models += [
                MEAN_FIELD[design.name](edge_model, design, surcharge)
                if request.method == "mean-field"
                else Model(edge_model, design, weights, surcharge)
                for design in bound
            ]
    order = [(edge_model.name, design.name) for edge_model in edge_models for design in designs]
    return sorted(models, key=lambda model: order.index(model.key))


def _check(seen: Observation, request: Request) -> None:
    if request.method not in ("collapsed", "mean-field"):
        raise InputError(f"Unknown method {request.method!r}. Choose 'collapsed' or 'mean-field'.")
    if request.covariates_in not in ("both", "model", "sampling"):
        raise InputError(
            f"covariates_in is {request.covariates_in!r}. Choose 'both', 'model' or 'sampling'."
        )
    beyond_the_paper = {
        "covariates": bool(request.covariates.of_pairs),
        "weights": seen.weight is not None,
        "bipartite graphs": seen.side is not None,
        "reveals='induced'": seen.reveals == "induced",
    }
    for name, is_used in beyond_the_paper.items():
        if is_used and request.method == "mean-field":
            raise InputError(
                f"The paper's mean-field method has no {name}. Use the default method."
            )


def named_in(names: Any, what: str, named: Any, automatic: list[Any]) -> list[Any]:
    """A name, a list of names or "auto", as what they name."""
    if isinstance(names, str) and names == "auto":
        return automatic
    is_list = isinstance(names, Iterable) and not isinstance(names, str)
    if chosen := list(dict.fromkeys(map(named, names if is_list else [names]))):
        return chosen
    raise InputError(f"The list of {what}s is empty. Name one, or pass {what}='auto'.")


def _model_named(name: object) -> type[TabularModel]:
    key = str(name).strip().lower().replace("_", "-")
    if key not in EDGE_MODELS:
        raise InputError(
            f"Unknown model {name!r}. Choose from {', '.join(EDGE_MODELS)}, or 'auto' alone."
        )
    return EDGE_MODELS[key]


def _designs(seen: Observation, request: Request) -> list[type[Design]]:
    family = _family(seen)
    possible = [design for design in family if not _objection(design, seen, request)]
    designs = named_in(request.design, "design", design_named, possible or family[:1])
    for design in designs:
        if reason := _objection(design, seen, request):
            raise InputError(reason)
    in_sampling = any(issubclass(design, CovariateDesign) for design in designs)
    if request.covariates.of_pairs and not (request.on_edges or in_sampling):
        reason = _objection(CovarNode, seen, request) if CovarNode in family else None
        raise InputError(
            reason
            or "covariates_in='sampling' would leave the covariates unused. "
            "Fit 'covar-node' or 'covar-dyad' to a graph with missing pairs."
        )
    return designs


def _family(seen: Observation) -> list[type[Design]]:
    """The designs that could have left this mask."""
    if not seen.totals[MISSING]:
        return [Dyad if seen.n_unobserved and seen.side is None else Node]
    is_survey = seen.is_survey
    return [d for d in DESIGNS.values() if d.node_centred == is_survey and d is not Snowball]


def _objection(design: type[Design], seen: Observation, request: Request) -> str | None:
    """Why `design` cannot be fitted, if it cannot."""
    name, covariates = repr(design.name), request.covariates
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
    if request.method == "mean-field" and design.name not in MEAN_FIELD:
        return f"The paper's mean-field method has no design {name}. Use the default method."
    if design in (BlockNode, Degree) and seen.out_of_sight.any():
        where = "under reveals='induced'" if seen.reveals == "induced" else "in a one-sided survey"
        return (
            f"The design {name} is not identified {where}, where nothing is seen "
            "of the unobserved nodes' blocks or degrees. Use 'node' or 'covar-node'."
        )
    if issubclass(design, CovariateDesign):
        if not covariates.of_pairs:
            kind = "a node attribute" if design is CovarNode else "an attribute"
            return f"The design {name} needs a covariate. Name {kind} in covariates."
        if request.covariates_in == "model":
            return f"The design {name} has covariates in its sampling. Drop covariates_in='model'."
    if design is CovarNode and covariates.not_of_nodes:
        covariate, reason = next(iter(covariates.not_of_nodes.items()))
        return f"The design {name} cannot sample by the covariate {covariate!r}: {reason}"
    if request.on_edges and design is Degree:
        return (
            f"The design {name} cannot be combined with covariates in the block model. "
            "Choose another design, or leave the covariates out."
        )
    return None


def _price_of_skipping(survey: Observation) -> float:
    """The ICL of the skipped answers at one rate, which a dyad-centred design explains too."""
    asked = survey.n_pairs - survey.n_missing_by_default
    skipped = survey.totals[MISSING] - survey.n_missing_by_default
    return log(asked) - 2 * coin_loglik(asked, skipped) if skipped else 0.0
