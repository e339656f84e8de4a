"""What the VEM loop and the search ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import log
from typing import Any, NamedTuple, TypeAlias

from ._base.types import Floats, Ints
from ._chances import Chances
from ._kernels.bernoulli import fit_rates
from ._kernels.mask import Mask
from ._kernels.tally import Tally
from ._observation import EDGE, MISSING, NON_EDGE, Observation

Parameter: TypeAlias = float | Floats
Intervals: TypeAlias = dict[str, tuple[Parameter, Parameter]]


class Estimate(NamedTuple):
    """The result of an M-step."""

    #: The bound, without the terms Σ τ (log α - log τ) that every model has.
    loglik: float
    connectivity: Floats
    sampling: Mapping[str, Parameter]
    #: The E-step's weights: log P_c[q,l], and λ_iq as ``log_node[kind[i], q]``.
    log_pair: Floats
    log_node: Floats
    kind: Ints
    #: Whatever else the model needs to go on from here.
    state: Any = None


class Model(ABC):
    """A block model and a sampling design, bound to one observation."""

    name: str
    observation: Observation
    mask: Mask
    #: Whether the share of missing pairs, or of unobserved nodes, tells blocks apart.
    learns_from_missing_pairs = False
    learns_from_missing_nodes = False
    #: Whether a lower ICL also means a better partition among those with one number of blocks.
    icl_ranks_partitions = True

    @property
    def guide(self) -> "Model":
        """A model with much the same good partitions, which is cheaper to search."""
        return self

    @property
    def work(self) -> int:
        """What an iteration costs, in neighbours visited."""
        return self.mask.work

    @abstractmethod
    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        """The M-step. At the same memberships, it does no worse than `previous`."""

    @abstractmethod
    def penalty(self, Q: int) -> float:
        """What ICL charges for all the parameters."""

    @abstractmethod
    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        """The chance of an edge: for a pair known to be `missing`, or else for any pair."""

    @abstractmethod
    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        """Intervals that reach `z` standard errors from the estimates."""

    def missing_log_odds(self, pairs: Floats) -> Floats:
        """The log odds of an edge at a missing pair of two blocks, from a tally's counts alone."""
        _, logs, _ = fit_rates(pairs[EDGE], pairs[NON_EDGE])
        return logs[EDGE] - logs[NON_EDGE]

    def effects(self, estimate: Estimate) -> dict[str, float]:
        """The coefficients of the covariates in the block model."""
        return {}

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        """What a user should be warned of, if this is the fit that is returned."""
        return []

    def icl(self, tally: Tally, estimate: Estimate) -> float:
        """The integrated classification likelihood, on the scale of a deviance."""
        return self.penalty(tally.n_blocks) - 2 * (estimate.loglik + tally.log_prior)

    def icl_mar(self, tally: Tally) -> float:
        """The paper's ICL for missing at random, which looks at the observed pairs alone."""
        seen = self.observation
        _, _, loglik = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])
        n_seen = seen.n_pairs - seen.totals[MISSING]
        penalty = self.block_penalty(tally.n_blocks, n_seen, seen.n_nodes_in_observed_pairs)
        return penalty - 2 * (loglik + tally.log_prior)

    def block_penalty(self, Q: int, n_pairs: int, n_nodes: int) -> float:
        """What ICL charges for the connectivity and the proportions."""
        return self.n_cells(Q) * log(n_pairs) + (Q - 1) * log(n_nodes)

    def n_cells(self, Q: int) -> int:
        """The distinct entries of a Q×Q parameter."""
        return Q * Q if self.observation.directed else Q * (Q + 1) // 2
