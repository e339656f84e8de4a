"""What the studies share: their options, their draws and their reports.

Besides the library they need pandas and Matplotlib.
"""

import argparse
import time
import warnings
from pathlib import Path

import matplotlib as mpl
import networkx as nx
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment
from tqdm import tqdm

import nx_misssbm as ms

EPSILONS = 0.05, 0.15, 0.25
TOPOLOGIES = "affiliation", "bipartite", "star"
#: The paper's values of ρ0 and ρ1.
GRID = [k / 10 for k in range(1, 10)]

# Okabe and Ito's colours, with markers so that the lines also differ in greyscale.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
STYLE = {
    "axes.prop_cycle": mpl.cycler(color=COLOURS, marker=list("os^Dv*")),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.size": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3,
}


class Study:
    """One run of a script: it reads the options, makes the draws, and prints and saves a report."""

    def __init__(self, name, about, *, draws, quick_draws=1, **arguments):
        parser = argparse.ArgumentParser(
            description=about, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        for argument, settings in arguments.items():
            parser.add_argument(argument, **settings)
        parser.add_argument("--quick", action="store_true", help="a check of a few seconds")
        parser.add_argument("--out", type=Path, default=Path("results"), metavar="DIR")
        parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: all cores)")
        parser.add_argument("--draws", type=int, metavar="N", help=f"a setting (default: {draws})")
        self.options = options = parser.parse_args()
        self.name, self.quick = name, options.quick
        self.draws = options.draws or (quick_draws if self.quick else draws)
        self._jobs = options.jobs or (1 if self.quick else -1)
        self._start, self._text = time.perf_counter(), []
        options.out.mkdir(parents=True, exist_ok=True)
        mpl.rcParams.update(STYLE)
        self.say(f"# {about.strip()}")
        self.say(f"{'Quick' if self.quick else 'Full'} mode, {self.draws} draw(s) a setting.")

    def repeat(self, draw, settings, **shared):
        """`run` each setting `self.draws` times, with seeds that more draws leave as they were."""
        seeds = np.random.default_rng(0).integers(2**32, size=(self.draws, len(settings))).tolist()
        tasks = [
            {**s, "seed": seed} for row in seeds for s, seed in zip(settings, row, strict=True)
        ]
        return self.run(draw, tasks, **shared)

    def run(self, draw, tasks, **shared):
        """Call ``draw(**task, **shared)`` for each task, and gather the records that it yields."""
        results = Parallel(self._jobs, return_as="generator")(
            delayed(_records)(draw, task, shared) for task in tasks
        )
        bar = tqdm(results, desc=self.name, total=len(tasks), disable=self.quick, smoothing=0)
        records = pd.DataFrame([record for result in bar for record in result])
        records.to_csv(self.options.out / f"{self.name}.csv", index=False)
        # The numbers in a message vary, and would give each draw a row of its own.
        said = records.warning[records.warning != ""].str.replace(r"\d[\d,.]*", "N", regex=True)
        if len(said):
            self.table(f"Warnings, among {len(records):,} records", said.value_counts().to_frame())
        return records

    def say(self, text):
        print(text, end="\n\n", flush=True)
        self._text.append(text)

    def table(self, title, frame):
        frame = frame.reset_index()
        rows = [frame.columns, ["---"] * frame.shape[1], *frame.itertuples(index=False)]
        self.say(f"## {title}")
        self.say("\n".join(f"| {' | '.join(map(_cell, row))} |" for row in rows))

    def save(self, figure, suffix=""):
        legend = {}
        for axes in figure.axes:
            handles, labels = axes.get_legend_handles_labels()
            legend.update(zip(labels, handles, strict=True))
        if legend:
            figure.legend(legend.values(), legend, loc="outside upper center", ncols=4)
        figure.savefig(self.options.out / f"{self.name}{suffix}.png", dpi=150)

    def finish(self):
        self.say(f"Wall time: {time.perf_counter() - self._start:.0f} s, with --jobs {self._jobs}.")
        (self.options.out / f"{self.name}.md").write_text("\n\n".join(self._text) + "\n", "utf-8")


