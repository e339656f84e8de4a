"""Where an attempt starts from."""

from math import ceil

import numpy as np

from .._base.types import Ints
from .._inference.loop import Solution, begin, climb
from .._inference.model import Model
from .attempts import FEW, LIGHT, Attempt, Problem, stage_of
from .communities import improved
from .louvain import largest, louvain, symmetric_graph
from .moves import memberships, merge, overlaid, split, tidied
from .spectral import Embedding, cluster, embed

#: The doubt in a first partition, and in the pieces of a good one, which stand more of it.
_DOUBT, _DOUBT_IN_PIECES = 0.2, 0.4
#: The most times that nodes settle and blocks merge, in one start whose number of blocks is open.
_DESCENTS = 3


def spectral(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    vectors = _embedding(problem, model, attempt.rng).vectors
    labels = cluster(vectors, attempt.n_blocks or min(vectors.shape), attempt.rng)
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)


def assortative(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """From the positive eigenvalues first. In a sparse graph, negative noise can outrank them."""
    assert attempt.n_blocks is not None
    vectors, positive = _embedding(problem, model, attempt.rng)
    labels = cluster(
        vectors[:, np.argsort(~positive, kind="stable")], attempt.n_blocks, attempt.rng
    )
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)


def _embedding(problem: Problem, model: Model, rng: np.random.Generator) -> Embedding:
    """The search has none if it did not foresee that this model would need starts of its own."""
    dimension, n_threads = min(problem.largest, FEW), problem.schedule.n_threads
    return problem.embedding or embed(model.observation, model.mask, dimension, rng, n_threads)


def at_random(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    assert attempt.n_blocks is not None
    labels = attempt.rng.permutation(model.observation.n_nodes) % ceil(
        attempt.n_blocks / model.n_sides
    )
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)


def coarse(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """From the communities of modularity."""
    return _by_modularity(problem, model, attempt, attempt.rng.uniform(1, 2))


def fine(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """From smaller communities than modularity's."""
    return _by_modularity(problem, model, attempt, _fine_resolution(model))


def communities(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """From a search of its own, which leaves the iterations little to do."""
    graph = symmetric_graph(model.observation)
    labels = louvain(graph, _fine_resolution(model), graph.shape[0], attempt.rng)
    labels = improved(model, graph, labels, attempt.rng)
    del graph  # the memberships need its room
    labels = tidied(model, largest(labels, problem.room // model.n_sides))
    Q = int(labels.max()) + 1
    if attempt.n_blocks not in (None, Q) or problem.largest < Q or model.n_sides > 1:
        return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)
    return begin(model, memberships(model, labels, Q), 0.0, problem.schedule.n_threads)


def _fine_resolution(model: Model) -> float:
    """Modularity's own resolution falls as the edges grow."""
    return max(3, model.observation.totals[0] ** 0.5 / 20)


def _by_modularity(problem: Problem, model: Model, attempt: Attempt, resolution: float) -> Solution:
    # The edges cannot pay for many more rates than this.
    edges, most = model.observation.totals[0], 2
    while most < 4 * edges**0.5 and model.law.n_rates(np.zeros(most, int)) < edges / 5:
        most = ceil(1.1 * most)
    most = min(max(most, 2 * (attempt.n_blocks or 0)), problem.room // model.n_sides)
    labels = louvain(symmetric_graph(model.observation), resolution, most, attempt.rng)
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)


def as_given(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    assert attempt.labels is not None
    assert attempt.n_blocks is not None
    held = memberships(model, attempt.labels, attempt.n_blocks)
    return begin(model, held, 2e-3, problem.schedule.n_threads)


def merged(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """From a partition with more blocks, by the merges that lose least."""
    assert attempt.labels is not None
    return _resized(problem, model, attempt.labels, attempt.n_blocks, attempt.rng, settle=False)


def recombined(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """Split some of the blocks, let the nodes settle, and merge again.

    The counts then rate all the splits at once, and pieces of different blocks can join.
    """
    return _recombined(problem, model, attempt, attempt.rng.uniform(0.2, 0.8))


def all_split(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """As `recombined`, with every block split, so that the one that needs it is not passed over."""
    return _recombined(problem, model, attempt, 1.0)


def _recombined(problem: Problem, model: Model, attempt: Attempt, share: float) -> Solution:
    assert attempt.labels is not None
    labels = tidied(model, attempt.labels)
    Q = int(labels.max()) + 1
    labels = split(model, labels, min(ceil(share * Q), max(problem.room - Q, 0)), attempt.rng)
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng, doubt=_DOUBT_IN_PIECES)


def crossed(problem: Problem, model: Model, attempt: Attempt) -> Solution:
    """Cut the blocks where another optimum does, let the nodes settle, and merge again.

    Each of the two may hold distinctions that no cut in two would find, and the merges keep the
    better ones.
    """
    assert attempt.labels is not None
    assert attempt.others is not None
    labels = tidied(model, attempt.labels)
    Q = int(labels.max()) + 1
    labels = overlaid(labels, attempt.others, min(Q, max(problem.room - Q, 0)))
    return _resized(problem, model, labels, attempt.n_blocks, attempt.rng)


def _resized(
    problem: Problem,
    model: Model,
    labels: Ints,
    target: int | None,
    rng: np.random.Generator,
    settle: bool = True,
    doubt: float = _DOUBT,
) -> Solution:
    """A start with `target` blocks, or as many as ICL wants, from a partition with any number."""
    labels, schedule = tidied(model, labels), problem.schedule
    for _ in range(2 * (target or 0)):
        if target is None or (lacking := target - 1 - labels.max()) <= 0:
            break
        labels = split(model, labels, lacking, rng)
    Q = max(int(labels.max()) + 1, target or 0)
    solution = begin(model, memberships(model, labels, Q), doubt, schedule.n_threads)
    # Where an iteration is cheap, pieces get longer to prove their worth.
    n_iter = stage_of(model) * (2 if target is None and model.work < LIGHT else 1) - 1
    for _ in range(0 if target == Q else 1 if target else _DESCENTS):
        if settle:
            solution = climb(model, solution, schedule._replace(max_iter=n_iter))
        held = merge(model, solution, target, rng)
        if held.n_blocks > problem.largest:
            held = merge(model, solution, problem.largest, rng)
        before = solution.tally.n_blocks
        if held.n_blocks < before:
            solution = begin(model, held, 0.0, schedule.n_threads)
        if held.n_blocks > 0.8 * before:
            break
    return solution
