"""Handing a table to the reader of its layout."""

from functools import partial

from ..._base.errors import InputError, warn
from ..._graphs.levels import near_twins
from ..options import Options
from ..reading import Reading
from ..roles import NODE_ROLES
from . import edge_list, ends, matrix, nominations
from .shape import read_ragged, read_table


def read(text: str, options: Options, has_node_table: bool) -> Reading:
    layout, roles = options.layout, options.roles
    if text.lstrip().startswith(("<?xml", "<graphml", "<gexf")):
        raise InputError("This is XML, not a table. Give it the extension .graphml or .gexf.")
    if layout == "nominations":
        table = read_ragged(text, partial(nominations.is_header, roles=roles))
        reading = nominations.read(table, options)
    elif roles.keys() & NODE_ROLES:
        raise InputError("A column of nodes is named, but no table. Pass nodes= (--nodes).")
    elif roles and layout in ("matrix", "bipartite"):
        raise InputError("A matrix has no columns to name. Leave out columns= (--column).")
    else:
        is_header = partial(ends.is_header, roles=roles)
        table = read_table(text, is_header)
        if layout is None and not roles:
            is_matrix = matrix.is_matrix(table, is_header(table.rows[0]), options.codes)
            layout = "matrix" if is_matrix else "edges"
        if layout == "matrix":
            reading = matrix.read_square(table, options)
        elif layout == "bipartite":
            reading = matrix.read_rectangle(table, options)
        else:
            reading = edge_list.read(table, options, has_node_table)
    reading.say(*table.account())
    if reading.layout in ("edges", "nominations") and (twins := near_twins(reading.columns.nodes)):
        first, second = twins
        warn(f"{first!r} and {second!r} were read as two nodes. If they are one, spell it alike.")
    return reading
