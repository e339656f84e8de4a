"""Fit in NetworkX, write fitted.graphml, open it in igraph, and resume the fit there."""

from pathlib import Path

import nx_misssbm as ms

G = ms.read_graph(Path(__file__).with_name("les_miserables.graphml"))
fit = ms.fit_sbm(G, design="node", seed=0)
ms.write_graph(G, "fitted.graphml")

g = ms.read_graph("fitted.graphml", library="igraph")
print(ms.describe(g))
print("Valjean is in block", g.vs.find("Valjean")["sbm_block"])

resumed = ms.fit_sbm(g, design=g["sbm_design"], init="sbm_block")
print(f"ICL {fit.icl:.1f} when saved, and {resumed.icl:.1f} when resumed")
