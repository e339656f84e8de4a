"""What the networks of one study lend each other: a rule, a density, a design and their checks."""

from collections import defaultdict
from dataclasses import replace
from itertools import cycle

import numpy as np

from .._base.types import EDGE, MISSING, Floats
from .._constants import CHOICES, COMMON_CHOICES, FEWEST_EDGES, ROUNDS, SHARED_CHECKS
from .._data.observation import Observation
from .._fitted.hidden import HiddenEdges
from .chain import Chain, rules_from
from .measure import Workload
from .rule import Rule
from .values import Values


def with_one_design(fits: list[HiddenEdges]) -> list[HiddenEdges]:
    """The networks were sampled alike, so the evidence for a shift is that of them all.

    Each log Bayes factor errs by about 1, so the others' sum is taken a standard error lower.
    """
    evidence = [each.shift.evidence if each.shift else 0.0 for each in fits]
    total = sum(evidence) - max(sum(map(bool, evidence)) - 1, 0) ** 0.5
    return [replace(x, other_evidence=total - own) for x, own in zip(fits, evidence, strict=True)]


def with_priors(chains: list[Chain], rng: np.random.Generator) -> list[Chain]:
    """Each gets the rules of all those of its kind, and a density that is drawn toward theirs."""
    kinds, chains = defaultdict(list), chains.copy()
    for k, chain in enumerate(chains):
        kinds[chain.kind].append(k)
    for places in kinds.values():
        if len(alike := [chains[k] for k in places]) > 1:
            rules = _common_rules(alike, rng)
            shifts = _shifts([chain.network.observation for chain in alike])
            for k, shift in zip(places, shifts, strict=True):
                chains[k] = replace(chains[k], rules=rules, shift=shift)
    return chains


def _common_rules(chains: list[Chain], rng: np.random.Generator) -> tuple[Rule, ...]:
    """As `Chain.learnt`, on some of the networks in each round.

    Networks differ, so however many they are, the rules' errors are those of `COMMON_CHOICES`.
    """
    n_edges = sum(chain.edges.shape[1] for chain in chains)
    if n_edges < FEWEST_EDGES:
        return ()
    rounds = []
    rules = tuple[Rule, ...]()
    queue = cycle(rng.permutation(len(chains)))
    for _ in range(ROUNDS):
        found, n_found = [], 0
        while n_found < min(2 * CHOICES, n_edges):
            chain = replace(chains[next(queue)], rules=rules)
            found.append(chain.choices(chain.draw(rng), rng))
            n_found += len(found[-1][0])
        rounds.append([np.concatenate(rows) for rows in zip(*found, strict=True)])
        rules = rules_from(rounds, n_edges, rules)
    wider = rules_from(rounds, min(n_edges, COMMON_CHOICES), rules)
    return tuple(rule._replace(error=x.error) for rule, x in zip(rules, wider, strict=True))


def _shifts(samples: list[Observation]) -> list[float]:
    """Empirical Bayes on the log density, toward its regression on the log size (Morris, 1983)."""
    if (K := len(samples)) < 5:
        return [0.0] * K
    edges = np.array([seen.totals[EDGE] for seen in samples]) + 0.5
    density = np.log(edges / [seen.n_pairs - seen.totals[MISSING] for seen in samples])
    variance = np.mean([_dispersion(seen) for seen in samples]) / edges
    X = np.column_stack([np.ones(K), np.log([seen.n_nodes for seen in samples])])
    between = 0.0
    for _ in range(10):
        weight = 1 / (variance + between)
        gap = X @ np.linalg.lstsq(X * weight[:, None] ** 0.5, density * weight**0.5)[0] - density
        between = max(np.average(gap**2 * K / (K - 2) - variance, weights=weight), 0)
    return ((K - 4) / (K - 2) * variance / (variance + between) * gap).tolist()


def _dispersion(seen: Observation) -> float:
    """The variance of the number of observed edges, over its mean."""
    names = seen.degrees[0][~seen.unobserved]
    if not seen.is_survey or len(names) < 2 or not names.any():
        return 1.0
    return float(names.var(ddof=1) / names.mean())


def with_checks_shared(efforts: list[Workload], is_small: list[bool]) -> list[Workload]:
    """The small networks divide a number of checks, which does not grow with theirs."""
    parts = np.cumsum([0, *is_small]) / max(sum(is_small), 1)
    shares = np.diff(np.round(parts * SHARED_CHECKS * max((x.n_draws for x in efforts), default=0)))
    return [
        effort._replace(n_checks=min(effort.n_checks, int(share))) if small else effort
        for effort, share, small in zip(efforts, shares, is_small, strict=True)
    ]


def share_misses(networks: list[Values]) -> None:
    """Each network gets the misses of them all, in units of the spread of its own draws."""
    for name in {name for values in networks for name in values.misses}:
        having = [values for values in networks if name in values.misses]
        variances = np.array([_variance(values.draws[name]) for values in having])
        units = np.sqrt(variances + variances.mean() / 10) + 1e-300  # a spread may be 0 by chance
        every = np.concatenate(
            [x.misses[name] / unit for x, unit in zip(having, units, strict=True)]
        )
        for values, unit in zip(having, units, strict=True):
            values.misses[name], values.scale = every * unit, 1.0


def _variance(draws: Floats) -> float:
    defined = draws[np.isfinite(draws)]
    return float(defined.var()) if len(defined) else 0.0
