"""What a sampling design supplies: how it draws a sample, and how it is fitted."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, replace
from math import log
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints, Parameter
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._edge_models.base import EdgeModel
from .._edge_models.chances import Chances
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.field import Field
from .._statistics.intervals import Measured


@dataclass(frozen=True)
class Population:
    """What a sample is drawn from, with readers for the arguments that refer to the graph."""

    observation: Observation
    rng: np.random.Generator
    read_blocks: Callable[[Any], tuple[Ints, list[Any]]]
    read_covariates: Callable[[Any], Covariates]


class PairRates(NamedTuple):
    """Each pair's chance of being observed, from its source, target and whether it is an edge."""

    of: Callable[[Ints, Ints, bool], Parameter]
    #: Bounds on the rates of non-edges, with which these can be drawn without visiting them all.
    lowest: float
    highest: float


class Design(ABC):
    """How it came about that some pairs were observed. It combines with an edge model."""

    name: ClassVar[str]
    node_centred: ClassVar[bool]
    #: Whether being observed depends on nothing that is hidden.
    at_random: ClassVar[bool] = True
    #: Whether it depends on the edges themselves, so that being missing shifts a pair's log odds.
    shifts_odds: ClassVar[bool] = False
    #: Whether its parameters rest on so slight a contrast between the blocks that the noise of
    #: Gibbs sweeps would blur it.
    is_weakly_identified: ClassVar[bool] = False
    #: Takes a `Population` and the design's parameters. A node-centred design returns which nodes
    #: are observed, and a dyad-centred one its `PairRates`.
    draw: ClassVar[Callable[..., Bools | PairRates]]

    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        self.observation = observation

    @abstractmethod
    def n_parameters(self, side: Ints) -> int:
        """K, the number of sampling parameters, with blocks on these sides."""

    @abstractmethod
    def maximize(
        self, edge_model: EdgeModel, stats: Statistics, previous: Estimate | None
    ) -> Estimate:
        """The M-step. At the same memberships, it does no worse than `previous`."""

    @abstractmethod
    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report: ...

    def if_missing(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Chances:
        """The chance of an edge, for a pair that is known to be missing."""
        return edge_model.report(stats, estimate).chances

    def if_observed(self, report: Report) -> Chances:
        """The chance of an edge, for a pair that is known to be observed."""
        return report.chances

    def n_bins(self, edge_model: EdgeModel, Q: int) -> int:
        """The bins of θ by which each node's missing partners are summed, if they are."""
        return 0

    def penalty(self, side: Ints) -> float:
        seen = self.observation
        return self.n_parameters(side) * log(seen.n_nodes if self.node_centred else seen.n_pairs)


class Sampling(NamedTuple):
    """A separable design's own part of an M-step."""

    loglik: float
    parameters: Mapping[str, Parameter]
    field: Field = Field()


class SeparableDesign(Design):
    """A design that looks at no unobserved edge, so that missing pairs just drop out."""

    @abstractmethod
    def fit_sampling(self, stats: Statistics) -> Sampling: ...

    @abstractmethod
    def measured(self, stats: Statistics) -> dict[str, Measured]:
        """The parameters, with their errors."""

    def maximize(
        self, edge_model: EdgeModel, stats: Statistics, previous: Estimate | None
    ) -> Estimate:
        loglik, parameters, field = self.fit_sampling(stats)
        return (
            edge_model.maximize(stats, previous).plus(loglik, field)._replace(sampling=parameters)
        )

    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report:
        return replace(edge_model.report(stats, estimate), sampling=self.measured(stats))


def sampled_nodes(seen: Observation) -> Bools:
    """The nodes that were left to chance: not a side of which none was observed, or all were."""
    side = np.zeros(seen.n_nodes, int) if seen.side is None else seen.side.astype(int)
    observed, unobserved = np.bincount(2 * seen.unobserved + side, minlength=4).reshape(2, 2) > 0
    return (mixed if (mixed := observed & unobserved).any() else observed)[side]


def numbers(name: str, value: Any, shape: tuple[int, ...] = (), *, rates: bool = False) -> Any:
    """A sampling parameter as a finite array, within [0, 1] if it holds `rates`."""
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        array = np.array(np.nan)
    valid = (array >= 0) & (array <= 1) if rates else np.isfinite(array)
    if array.shape != shape or not valid.all():
        wanted = f"{'×'.join(map(str, shape))} numbers" if shape else "one number"
        raise InputError(f"{name} is {value!r}. Give {wanted}{' from 0 to 1' if rates else ''}.")
    return array


def rates_by_block(population: Population, rho: Any, blocks: Any, ndim: int) -> tuple[Floats, Ints]:
    """`rho` as an array with `ndim` axes of blocks, and each node's place along them."""
    labels, names = population.read_blocks(blocks)
    if hasattr(rho, "keys"):
        rho = _by_name(rho, names)
    elif isinstance(rho, Sized) and np.iterable(rho) and set(names) <= set(range(len(rho))):
        # The blocks are numbered, and some of the numbers may be unused.
        labels, names = np.array(names, int)[labels], list(range(len(rho)))
    return numbers("rho", rho, (len(names),) * ndim, rates=True), labels


def _by_name(rates: Any, names: list[Any]) -> Any:
    """Mappings and pandas objects as nested lists. A data frame's rows are the outer ones."""
    if hasattr(rates, "columns"):
        rates = dict(rates.iterrows())
    if not hasattr(rates, "keys"):
        return rates
    if lacking := [name for name in names if name not in rates]:
        raise InputError(f"rho has no rate for the block {lacking[0]!r}. Add one.")
    return [_by_name(rates[name], names) for name in names]
