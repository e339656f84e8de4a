"""Mark a survey in a NetworkX graph, fit it, and predict the ties that it could not see."""

import random

import networkx as nx

import nx_misssbm as ms

network = nx.planted_partition_graph(3, 40, 0.5, 0.05, seed=0)
interviewed = set(random.Random(0).sample(list(network), 60))

# The survey knows of everyone, but only of the ties that a respondent has.
G = nx.Graph()
G.add_nodes_from((node, {"observed": node in interviewed}) for node in network)
G.add_edges_from(network.edges(interviewed))

fit = ms.fit_sbm(G, design="node", seed=0)
print(fit.summary())
print("Node 0:", G.nodes[0])

unseen = network.number_of_edges() - G.number_of_edges()
expected = sum(p for u, v, p in fit.predict())
print(f"The survey missed {unseen} ties, and the fit expects {expected:.0f}.")
