"""Bias and coverage in every accepted combination of model, design, direction, reveals and sides.

python -m tests.benchmarks.coverage [--samples N] [--again N] [--seed S] [--only WORD ...]

Each combination is planted with two clear blocks a side, and fitted from them. One that seems to
hold the truth less than 90% of the time is measured again, on more and new samples. A cell has
the mean relative error, and how often the 95% interval held the truth.
"""

import argparse
import warnings
import zlib
from itertools import product
from typing import NamedTuple

import igraph as ig
import numpy as np
from scipy.special import expit, logit

import nx_misssbm as ms
from nx_misssbm._base.types import EDGE
from nx_misssbm._fitted.drawing import draw_missing_edges
from tests.benchmarks.measure import header, row
from tests.simulated import DESIGNS, MODELS, NODE_CENTRED, covariates_for, in_planted_order

N_NODES, DEGREE, EFFECT = 160, 22, 0.5
DOUBTFUL = 0.9
#: The least and the most of so many draws are a 95% band.
N_DRAWS = 39
QUANTITIES = "connectivity", "parameters", "hidden edges"


class Case(NamedTuple):
    model: str
    design: str
    direction: str
    reveals: str
    sides: str


def cases():
    for case in map(
        Case._make,
        product(
            [*MODELS, "covariates"],
            DESIGNS,
            ["undirected", "directed"],
            ["both", "row", "induced"],
            ["one-mode", "two-mode", "one-sided"],
        ),
    ):
        is_survey = case.reveals != "both" or case.sides == "one-sided"
        if case.design in NODE_CENTRED or not is_survey:
            yield case


