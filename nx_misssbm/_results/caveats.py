"""What a user should know before trusting a fitted network."""

import numpy as np

from .._base.tables import decimal
from .._base.types import MISSING, Bools, Floats, Ints
from .._data.observation import Observation
from .._data.reporters import lead_of_respondents
from .._statistics.intervals import Coefficient
from .network import FittedNetwork

#: From this share of the missing pairs on, a fit warns of its unknown cells without being asked.
MANY_UNKNOWN = 0.05
#: A smaller share shows in no completed graph or picture.
_FEW_UNKNOWN = 0.001
#: Degrees vary too much if their variance is this many times the plain model's, beyond any chance.
_EXCESS, _SURE = 1.25, 5.0
#: Two groups are apart beyond chance if so many pairs should have been observed between them.
_MANY_PAIRS = 50
#: Nodes that more steps than this lie between are a chain, and not worth following.
_WIDEST_GROUP = 20


def unknown_cells(network: FittedNetwork, source: Ints | None, target: Ints | None) -> str | None:
    """A warning, if some of these missing pairs, or of all, lie where no pair was observed."""
    count = network.n_missing_unknown
    if source is None or target is None:
        matters = count > _FEW_UNKNOWN * network.observation.totals[MISSING]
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
        + (" or model='communities'." if network.choices.model != "communities" else ".")
    )


def separate_groups(seen: Observation) -> str | None:
    """A warning, if the observed pairs lie within groups, as when two studies were put together."""
    if not seen.totals[MISSING] or seen.is_survey:
        return None

    def partners(nodes: Bools) -> Floats:
        return np.sum([seen.over_observed_pairs(1.0 * nodes, e) for e in range(seen.n_ends)], 0)

    rest = seen.in_observed_pairs.copy()
    sizes: list[int] = []
    n_partners = partners(rest)
    while rest.any() and len(sizes) < 2:
        group = np.arange(seen.n_nodes) == np.argmax(n_partners * rest)
        for _ in range(_WIDEST_GROUP):
            if not (new := (partners(group) > 0.5) & ~group).any():
                break
            group |= new
        else:
            return None
        sizes.append(int(group.sum()))
        rest &= ~group
    rate = 1 - seen.totals[MISSING] / seen.n_pairs
    if len(sizes) < 2 or rate * sizes[0] * sizes[1] < _MANY_PAIRS:
        return None
    return (
        f"No pair was observed between a group of {sizes[0]:,} nodes and one of {sizes[1]:,}, so "
        "the chances of the pairs between them are guesses. Fit each group on its own, or observe "
        "some of those pairs."
    )


def unfounded_slope(network: FittedNetwork) -> str | None:
    """A warning, if the design "degree" finds a slope that the respondents do not bear out."""
    b = network.report.sampling.get("b")
    if network.choices.design != "degree" or network.observation.directed:
        return None
    assert isinstance(b, Coefficient)
    claimed = abs(b.value) / np.sqrt(b.variance + 1e-300)
    shown = lead_of_respondents(network.observation) * np.sign(b.value)
    # Its 95% interval leaves out 0. A true slope shows more clearly than it is claimed.
    if not (claimed > 1.96 and shown < 2):
        return None
    return (
        f"The design 'degree' finds b = {decimal(b.value, 2)}, yet the observed nodes are named "
        "about as often as the others. Degrees that are more alike than the model allows can mimic "
        "such sampling, and the number of hidden edges is then wrong. Unless you know that degree "
        "mattered, fit design='node'."
    )


def degrees_vary_too_much(network: FittedNetwork) -> bool:
    """Pearson's test of each node's degree, against that of the like nodes of its block."""
    if network.choices.model != "plain" or network.report.effects:
        return False
    seen, excess, variance, n = network.observation, 0.0, 0.0, 0
    kind = 2 * network.labels + seen.unobserved
    for end, degree in enumerate(seen.degrees):
        exposure = seen.over_observed_pairs(np.ones(seen.n_nodes), end)
        rate = (np.bincount(kind, degree) / np.maximum(np.bincount(kind, exposure), 1))[kind]
        used = (expected := rate * exposure) > 0.5
        excess += float(np.sum((degree - expected)[used] ** 2 / expected[used] - 1))
        variance, n = variance + float(np.sum(2 + 1 / expected[used])), n + int(used.sum())
    return excess > max((_EXCESS - 1) * n, _SURE * variance**0.5)
