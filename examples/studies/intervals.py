"""How often the 95% intervals of `fit.intervals` cover the truth

Simulated networks have 300 nodes in 3 equally likely blocks, and are fitted with their true
design and number of blocks. Clear blocks have a connectivity of 0.3 within and 0.03 between, and
weak ones 0.15 and 0.05. Each design observes about half of the pairs or of the nodes. Under the
two covariate designs a standard normal covariate acts on the sampling, and on the edges with an
effect of 0.5.

A row pools the entries of a parameter, and its standard error is over draws. "Unidentified" is
the share of intervals that span the whole range, and so cover trivially. A ▼ or ▲ marks a
coverage below 90% or above 99%. A snowball is fitted as "node", whose ρ is the share of nodes
reached in all waves, so its interval is not expected to cover the first wave's ρ.
"""

import numpy as np
from common import Study, fit, matching, mean_and_error, panels, random_graph
from scipy import special  # its functions, imported by name, would not unpickle in the workers

import nx_misssbm as ms

N_NODES, EFFECT, LEVEL = 300, 0.5, 0.95
STRENGTHS = {"clear": (0.3, 0.03), "weak": (0.15, 0.05)}


def designs(connectivity):
    mean_degree = (N_NODES - 1) * connectivity.mean()
    return {
        "dyad": {"rho": 0.5},
        "node": {"rho": 0.5},
        "snowball": {"rho": 0.025},
        "double-standard": {"rho0": 0.4, "rho1": 0.7},
        "block-node": {"rho": np.array([0.3, 0.5, 0.7])},
        "degree": {"a": -0.1 * mean_degree, "b": 0.1},
        "block-dyad": {"rho": np.array([[0.7, 0.3, 0.5], [0.3, 0.6, 0.4], [0.5, 0.4, 0.5]])},
        "covar-node": {"intercept": 0.0, "x": 1.0},
        "covar-dyad": {"intercept": 1.0, "x": 1.0},
    }


def connectivity_of(strength):
    return np.where(np.eye(3), *STRENGTHS[strength])


def entries(value, order):
    """A parameter's distinct entries, with its blocks in the given order."""
    value = np.asarray(value)
    if value.ndim == 2:
        return value[np.ix_(order, order)][np.triu_indices(len(order))]
    return value[order] if value.ndim else value[None]


def draw(strength, design, seed):
    rng = np.random.default_rng(seed)
    connectivity, effect = connectivity_of(strength), EFFECT if "covar" in design else 0
    blocks, x = rng.integers(3, size=N_NODES), rng.normal(size=N_NODES)
    log_odds = special.logit(connectivity)[np.ix_(blocks, blocks)] - effect * abs(
        np.subtract.outer(x, x)
    )
    G = random_graph(special.expit(log_odds), rng, block=blocks, x=x)

    sampling = designs(connectivity)[design]
    arguments = sampling | ({"blocks": "block"} if "block" in design else {})
    sample = ms.observe(G, design, rng, **arguments)
    while not ms.describe(sample).n_edges:  # a snowball whose first wave was empty
        sample = ms.observe(G, design, rng, **arguments)
    fitted = fit(sample, 3, design, rng, covariates=["x"] if effect else None)

    truth = {"connectivity": connectivity, **sampling}
    if effect:
        truth |= {"sampling:x": sampling["x"], "x": effect}
    intervals, order = fitted.intervals(LEVEL), matching(fitted, blocks)
    for name, value in truth.items():
        low, high = (entries(end, order) for end in intervals[name])
        value = entries(value, np.arange(3))
        yield {
            "parameter": "effect of x" if name == "x" else name,
            "coverage": np.mean((low <= value) & (value <= high)),
            "width": np.median(high - low),
            "unidentified": np.mean(np.isinf(high - low) | ((low == 0) & (high == 1))),
            "ARI": ms.adjusted_rand(G, fitted, "block"),
        }


def summary(records):
    groups = records.groupby(["design", "parameter"], sort=False)
    cells = groups.agg(
        coverage=("coverage", mean_and_error),
        median_width=("width", "median"),
        unidentified=("unidentified", "mean"),
        ARI=("ARI", "mean"),
    )
    cells.loc[groups.coverage.mean() < 0.9, "coverage"] += " ▼"
    cells.loc[groups.coverage.mean() > 0.99, "coverage"] += " ▲"
    return cells.rename(columns={"median_width": "median width"})


def plot(records):
    figure, ((axes,),) = panels(1, 1)
    figure.set_size_inches(4.8, 4.6)
    axes.axvspan(0.9, 0.99, color="0.92")
    axes.axvline(LEVEL, color="0.6", linewidth=0.8)
    for strength, group in records.groupby("strength"):
        rows = group.groupby(group.design + ": " + group.parameter, sort=False).coverage
        mean, error = rows.mean(), rows.sem().fillna(0)
        axes.errorbar(mean, mean.index, xerr=error, linestyle="", label=f"{strength} blocks")
    axes.set_xlabel("Coverage of 95% intervals")
    axes.invert_yaxis()
    return figure


def main():
    study = Study("intervals", __doc__, draws=200)
    settings = [
        {"strength": strength, "design": design}
        for strength in (["clear"] if study.quick else STRENGTHS)
        for design in designs(connectivity_of(strength))
    ]
    records = study.repeat(draw, settings)
    for strength, group in records.groupby("strength"):
        study.table(f"Coverage with {strength} blocks (mean ± standard error)", summary(group))
    study.save(plot(records))
    study.finish()


if __name__ == "__main__":
    main()
