"""What a user should know before trusting a fit. Each diagnostic is a message, or None."""

from typing import NamedTuple

import numpy as np

from .._base.errors import ConvergenceWarning, DataWarning, FitWarning
from .._base.tables import decimal
from .._base.types import EDGE, MISSING, Bools, Floats, Ints
from .._constants import SMOOTHING_IF_REFINED
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._data.reporters import lead_of_respondents
from .._edge_models.statistics import Statistics
from .._fitted.hidden import HiddenEdges
from .._fitted.network import FittedNetwork
from .._inference.memory import room_for
from .._inference.model import Model
from .._inference.moves import merge
from .._inference.selection import SearchOptions, Selection
from .._inference.vem import Solution, Stopping, initialize, run_vem
from .._kernels.bernoulli import fit_rates
from .._sampling.uniform import Dyad, Node
from .._statistics.intervals import Z_95, Coefficient


class Diagnosis(NamedTuple):
    """All that a new fit has to say, but for a doubt that other networks may settle."""

    of_the_fit: list[Warning]
    of_the_pairs: str | None

    def warnings(self, hidden: HiddenEdges) -> list[Warning]:
        """The number of hidden edges is questioned only if nothing has yet said why."""
        of_number = None if FitWarning in map(type, self.of_the_fit) else hidden.warning()
        return self.of_the_fit + [FitWarning(x) for x in (of_number, self.of_the_pairs) if x]


def diagnose(network: FittedNetwork, selection: Selection, options: SearchOptions) -> Diagnosis:
    seen, room = network.observation, room_for([selection.model])
    found: list[Warning] = []
    is_survey = any(model.design.node_centred for model, *_ in selection.found)
    if is_survey and (outcomes := seen.outcome[seen.overrides_missing]).size:
        where = {"both": "between", "row": "that start at", "induced": "that touch"}[seen.reveals]
        found.append(
            DataWarning(
                f"Left out {np.sum(outcomes == EDGE):,} edge(s) and {np.sum(outcomes != EDGE):,} "
                f"non-edge(s) {where} unobserved nodes, which a node-centred design cannot have "
                "revealed."
            )
        )
    if not network.converged:
        found.append(
            ConvergenceWarning(
                f"The fit stopped after {options.max_iter} iteration(s), while its bound was "
                "still rising. Raise max_iter."
            )
        )
    if not options.sizes and room <= 1.1 * network.n_blocks and room < seen.n_nodes:
        found.append(
            FitWarning(
                f"The search stopped at {network.n_blocks} blocks, as there is no memory for many "
                "more, and ICL may go on improving. Raise the limit with the environment variable "
                "NX_MISSSBM_MAX_GB."
            )
        )
    of_design = unfounded_slope(network), retracing(selection.model, selection.solution)
    found += [FitWarning(message) for message in (*network.warnings, *of_design) if message]
    unknown = unknown_cells(network, None, None) if is_much_unknown(network) else None
    return Diagnosis(found, unknown or separate_groups(seen))


def is_much_unknown(network: FittedNetwork) -> bool:
    return network.n_missing_unknown > max(network.observation.totals[MISSING] / 20, 0.5)


def no_edges(outcome: Ints) -> str | None:
    """`outcome` is that of each of the graph's edges."""
    if not len(outcome) or (outcome == EDGE).any():
        return None
    return (
        f"No edge was observed: all {len(outcome):,} listed pair(s) have 'observed' or 'present' "
        "false. If some are edges, the usual cause is igraph, which turns absent flags into false "
        "when it reads or writes a file. Write the flags on every edge."
    )


def unknown_cells(network: FittedNetwork, source: Ints | None, target: Ints | None) -> str | None:
    """If some of these missing pairs, or of all, lie where no pair was observed."""
    count = network.n_missing_unknown
    if source is None or target is None:
        matters = count > network.observation.totals[MISSING] / 1000
    else:
        matters = count > 0 and bool((network.of_being_unknown(source, target) > 0.5).any())
    if count < 0.5 or not matters:
        return None
    q, l = np.unravel_index(
        np.argmax(network.pairs[MISSING] * network.unknown), network.unknown.shape
    )
    return (
        f"The chances of {count:,.0f} missing pairs "
        f"({count / network.observation.totals[MISSING]:.0%}) are unknown: no pair was observed "
        f"between their blocks, such as {q} and {l}. They get the overall density, which is a "
        "guess, and draws spread widely there. Observe some of those pairs, or fit fewer blocks"
        + (" or model='communities'." if network.model != "communities" else ".")
    )


