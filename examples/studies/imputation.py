"""Density and mean degree of sampled real networks, by multiple imputation

Each network is sampled, fitted under the true design, and completed 40 times by `draw_graphs`.
The estimate is the mean over the completed graphs, and it is set beside what one gets by counting
the missing pairs as non-edges. The designs are node and dyad with ρ = 0.5, and double-standard
with ρ0 = 0.4 and ρ1 = 0.7. A sample that shows no edge is drawn again.

Density and mean degree are both the number of edges, rescaled, so they share their relative
error. "Covered" is the share of samples whose truth lies within 1.96 standard deviations of the
completed graphs' mean. It falls short of 95% as far as a network is not a block model.
"""

from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
from common import Study, fit, mean_and_error, panels, real_networks

import nx_misssbm as ms

DESIGNS = {
    "node": {"rho": 0.5},
    "dyad": {"rho": 0.5},
    "double-standard": {"rho0": 0.4, "rho1": 0.7},
}
ESTIMATES = "imputed", "missing as non-edges"


def draw(network, design, seed, networks):
    rng, G = np.random.default_rng(seed), networks[network]
    sample = ms.observe(G, design, rng, **DESIGNS[design])
    while not ms.describe(sample).n_edges:
        sample = ms.observe(G, design, rng, **DESIGNS[design])
    fitted = fit(sample, None, design, rng)
    drawn = np.array([nx.density(H) for H in ms.draw_graphs(sample, fitted, 40, rng)])

    truth = nx.density(G)
    naive = truth * ms.describe(sample).n_edges / G.number_of_edges()
    record = {"covered": float(abs(drawn.mean() - truth) <= 1.96 * drawn.std(ddof=1))}
    for name, density in zip(("truth", *ESTIMATES), (truth, drawn.mean(), naive), strict=True):
        record |= {f"density: {name}": density, f"mean degree: {name}": density * (len(G) - 1)}
    for name in ESTIMATES:
        record[f"error: {name}"] = abs(record[f"density: {name}"] / truth - 1)
    yield record | {"nearer": float(abs(drawn.mean() - truth) < abs(naive - truth))}


def plot(records):
    figure, (row,) = panels(1, len(DESIGNS), sharex=True, sharey=True)
    for axes, (design, group) in zip(row, records.groupby("design", sort=False), strict=True):
        axes.axvline(1, color="0.6", linewidth=0.8)
        for name in ESTIMATES:
            ratio = group[f"density: {name}"] / group["density: truth"]
            ratios = ratio.groupby(group.network, sort=False)
            mean, spread = ratios.mean(), ratios.std().fillna(0)
            axes.errorbar(mean, mean.index, xerr=spread, linestyle="", label=name)
        axes.set_title(design)
    row[0].invert_yaxis()
    figure.supxlabel("Estimated over true density (mean ± standard deviation)", size="medium")
    return figure


def main():
    files = {"nargs": "*", "type": Path, "help": "GraphML files of further networks"}
    study = Study("imputation", __doc__, draws=20, graphs=files)
    networks = real_networks(study.options.graphs)
    if study.quick:
        networks = dict([networks.popitem()])
    settings = [{"network": name, "design": design} for name, design in product(networks, DESIGNS)]
    records = study.repeat(draw, settings, networks=networks)

    groups = records.groupby(["network", "design"], sort=False)
    for statistic in "density", "mean degree":
        cells = groups[[f"{statistic}: {name}" for name in ESTIMATES]].agg(mean_and_error)
        cells.insert(0, "truth", groups[f"{statistic}: truth"].first())
        study.table(f"{statistic.capitalize()} (mean ± standard error)", cells)
    columns = [*(f"error: {name}" for name in ESTIMATES), "nearer", "covered"]
    cells = groups[columns].agg(mean_and_error)
    study.table("Relative error, and how often imputation is the nearer", cells)
    study.save(plot(records))
    study.finish()


if __name__ == "__main__":
    main()
