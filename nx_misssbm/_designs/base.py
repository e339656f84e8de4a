"""What a sampling design supplies: how it draws a sample, and how it is fitted."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass
from math import log
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints
from .._chances import Chances
from .._covariates import Covariates
from .._kernels.mask import Mask
from .._kernels.tally import Tally
from .._model import Estimate, Intervals, Model, Parameter
from .._observation import Observation
from .edges import BlockEdges


@dataclass(frozen=True)
class Data:
    """What the designs of one family are fitted to."""

    observation: Observation
    mask: Mask
    edges: BlockEdges
    covariates: Covariates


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


class Design(Model):
    """A sampling design under the collapsed bound."""

    node_centred: ClassVar[bool]
    #: Takes a `Population` and the design's parameters. A node-centred design returns which nodes
    #: are observed, and a dyad-centred one its `PairRates`.
    draw: ClassVar[Callable[..., Bools | PairRates]]

    def __init__(self, data: Data) -> None:
        self.data = data
        self.observation, self.mask, self.edges = data.observation, data.mask, data.edges

    @property
    def work(self) -> int:
        return self.edges.work

    @abstractmethod
    def n_parameters(self, Q: int) -> int:
        """K, the number of sampling parameters."""

    def penalty(self, Q: int) -> float:
        n, n_pairs = self.observation.n_nodes, self.observation.n_pairs
        return (
            self.block_penalty(Q, n_pairs, n)
            + self.n_parameters(Q) * log(n if self.node_centred else n_pairs)
            + self.edges.n_effects * log(n_pairs)
        )


class Sampling(NamedTuple):
    """A separable design's own part of an M-step."""

    loglik: float
    parameters: Mapping[str, Parameter]
    log_node: Floats | None = None  # for observed and for unobserved nodes
    log_pair: Floats | None = None


class SeparableDesign(Design):
    """A design that looks at no unobserved edge, so that missing pairs just drop out."""

    @abstractmethod
    def fit_sampling(self, tally: Tally) -> Sampling: ...

    @abstractmethod
    def sampling_intervals(self, tally: Tally, z: float) -> Intervals: ...

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        edges, own = self.edges.maximize(tally, previous), self.fit_sampling(tally)
        return Estimate(
            edges.loglik + own.loglik,
            edges.connectivity,
            own.parameters,
            edges.log_pair if own.log_pair is None else edges.log_pair + own.log_pair,
            self.add_node_terms(edges.log_node, edges.kind, own),
            edges.kind,
            edges.state,
        )

    def add_node_terms(self, log_node: Floats, kind: Ints, own: Sampling) -> Floats:
        """Add the design's λ to a table that has a row for each group, or for each node."""
        if own.log_node is None:
            return log_node
        return log_node + (
            own.log_node if kind is self.mask.group else own.log_node[self.mask.group]
        )

    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        return self.edges.chances(estimate)

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        return self.sampling_intervals(tally, z) | self.edges.intervals(tally, estimate, z)

    def effects(self, estimate: Estimate) -> dict[str, float]:
        return self.edges.effects(estimate)

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        return self.edges.doubts(estimate)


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
