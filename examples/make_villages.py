"""Write the three tables in villages/, a made-up study of advice in twelve villages.

People ask those who live near them, and more so the well known. Three in five are interviewed.
Income rises by 4 with each tie in the whole network, and by 0.5 with each year of age.
"""

from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(0)
ties, people, villages = [], [], []
for village in "ABCDEFGHIJKL":
    n = rng.integers(30, 50)
    homes, fame = rng.random((n, 2)), rng.gamma(3, 1 / 3, n)
    distance = np.linalg.norm(homes[:, None] - homes, axis=2)
    chance = rng.uniform(0.6, 1.6) * np.exp(-5 * distance) * fame * 30 / n
    asks = (rng.random((n, n)) < chance) & ~np.eye(n, dtype=bool)
    degree, age = np.sum(asks | asks.T, axis=1), rng.integers(18, 70, n)
    interviewed = rng.random(n) < 0.6

    ego, alter = np.nonzero(asks & interviewed[:, None])
    ties.append(pd.DataFrame({"village": village, "ego": ego + 1, "alter": alter + 1}))
    own = pd.DataFrame({"village": village, "id": np.arange(n) + 1, "age": age})
    own["income"] = np.round(50 + 4 * degree + 0.5 * age + rng.normal(0, 8, n)).astype(int)
    own["interviewed"] = np.where(interviewed, "yes", "no")
    people.append(own)
    villages.append({"village": village, "take_up": round(5 * degree.mean() + rng.normal(0, 3))})

folder = Path(__file__).with_name("villages")
folder.mkdir(exist_ok=True)
pd.concat(ties).to_csv(folder / "ties.csv", index=False)
pd.concat(people).to_csv(folder / "people.csv", index=False)
pd.DataFrame(villages).to_csv(folder / "villages.csv", index=False)
