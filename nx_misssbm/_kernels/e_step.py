"""The variational E-step. `field.Field` has its equation."""

from typing import NamedTuple

import numpy as np

from .._base.threads import run_chunks
from .._base.types import EDGE, Floats, Ints
from .arrays import Index, Matrix, Nodes, Vector
from .field import Field, Plan, tables_of
from .jit import inner, kernel, small_kernel
from .lanes import LANES, load, padded_rows, store
from .masks import IDLE, Mask
from .memberships import LOG_MEAN, N_GAMMA, RELATIVE, SHAPE, Memberships
from .nodes import (
    COUNT,
    RATE,
    clipped_step,
    digamma,
    draw_block,
    hidden_counts,
    integrate_theta,
    keep,
    keep_masses,
    rescale,
    softmax,
)
from .rows import (
    SHORT,
    add_node,
    add_product,
    add_slots,
    clear_row,
    copy_row,
    mean_over_node,
    prefetch_nodes,
    sum_nodes,
    weigh_nodes,
)

#: EM's step in a θ falls short by the share of its shape that is hidden. Up to this it will do.
_CREEPING = 0.1


class _Terms(NamedTuple):
    """A `Field` as padded tables. One that does not apply has no rows."""

    plan: Plan
    tables: Matrix
    #: The rows of each of the `tables`, or `SHORT`.
    height: int
    #: log α for the nodes of each side, and then each channel's totals by group.
    prior: Matrix
    #: The rows of `log_node` and of `missed` go by each node's `kind`.
    kind: Nodes
    log_node: Matrix
    missed: Matrix
    #: θ's prior.
    a: Vector
    b: Matrix
    has_slopes: bool
    is_accelerated: bool
    scale: Matrix
    #: For a Gibbs sweep, a uniform number for each node.
    draws: Vector


def e_step(
    mask: Mask,
    old: Memberships,
    totals: Floats,
    field: Field,
    step: float,
    gibbs: tuple[Floats, Floats] | None = None,
) -> Memberships:
    """Move every node the share `step` of the way to its best memberships.

    `totals` has, for each channel, the two groups' sums by block. A graph of one chunk is updated
    node after node, which cannot lower the bound. In a larger one every node sees its neighbours'
    `old` memberships, so that the chunks are independent.

    `gibbs` has the blocks' proportions, and a uniform number for each node. With it, each node in
    turn draws a block from its new memberships, and is put wholly in that one in `old`.
    """
    Q, node, rates = old.n_blocks, field.node, field.rates
    prior = np.empty((2 + len(totals), old.width))
    proportions, draws = gibbs or (totals[0] + totals[1], np.empty(0))
    _fill_prior(prior, proportions, totals, old.side)
    if gibbs:
        mask = mask._replace(chunks=np.array([[0, len(draws)]]))
    a: Floats = np.empty(0)
    b, acceleration = _padded(None, Q), rates and rates.acceleration
    if rates:
        a, b = rates.a, padded_rows(old.n_ends, Q) + 1
        b[:, :Q] = rates.b
        prior[:2] += a @ np.log(b)
    terms = _Terms(
        *tables_of(mask, field, Q),
        prior,
        node.kind if node else mask.group,
        _padded(node and node.table, Q),
        _padded(rates and rates.exposure, Q),
        a,
        b,
        field.slopes is not None,
        acceleration is not None,
        _padded(acceleration and acceleration.scale, Q),
        draws,
    )
    new = Memberships.blank(len(mask.group), old.side, old.n_ends)
    run_chunks(_update_nodes, len(mask.chunks), mask, terms, step, old, new)
    return new


