"""Speed and quality against missSBM, on the reference cases.

python -m tests.benchmarks.peer [--stored]
"""

import argparse
import runpy
from statistics import geometric_mean, median

import nx_misssbm as ms
from tests import cases
from tests.benchmarks import misssbm
from tests.benchmarks.measure import header, row, timed

SEEDS = range(5)
THOROUGH = 10


def our_fits(run, library, seeds, **options):
    """The seconds and the fit for each seed, on a graph that has not been fitted before."""
    G, sizes = cases.graph(run["case"], library), range(1, run["max_blocks"] + 1)
    return [timed(ms.fit_sbm, G.copy(), sizes, run["design"], seed=s, **options) for s in seeds]


def score_range(run, partitions):
    A = cases.matrix(run["case"])
    scores = [cases.score(A, labels, run["design"]) for labels in partitions]
    return min(scores), max(scores)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stored", action="store_true", help="do not run missSBM")
    live = not parser.parse_args().stored and misssbm.available()
    yardstick = runpy.run_path(str(cases.SHARED / "peer" / "yardstick.py"))["seconds"]
    if live:
        print("missSBM is timed in this run.")
    else:
        print("missSBM is NOT run: its stored times are scaled by a yardstick, taken at each case.")

    runs = [run for run in cases.peer()["runs"] if run.get("seconds")]
    ratios, quality = {"networkx": [], "igraph": []}, []
    header("Case", "Design", "missSBM, s", "NetworkX, s", "Ratio", "igraph, s", "Ratio")
    for run in runs:
        if live:
            seconds, partitions = misssbm.fit(
                cases.matrix(run["case"]), run["design"], run["max_blocks"]
            )
        else:
            scale = yardstick() / cases.peer()["yardstick_seconds"]
            seconds, partitions = run["seconds"] * scale, None
        our_fits(run, "igraph", [0])  # compiles
        cells = []
        for library, found in ratios.items():
            times, fits = zip(*our_fits(run, library, SEEDS), strict=True)
            cells += [f"{median(times):.2f}", f"{seconds / median(times):.0f}"]
            if not fits[0].directed:
                found.append(seconds / median(times))
        row(run["case"], run["design"], f"{seconds:.1f}", *cells)
        if run.get("best_score"):
            quality.append((run, partitions, fits, median(times)))
    means = [f"{geometric_mean(found):.0f}" for found in ratios.values()]
    row("Geometric mean, undirected", "", "", "", means[0], "", means[1])

    titles = "missSBM, stored", "missSBM, this run", "Default", f"effort={THOROUGH}", "Its time"
    header("Case", "Design", *titles)
    for run, partitions, fits, seconds in quality:
        times, thorough = zip(*our_fits(run, "igraph", SEEDS, effort=THOROUGH), strict=True)
        ranges = (score_range(run, [fit.labels for fit in found]) for found in (fits, thorough))
        row(
            run["case"],
            run["design"],
            f"{run['best_score']:.0f}",
            f"{score_range(run, partitions)[0]:.0f}" if live else "",
            *(f"{low:.0f} to {high:.0f}" for low, high in ranges),
            f"×{median(times) / seconds:.0f}",
        )


if __name__ == "__main__":
    main()
