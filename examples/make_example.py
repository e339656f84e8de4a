"""Write les_miserables.graphml, a simulated survey of a real network.

The network joins the characters of Victor Hugo's Les Misérables who appear together. It is from
D. E. Knuth, The Stanford GraphBase: A Platform for Combinatorial Computing (1993), as NetworkX
ships it. Each character is "interviewed" with probability 0.6.
"""

from pathlib import Path

import networkx as nx

import nx_misssbm as ms

G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
G.graph["source"] = (
    "D. E. Knuth, The Stanford GraphBase (1993), as shipped by NetworkX. The sampling is simulated."
)
ms.write_graph(G, Path(__file__).with_name("les_miserables.graphml"))
print(ms.describe(G))