def planted(case, rng):
    """A graph, and each pair's chance of an edge apart from the covariate, with NaN for no pair."""
    n, directed, two_mode = N_NODES, case.direction == "directed", case.sides != "one-mode"
    group, side, x = np.arange(n) % 2, (np.arange(n) >= n // 2) & two_mode, rng.normal(size=n)
    rates = np.array([[14, 1], [2 if directed and case.model != "communities" else 1, 7]])
    theta = rng.gamma(3, 1 / 3, (1 + directed, n)) if case.model in MODELS[1:] else np.ones((1, n))
    is_pair = side[:, None] != side if two_mode else ~np.eye(n, dtype=bool)
    rates = np.outer(theta[0], theta[-1]) * (rates / rates.mean())[np.ix_(group, group)]
    P = np.where(is_pair, -np.expm1(-rates * DEGREE / is_pair.sum(axis=1).mean()), np.nan)
    shift = -EFFECT * abs(x[:, None] - x) * (case.model == "covariates")
    A = rng.random((n, n)) < expit(logit(P) + shift)
    attributes = {"block": group + 2 * side, "group": group, "side": 1 * side, "x": x}
    G = ig.Graph(n, np.argwhere(A if directed else np.triu(A)).tolist(), directed)
    for name, values in attributes.items():
        G.vs[name] = values.tolist()
    return G, P


def sampling(case, G):
    """The design's parameters, under which about half is observed."""
    degrees = np.array(G.outdegree())
    reach = degrees.mean() * (2 if G.is_directed() and case.reveals != "row" else 1)
    return {
        "dyad": {"rho": 0.5},
        "node": {"rho": 0.5},
        "snowball": {"rho": 0.8 / reach},
        "double-standard": {"rho0": 0.4, "rho1": 0.7},
        "block-node": {"rho": np.array([0.4, 0.65])},
        "block-dyad": {"rho": np.array([[0.7, 0.4], [0.4, 0.5]])},
        "degree": {"a": -degrees.mean() / degrees.std(), "b": 1 / degrees.std()},
        "covar-node": {"intercept": 0.2, "x": 1.0},
        "covar-dyad": {"intercept": 1.0, "x": 0.8},
    }[case.design]


def sampled(case, G, parameters, rng):
    options = {"reveals": case.reveals, "bipartite": None if case.sides == "one-mode" else "side"}
    if case.design.startswith("block"):
        options["blocks"] = "group"
    while True:  # a snowball can fizzle out
        sample = ms.observe(G, case.design, rng, **options, **parameters)
        if case.design != "snowball" or 0.2 < np.mean(sample.vs["observed"]) < 0.9:
            break
    if case.sides != "one-sided":
        return sample
    asked = np.where(G.vs["side"], case.reveals == "induced", sample.vs["observed"])
    G = G.copy()
    G.vs["asked"] = asked.tolist()
    return ms.observe(G, "block-node", **options | {"blocks": "asked"}, rho=[0, 1])


def true_parameters(case, sampling, exists):
    """For each name in `Fit.intervals`, the planted value and the entries that the sample has."""
    if case.model == "covariates":
        yield "x", EFFECT, ...
    # A snowball's rho is the share reached in all waves, which was not planted.
    for name, value in {} if case.design == "snowball" else sampling.items():
        group = np.arange(len(exists)) % 2
        value = np.asarray(value)[np.ix_(*[group] * np.ndim(value))]
        yield f"sampling:{name}" if name == "x" else name, value, exists if value.ndim == 2 else ...


def judged(case, rng):
    """For each quantity, rows of: its relative error, whether it is held, whether it is bounded."""
    G, P = planted(case, rng)
    parameters, blocks = sampling(case, G), np.array(G.vs["block"])
    effect = EFFECT * (case.model == "covariates")
    fit = ms.fit_sbm(
        sampled(case, G, parameters, rng),
        design=case.design,
        model="plain" if effect else case.model,
        init="block",
        n_jobs=1,
        write=False,
        **covariates_for(case.design, effect),
    )
    ends, Z = fit.intervals(), np.eye(blocks.max() + 1)[blocks]
    values = {**fit.sampling, "sampling:x": fit.sampling.get("x"), **fit.effects}
    values["connectivity"] = fit.connectivity

    def compared(name, true, cells):
        value, low, high = (
            in_planted_order(x, fit, blocks)[cells] for x in (values[name], *ends[name])
        )
        true = np.asarray(true)[cells]
        is_whole = np.isinf(high) | ((low < 1e-6) & (abs(high - 1) < 1e-6))
        is_bounded = ~is_whole & (low < high)  # a fit that has lost a block lacks some cells
        return np.reshape([value / true - 1, (low <= true) & (true <= high), is_bounded], (3, -1)).T

    n_pairs = Z.T @ ~np.isnan(P) @ Z
    connectivity, exists = Z.T @ np.nan_to_num(P) @ Z / np.maximum(n_pairs, 1), n_pairs > 0
    others = [compared(*each) for each in true_parameters(case, parameters, exists)]
    if (case.design, case.sides) == ("block-node", "one-sided"):  # the other side has no rate
        others[-1] = others[-1][:2]

    seen, report = fit._network.observation, fit._network
    hidden = G.ecount() - seen.totals[EDGE]
    drawn = [
        len(draw_missing_edges(seen, report.if_missing, report.errors, rng)[0])
        for _ in range(N_DRAWS)
    ]
    of_draws = [np.mean(drawn) / hidden - 1, min(drawn) <= hidden <= max(drawn), True]
    return (
        compared("connectivity", connectivity, exists),
        np.vstack([np.zeros((0, 3)), *others]),
        [of_draws],
    )


def measured(case, n_samples, rng):
    """For each quantity, the bias and the coverage, or NaN where it gets no interval."""
    found = np.full((len(QUANTITIES), 2), np.nan)
    for k, rows in enumerate(zip(*(judged(case, rng) for _ in range(n_samples)), strict=True)):
        if (rows := np.vstack(rows))[:, 2].any():
            found[k] = rows[rows[:, 2] > 0, 0].mean(), rows[:, 1].mean()
    return found


def cell(bias, coverage):
    return "" if np.isnan(coverage) else f"{bias:+.0%}, {coverage:.0%}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=20)
    parser.add_argument("--again", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", default=[], help="such as: plain/covariates directed")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)

    header(*Case._fields, *QUANTITIES, "samples")
    first, last = {}, {}
    for case in cases():
        if not all(set(words.split("/")) & set(case) for words in options.only):
            continue
        rng = np.random.default_rng([options.seed, zlib.crc32(" ".join(case).encode())])
        try:
            first[case] = last[case] = measured(case, n_samples := options.samples, rng)
        except ms.InputError:
            continue
        if options.again and np.nanmin(first[case][:, 1]) < DOUBTFUL:
            last[case] = measured(case, n_samples := options.again, rng)
        row(*case, *(cell(*each) for each in last[case]), n_samples)

    header("", "combinations", *QUANTITIES, "lowest")
    for word in dict.fromkeys(word for words in zip(*first, strict=True) for word in words):
        some = [case for case in first if word in case]
        means = np.ma.masked_invalid([first[case] for case in some]).mean(axis=0).filled(np.nan)
        lowest = np.nanmin([last[case][:, 1] for case in some])
        row(word, len(some), *(cell(*each) for each in means), f"{lowest:.0%}")


if __name__ == "__main__":
    main()
