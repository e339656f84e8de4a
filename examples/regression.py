"""From a study's two tables to a regression table, in slopes.csv and slopes.png."""

from pathlib import Path

import nx_misssbm as ms

folder = Path(__file__).with_name("villages")
villages = ms.read_graphs(
    folder / "ties.csv", "village", nodes=folder / "people.csv", directed=False
)

result = ms.regress("income ~ degree + age", villages, n_draws=40, seed=0)
print(result.summary())
result.to_frame().to_csv("slopes.csv", index=False)
ms.plot_estimates(result).figure.savefig("slopes.png", dpi=150, bbox_inches="tight")
