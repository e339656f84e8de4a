"""Predicting the hidden pairs of real networks

Pairs are hidden under each design, the sample is fitted under that design with the number of
blocks left to ICL, and `fit.predict` is scored on the hidden pairs. Adamic-Adar and resource
allocation see the observed edges. They are not probabilities, so they have an AUC only; the log
loss is set beside that of a constant, the density among the observed pairs.

- dyad and node: ρ = 0.5. snowball: two waves from ρ = 0.1. double-standard: ρ0 = 0.4, ρ1 = 0.7.
- block-node and block-dyad: the blocks are those fitted to the whole network, and each rate is
  uniform from 0.3 to 0.7.
- degree: the log odds are the node's degree, standardised.
- covar-node and covar-dyad: a simulated standard normal covariate acts on the sampling alone,
  with a coefficient of 1 and a rate near 0.5.

A sample is drawn again unless it shows an edge and hides both an edge and a non-edge. A ▼ marks a
loss: a mean that is worse than a rival's on the same samples, by any margin.
"""

from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from common import Study, fit, mean_and_error, panels, real_networks
from scipy.stats import rankdata

import nx_misssbm as ms

FIXED = {
    "dyad": {"rho": 0.5},
    "double-standard": {"rho0": 0.4, "rho1": 0.7},
    "covar-dyad": {"intercept": 1, "x": 1},
    "node": {"rho": 0.5},
    "snowball": {"rho": 0.1, "waves": 2},
    "covar-node": {"intercept": 0, "x": 1},
}
DESIGNS = *FIXED, "block-dyad", "block-node", "degree"
RIVALS = {"Adamic-Adar": nx.adamic_adar_index, "resource allocation": nx.resource_allocation_index}
#: Narrow near zero, where most pairs of a sparse network are.
BREAKS = 0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1
TOTALS = "pairs", "predicted", "edges"


def parameters(G, design, rng):
    if design in FIXED:
        return FIXED[design]
    if design == "degree":
        degrees = np.array([degree for _, degree in G.degree])
        return {"a": -degrees.mean() / degrees.std(), "b": 1 / degrees.std()}
    Q = len(set(nx.get_node_attributes(G, "block").values()))
    rho = rng.uniform(0.3, 0.7, (Q, Q))
    symmetric = np.triu(rho) + np.triu(rho, 1).T
    return {"rho": symmetric if design == "block-dyad" else rho[0], "blocks": "block"}


def sampled(G, design, rng):
    G = G.copy()
    nx.set_node_attributes(G, dict(zip(G, rng.normal(size=len(G)).tolist(), strict=True)), "x")
    while True:
        sample = ms.observe(G, design, rng, **parameters(G, design, rng))
        try:
            seen = ms.describe(sample)
        except ms.InputError:  # the sample reached no node at all
            continue
        if seen.n_edges and 0 < G.number_of_edges() - seen.n_edges < seen.n_missing:
            return sample, seen


def auc(scores, is_edge):
    """The chance that an edge outranks a non-edge, with ties counted as a half."""
    edges = is_edge.sum()
    return (rankdata(scores)[is_edge].mean() - (edges + 1) / 2) / (len(is_edge) - edges)


def log_loss(p, is_edge):
    # The floor keeps one certain and wrong prediction from making a whole table infinite.
    return -np.log(np.where(is_edge, p, 1 - p).clip(1e-15)).mean()


def draw(network, design, seed, networks):
    rng, G = np.random.default_rng(seed), networks[network]
    sample, seen = sampled(G, design, rng)
    options = {"covariates": ["x"], "covariates_in": "sampling"} if "covar" in design else {}
    fitted = fit(sample, None, design, rng, **options)
    predictions = list(fitted.predict())
    pairs, p = [(u, v) for u, v, _ in predictions], np.array([p for *_, p in predictions])
    is_edge = np.array([G.has_edge(*pair) for pair in pairs])

    record = {"n_blocks": fitted.n_blocks, "AUC": auc(p, is_edge)}
    observed = ms.impute(sample, fitted, threshold=1)  # no chance exceeds 1, so nothing is added
    for name, index in RIVALS.items():
        record[name] = auc([score for *_, score in index(observed, pairs)], is_edge)
    density = seen.n_edges / (len(G) * (len(G) - 1) // 2 - seen.n_missing)
    record |= {"log loss": log_loss(p, is_edge), "constant": log_loss(density, is_edge)}
    for name, weights in zip(TOTALS, (None, p, is_edge.astype(float)), strict=True):
        totals = np.histogram(p, BREAKS, weights=weights)[0]
        record |= {f"{name} {k}": total for k, total in enumerate(totals)}
    yield record


def scores(records, by):
    groups = records.groupby(by, sort=False)[["AUC", *RIVALS, "log loss", "constant"]]
    means, cells = groups.mean(), groups.agg(mean_and_error)
    cells.loc[means[list(RIVALS)].max(axis=1) > means.AUC, "AUC"] += " ▼"
    cells.loc[means["constant"] < means["log loss"], "log loss"] += " ▼"
    return cells


def calibration(records):
    """The mean prediction and the share of edges in each bin, over all hidden pairs."""
    pairs, predicted, edges = (records.filter(regex=rf"^{t} \d").sum().to_numpy() for t in TOTALS)
    bins = pd.IntervalIndex.from_breaks(BREAKS, closed="left").astype(str).rename("p")
    totals = pd.DataFrame({"mean prediction": predicted, "share of edges": edges}, bins)
    return totals.div(pairs, axis=0).assign(pairs=pairs)[pairs > 0]


def plot_calibration(records):
    figure, grid = panels(3, 3, sharex=True, sharey=True)
    for axes, (design, group) in zip(grid.flat, records.groupby("design", sort=False), strict=True):
        axes.axline((0, 0), slope=1, color="0.7", linewidth=0.8)
        bins = calibration(group)
        axes.plot(bins["mean prediction"], bins["share of edges"])
        axes.set(title=design, xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    figure.supxlabel("Predicted chance of an edge", size="medium")
    figure.supylabel("Share of hidden pairs that are edges", size="medium")
    return figure


def plot_auc(records):
    figure, (row,) = panels(1, 2, sharex=True)
    figure.set_size_inches(7, 2.8)
    for axes, by in zip(row, ("network", "design"), strict=True):
        means = records.groupby(by, sort=False)[["AUC", *RIVALS]].mean()
        for name, values in means.rename(columns={"AUC": "block model"}).items():
            axes.plot(values, values.index, linestyle="", markersize=4, label=name)
        axes.set_xlabel("Mean AUC")
        axes.grid(axis="y", color="0.9")
        axes.invert_yaxis()
    return figure


def main():
    files = {"nargs": "*", "type": Path, "help": "GraphML files of further networks"}
    study = Study("prediction", __doc__, draws=10, graphs=files)
    networks = real_networks(study.options.graphs)
    if study.quick:
        networks = dict([networks.popitem()])
    for G in networks.values():
        whole = fit(G, None, "auto", 0)
        nx.set_node_attributes(G, dict(zip(G, whole.labels.tolist(), strict=True)), "block")
    settings = [{"network": name, "design": design} for name, design in product(networks, DESIGNS)]
    records = study.repeat(draw, settings, networks=networks)

    for by in ["network"], ["design"], ["network", "design"]:
        study.table(f"By {' and '.join(by)} (mean ± standard error)", scores(records, by))
    study.table("Calibration, over all hidden pairs", calibration(records))
    study.save(plot_auc(records), "_auc")
    study.save(plot_calibration(records), "_calibration")
    study.finish()


if __name__ == "__main__":
    main()
