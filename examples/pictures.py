"""Draw the README's picture: `python examples/pictures.py docs/images/overview.png`."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

import nx_misssbm as ms

G = ms.read_graph(Path(__file__).with_name("les_miserables.graphml"))
fit = ms.fit_sbm(G, seed=0)

figure, (network, observed, imputed) = plt.subplots(1, 3, figsize=(13, 4.3), layout="constrained")
figure.get_layout_engine().set(wspace=0.06)
ms.plot_network(fit, top_missing=10, names=12, ax=network).set_title("Network")
ms.plot_adjacency(fit, ax=observed).set_title("Observed")
ms.plot_adjacency(fit, imputed=True, ax=imputed).set_title("Imputed")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "overview.png", dpi=120, bbox_inches="tight")