def separate_groups(seen: Observation) -> str | None:
    """If the observed pairs lie within groups, as when two studies were put together."""
    if not seen.totals[MISSING] or seen.is_survey:
        return None

    def partners(nodes: Bools) -> Floats:
        return np.sum([seen.over_observed_pairs(1.0 * nodes, e) for e in range(seen.n_ends)], 0)

    rest = seen.in_observed_pairs.copy()
    sizes: list[int] = []
    n_partners = partners(rest)
    while rest.any() and len(sizes) < 2:
        group = np.arange(seen.n_nodes) == np.argmax(n_partners * rest)
        for _ in range(20):  # a wider group is a chain, and not worth following
            if not (new := (partners(group) > 0.5) & ~group).any():
                break
            group |= new
        else:
            return None
        sizes.append(int(group.sum()))
        rest &= ~group
    rate = 1 - seen.totals[MISSING] / seen.n_pairs
    if len(sizes) < 2 or rate * sizes[0] * sizes[1] < 50:  # pairs that chance would have shown
        return None
    return (
        f"No pair was observed between a group of {sizes[0]:,} nodes and one of {sizes[1]:,}, so "
        "the chances of the pairs between them are guesses. Fit each group on its own, or observe "
        "some of those pairs."
    )


def unfounded_slope(network: FittedNetwork) -> str | None:
    """If the design "degree" finds a slope that the respondents do not bear out."""
    b = network.sampling.get("b")
    if network.design != "degree" or network.observation.directed:
        return None
    assert isinstance(b, Coefficient)
    claimed = abs(b.value) / np.sqrt(b.variance + 1e-300)
    shown = lead_of_respondents(network.observation) * np.sign(b.value)
    # Its 95% interval leaves out 0. A true slope shows more clearly than it is claimed.
    if not (claimed > Z_95 and shown < 2):
        return None
    return (
        f"The design 'degree' finds b = {decimal(b.value, 2)}, yet the observed nodes are named "
        "about as often as the others. Degrees that are more alike than the model allows can mimic "
        "such sampling, and the number of hidden edges is then wrong. Unless you know that degree "
        "mattered, fit design='node'."
    )


def degrees_vary_too_much(network: FittedNetwork) -> bool:
    """Pearson's test of each node's degree, against that of the like nodes of its block."""
    if network.model != "plain" or network.effects:
        return False
    seen, excess, variance, n = network.observation, 0.0, 0.0, 0
    kind = 2 * network.labels + seen.unobserved
    for end, degree in enumerate(seen.degrees):
        exposure = seen.over_observed_pairs(np.ones(seen.n_nodes), end)
        rate = (np.bincount(kind, degree) / np.maximum(np.bincount(kind, exposure), 1))[kind]
        used = (expected := rate * exposure) > 0.5
        excess += float(np.sum((degree - expected)[used] ** 2 / expected[used] - 1))
        variance, n = variance + float(np.sum(2 + 1 / expected[used])), n + int(used.sum())
    return excess > max(n / 4, 5 * variance**0.5)  # by a quarter, and beyond any chance


def retracing(model: Model, solution: Solution) -> str | None:
    """If blocks that the edges would undo tell a quarter of which pairs are missing."""
    seen, design, stats = model.observation, model.design, solution.stats
    if not seen.totals[MISSING] or design.at_random:
        return None

    def entropy(stats: Statistics) -> float:
        if design.node_centred:
            return -fit_rates(stats.sizes[:1], stats.sizes[1:])[2]
        return -fit_rates(stats.observed, stats.pairs[MISSING])[2]

    whole = entropy(model.statistics(stats.memberships.merged(stats.memberships.side), None))
    if whole - entropy(stats) <= whole / 4:
        return None
    ignoring = Model(
        model.edge_model, (Node if design.node_centred else Dyad)(seen, Covariates()), model.weights
    )
    apart = initialize(ignoring, stats.memberships, 0.0)
    moved = run_vem(
        ignoring, initialize(ignoring, stats.memberships, SMOOTHING_IF_REFINED), Stopping(0.1, 30)
    )
    # Chance alone lets a few nodes gain a little by moving.
    gain = ignoring.icl(apart.stats, apart.estimate) - ignoring.icl(moved.stats, moved.estimate)
    moved = moved if gain > seen.n_nodes else apart
    sizes = range(model.n_sides, stats.n_blocks + 1)
    merged = initialize(ignoring, merge(ignoring, moved, sizes), 0.0)
    # What the distinctions between those blocks tell of the pattern, and what of the edges.
    of_pattern = entropy(merged.stats) - entropy(stats)
    of_edges = apart.estimate.loglik - merged.estimate.loglik
    if of_pattern <= max(whole / 4, of_edges):
        return None
    what = "who was" if design.node_centred else "which pairs were"
    return (
        f"The blocks largely retrace {what} observed, and the edges do not bear them out: the "
        f"design {design.name!r} rewards that. For blocks that describe the network, fit "
        f"design={ignoring.design.name!r}."
    )
