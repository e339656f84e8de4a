"""Write the two tables in survey/, a made-up survey of friendships in a school.

Each of 96 pupils names some of those who are near in class and in interests. About two in three
are interviewed.
"""

from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(0)
n = 96
names = np.array([f"P{k + 1:02}" for k in range(n)])
classes = np.repeat(list("ABCD"), n // 4)
interests = rng.random((n, 2))
distance = np.linalg.norm(interests[:, None] - interests, axis=2)
affinity = np.exp(-7 * distance) * np.where(classes[:, None] == classes, 4, 0.15)
outgoing = rng.gamma(8, 1 / 8, n)
named = (rng.random((n, n)) < affinity.clip(max=0.7) * outgoing[:, None]) & ~np.eye(n, dtype=bool)
interviewed = rng.random(n) < 2 / 3

folder = Path(__file__).with_name("survey")
ego, alter = np.nonzero(named & interviewed[:, None])
ties = pd.DataFrame({"ego": names[ego], "alter": names[alter]})
people = pd.DataFrame({"name": names, "class": classes})
people["interviewed"] = np.where(interviewed, "yes", "no")
ties.to_csv(folder / "ties.csv", index=False)
people.to_csv(folder / "people.csv", index=False)
print(f"A full survey would have found the density {np.sum(named | named.T) / n / (n - 1):.4f}.")
