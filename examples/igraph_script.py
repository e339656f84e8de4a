"""Mark a survey in an igraph graph, fit it, and get the blocks as a VertexClustering."""

import random

import igraph as ig

import nx_misssbm as ms

random.seed(0)  # igraph draws from Python's generator
rates = [[0.5, 0.05, 0.05], [0.05, 0.5, 0.05], [0.05, 0.05, 0.5]]
g = ig.Graph.Preference(120, [1, 1, 1], rates, attribute="group")

# Half are interviewed. The ties among the others stay unknown.
g.vs["observed"] = [random.random() < 0.5 for _ in g.vs]
g.delete_edges(g.es.select(_within=g.vs.select(observed=False)))

fit = ms.fit_sbm(g, design="node", seed=0)
print(fit.summary())
print("Vertex 0:", g.vs[0].attributes())

clustering = fit.vertex_clustering(g)
print("Sizes:", clustering.sizes())
print(f"Agreement with the true groups: {ms.adjusted_rand(g, fit, 'group'):.2f}")