def _padded(table: Floats | None, Q: int) -> Floats:
    if table is None:
        return np.empty((0, LANES))
    padded = padded_rows(table.size // Q, Q)
    padded[:, :Q] = table.reshape(-1, Q)
    return padded


@small_kernel
def _fill_prior(prior: Matrix, proportions: Vector, totals: Matrix, side: Index) -> None:
    """log α for the nodes of each side, and then `totals`, padded."""
    for q in range(prior.shape[1]):
        prior[0, q] = prior[1, q] = -1e300
        if q < len(side):
            prior[side[q], q] = np.log(max(proportions[q], 1e-300))
        for row in range(len(totals)):
            prior[2 + row, q] = totals[row, q] if q < len(side) else 0.0


@kernel
def _update_nodes(
    chunk: int, mask: Mask, terms: _Terms, step: float, old: Memberships, new: Memberships
) -> None:
    (indptr, indices, weights), _, layers, group, side, _, chunks, longest, _ = mask
    (lists, defaults, of_edges), tables, Q, prior, kind, log_node, missed, a, b = terms[:9]
    old_block, old_values, old_gamma, _ = old
    new_block, new_values, new_gamma, _ = new
    n, width, n_layers = len(group), prior.shape[1], len(layers)
    n_channels, n_lists = len(old_values) // n, n_layers * len(of_edges)
    block, values, gamma = old_block, old_values, old_gamma
    if len(chunks) == 1 and not len(terms.draws):
        block, values, gamma = new_block, new_values, new_gamma
        for i in range(len(values)):
            copy_row(values, i, old_values, i)
        for i in range(len(block)):
            for slot in range(1 + old_block[i, 0]):
                block[i, slot] = old_block[i, slot]
        for i in range(n):
            for c in range(gamma.shape[1]):
                gamma[i, c] = old_gamma[i, c]

    # What the unlisted pairs add is linear in the groups' totals. With many blocks it is kept in
    # `base`, and a node changes that by its own few slots.
    base, totals = np.zeros((2 * n_channels, width)), prior[2:].copy()
    is_kept = len(block) > 0 and Q != SHORT
    for r in range(len(defaults) * is_kept):
        to, of = 2 * defaults[r, 3] + defaults[r, 0], 2 * defaults[r, 2] + defaults[r, 1]
        add_product(base, to, totals, of, tables, defaults[r, 4], Q)
    out, others = np.empty((n_channels, width)), np.empty((1, width))
    buffer, pull = np.zeros((3, len(a) and longest + LANES)), np.empty((1, width))
    log_rate = np.empty((len(a), width))
    shapes = np.empty((len(a), 2))
    counts = buffer[COUNT]

    for i in range(chunks[chunk, 0], chunks[chunk, 1]):
        if side[i] == IDLE:
            continue
        prefetch_nodes(block, values, indptr, indices, i, n_lists)
        # The pairs that are not listed, and then those that are.
        if is_kept and len(chunks) == 1:
            _count_in(base, -1.0, block, values, group, i, defaults, tables, Q)
        for channel in range(n_channels):
            copy_row(out, channel, base, 2 * channel + group[i])
            if not is_kept:
                add_node(totals, 2 * channel + group[i], -1.0, block, values, channel * n, i)
        for r in range(len(defaults)):
            channel, table = defaults[r, 2], defaults[r, 4]
            if defaults[r, 0] == group[i] and not is_kept:
                add_product(
                    out, defaults[r, 3], totals, 2 * channel + defaults[r, 1], tables, table, Q
                )
            elif defaults[r, 0] == group[i] == defaults[r, 1] and len(chunks) > 1:
                add_slots(
                    out, defaults[r, 3], -1.0, block, values, channel * n, i, tables, table * Q
                )
        for r in range(len(lists)):
            start, stop = indptr[i * n_lists + lists[r, 0]], indptr[i * n_lists + lists[r, 0] + 1]
            if start < stop:
                sum_nodes(others, block, values, lists[r, 1] * n, indices, start, stop)
                add_product(out, lists[r, 2], others, 0, tables, lists[r, 3], Q)

        if terms.has_slopes:
            for k in range(n_lists):
                start, stop = indptr[i * n_lists + k], indptr[i * n_lists + k + 1]
                if start < stop and layers[k % n_layers, 0] == EDGE:
                    weigh_nodes(others, block, values, indices, start, stop, weights, start)
                    add_product(out, 0, others, 0, tables, of_edges[k // n_layers, 1], Q)

        # With degree correction: the edges' hidden counts, and θ integrated out.
        for end in range(len(a)):
            shape, hidden, table = a[end], 0.0, of_edges[end, 0]
            own, other = N_GAMMA * end + LOG_MEAN, N_GAMMA * (len(a) - 1 - end) + LOG_MEAN
            for k in range(n_layers):
                at = i * n_lists + end * n_layers + k
                start, stop = indptr[at], indptr[at + 1]
                if start == stop or layers[k, 0] != EDGE:
                    continue
                clear_row(others, 0)
                clear_row(pull, 0)
                add_node(others, 0, 1.0, block, values, 0, i)
                # To each block of a partner, this node adds as one at the other end does.
                add_product(pull, 0, others, 0, tables, of_edges[len(a) - 1 - end, 0], Q)
                partners = indices[start:stop]
                hidden_counts(buffer, gamma[i, own], pull, block, values, gamma, other, partners)
                weigh_nodes(others, block, values, indices, start, stop, counts, 0)
                add_product(out, 0, others, 0, tables, table, Q)
                for p in range(stop - start):
                    shape += counts[p]
                    hidden += counts[p] * (1 + buffer[RATE, p] - counts[p])  # Var m
            shapes[end, 0], shapes[end, 1] = shape, hidden
            row = end * (len(missed) // len(a)) + kind[i]
            before = gamma[i, N_GAMMA * end + SHAPE]
            before *= np.exp(gamma[i, own] - digamma(before)) if len(missed) else 0.0
            integrate_theta(out, end, shape, before, b, missed, row, log_rate)

        # The new τ, and then the new θ.
        for c in range(0, width, LANES):
            own_terms = load(prior, side[i], c)
            if len(log_node):
                own_terms += load(log_node, kind[i], c)
            store(out, 0, c, load(out, 0, c) + own_terms)
        softmax(out, step, 7.0 if len(block) else 40.0)
        if step < 1:
            add_node(out, 0, 1 - step, block, values, 0, i)
        keep(out, new_block, new_values, i)

        for end in range(len(a)):
            shape = shapes[end, 0]
            hidden = shapes[end, 1]
            column = N_GAMMA * end
            copy_row(pull, 0, log_rate, end)
            mean_log_rate = mean_over_node(pull, new_block, new_values, i)
            if terms.is_accelerated and hidden > _CREEPING * shape:
                moved = digamma(shape) - mean_log_rate - gamma[i, column + LOG_MEAN]
                shape *= np.exp(clipped_step(moved * hidden / (shape - hidden)))
            keep_masses(out, 1 + end, shape, new_block, new_values, (1 + end) * n, i)
            copy_row(pull, 0, b, end)
            relative = mean_over_node(pull, new_block, new_values, i) / a[end]
            new_gamma[i, column + LOG_MEAN] = digamma(shape) - mean_log_rate
            new_gamma[i, column + SHAPE] = shape
            new_gamma[i, column + RELATIVE] = relative * shape * np.exp(-mean_log_rate)
        if len(terms.draws):
            draw_block(old, new, i, terms.draws[i])
        if is_kept and len(chunks) == 1:
            _count_in(base, 1.0, block, values, group, i, defaults, tables, Q)
        for channel in range(0 if is_kept else n_channels):
            add_node(totals, 2 * channel + group[i], 1.0, block, values, channel * n, i)
    rescale(new_block, new_values, new_gamma, terms.scale, chunks[chunk, 0], chunks[chunk, 1])


@inner
def _count_in(
    base: Floats,
    sign: float,
    block: Ints,
    values: Floats,
    group: Ints,
    i: int,
    defaults: Ints,
    tables: Floats,
    Q: int,
) -> None:
    """Add what node i gives to the others by its unlisted pairs."""
    for r in range(len(defaults)):
        if defaults[r, 1] == group[i]:
            to, top = 2 * defaults[r, 3] + defaults[r, 0], defaults[r, 2] * len(group)
            add_slots(base, to, sign, block, values, top, i, tables, defaults[r, 4] * Q)
