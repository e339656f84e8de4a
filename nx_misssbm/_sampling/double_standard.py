"""Double-standard sampling: an edge is observed with probability ρ1, and a non-edge with ρ0."""

import numpy as np

from .._base.types import Ints
from .._laws.base import EdgeLaw, Term
from .._laws.chances import Chances
from .._laws.report import Report
from .._laws.tally import Estimate, Tally
from .._laws.thinning import tilt_of, tilt_slopes
from .._statistics.intervals import Rate
from .base import Design, PairRates, Population, numbers, terms_of_missing_pairs
from .uniform import Dyad


class DoubleStandard(Design):
    name = "double-standard"
    node_centred = False

    @staticmethod
    def draw(population: Population, *, rho0: float, rho1: float) -> PairRates:
        rho0, rho1 = numbers("rho0", rho0, rates=True), numbers("rho1", rho1, rates=True)
        return PairRates(lambda source, target, is_edge: rho1 if is_edge else rho0, rho0, rho0)

    def n_parameters(self, side: Ints) -> int:
        return 2

    def guide(self, law: EdgeLaw) -> type[Design] | None:
        """Where nodes differ, each step sums the missing pairs anew for every node."""
        return Dyad if law.nodes_differ else None

    def maximize(self, law: EdgeLaw, tally: Tally, previous: Estimate | None) -> Estimate:
        return law.maximize_thinned(tally, previous)

    def terms(self, tally: Tally) -> list[Term]:
        return terms_of_missing_pairs(tally)

    def if_missing(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Chances:
        return super().if_missing(law, tally, estimate).moved(tilt_of(estimate))

    def report(self, law: EdgeLaw, tally: Tally, estimate: Estimate) -> Report:
        estimate = law.refined_thinned(tally, estimate)
        information = law.information_thinned(tally, estimate)
        report, variances = (
            law.report_given(tally, estimate, information),
            np.diag(information.covariance()),
        )
        factors = information.factors()
        shifts = np.einsum("rk,kql->rql", factors, -information.pull)
        shifts += (factors[:, -2:] @ tilt_slopes(estimate))[:, None, None]
        unidentified = [
            "rho0 and rho1 are not identified: the double standard needs blocks that differ in "
            "their connectivity. Fit design='dyad', or more blocks."
        ]
        return report._replace(
            if_missing=report.chances.moved(tilt_of(estimate)),
            errors=report.errors.sharing(shifts, factors[:, :-2]),
            sampling={
                name: Rate.with_variance(estimate.sampling[name], variance)
                for name, variance in zip(("rho0", "rho1"), variances[-2:], strict=True)
            },
            warnings=report.warnings if np.isfinite(variances).all() else unidentified,
        )