def _records(draw, task, shared):
    records = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for record in draw(**task, **shared):
                said = " ".join(dict.fromkeys(str(warning.message) for warning in caught))
                records.append({**task, **record, "warning": said})
                caught.clear()
        except Exception as error:
            error.add_note(f"In the draw {task}")
            raise
    return records


def _cell(value):
    if pd.isna(value):
        return ""
    return f"{round(value, 3):.10g}" if isinstance(value, float) else str(value)


def mean_and_error(values):
    """A table's cell: the mean, and its standard error if there is more than one value."""
    if not values.count():
        return ""
    return f"{values.mean():.3f}" + (f" ± {values.sem():.3f}" if values.count() > 1 else "")


def panels(rows, columns, **options):
    size = 0.7 + 2.1 * columns, 0.7 + 1.6 * rows
    figure = Figure(size, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def curves(axes, records, x, y, by, label="{}"):
    """The mean of `y` against `x` for each value of `by`, in a band of one standard error."""
    for name, group in records.groupby(by, sort=False):
        values = group.groupby(x)[y]
        mean, error = values.mean(), values.sem().fillna(0)
        (line,) = axes.plot(mean, label=label.format(name))
        band = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
        axes.fill_between(mean.index, mean - error, mean + error, **band)


def fit(G, n_blocks, design, seed, **options):
    """`fit_sbm` on one core, since the draws are what is spread over the processes."""
    return ms.fit_sbm(
        G, n_blocks, design, seed=seed, n_jobs=1, write=False, progress=False, **options
    )


def paper_model(topology, epsilon):
    """The proportions and the connectivity of one of the three topologies of section 4.2."""
    lo, hi = epsilon, 1 - epsilon
    if topology == "affiliation":
        return np.full(3, 1 / 3), np.where(np.eye(3), hi, lo)
    if topology == "bipartite":
        return np.full(4, 1 / 4), np.where(np.eye(4)[[1, 0, 3, 2]], hi, lo)
    star = [[hi, hi, 0, 0], [hi, 0, lo, 0], [0, lo, hi, hi], [0, 0, hi, 0]]
    return np.array([1, 2, 1, 2]) / 6, np.array(star)


def random_graph(chances, rng, **attributes):
    """A simulated igraph graph with an n×n matrix of edge probabilities, and node attributes."""
    upper = np.triu(rng.random(chances.shape) < chances, 1)
    G = ms.from_adjacency(upper | upper.T, library="igraph")
    for name, values in attributes.items():
        G.vs[name] = values.tolist()
    return G


def planted_graph(n, proportions, connectivity, rng):
    """A draw from a block model, whose nodes hold their true ``block``."""
    blocks = rng.choice(len(proportions), n, p=proportions)
    return random_graph(connectivity[np.ix_(blocks, blocks)], rng, block=blocks)


def matching(fitted, blocks):
    """For each true block, the fitted one that stands for it."""
    overlap = np.eye(fitted.n_blocks)[blocks].T @ fitted.membership
    return linear_sum_assignment(overlap, maximize=True)[1]


def recovery(G, fitted, connectivity):
    """The paper's two measures: the relative Frobenius error of π, and the ARI."""
    order = matching(fitted, G.vs["block"])
    error = np.linalg.norm(fitted.connectivity[np.ix_(order, order)] - connectivity)
    return {
        "error": error / np.linalg.norm(connectivity),
        "ARI": ms.adjusted_rand(G, fitted, "block"),
    }


def real_networks(paths):
    """The real networks that NetworkX ships and those in `paths`, as simple graphs."""
    networks = {
        "karate": nx.karate_club_graph(),
        "florentine": nx.florentine_families_graph(),
        "southern_women": nx.davis_southern_women_graph(),
        "les_miserables": nx.les_miserables_graph(),
    }
    for path in paths:
        networks[path.stem] = G = nx.Graph(ms.read_graph(path, directed=False))
        if ms.describe(G).n_missing:
            raise SystemExit(f"{path} has missing pairs, so the truth is not known.")
        G.remove_edges_from(
            [(u, v) for u, v, present in G.edges(data="present") if u == v or present is False]
        )
    return networks
