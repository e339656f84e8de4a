"""What each part of a file costs in memory, so that one too large is refused before it is built."""

from .._base.limits import BYTES_AN_EDGE, require_memory

# Text takes about this many times its size once it is parsed into Python objects.
_GROWTH = 10
_BYTES_A_CELL = 40


def require_room(size: int) -> None:
    require_memory(_GROWTH * size, f"Reading {size / 1e6:,.0f} MB of text", "Use a smaller file")


def require_cells(n: int) -> None:
    require_memory(_BYTES_A_CELL * n, f"A table of {n:,} cells", "List only the ties")


def require_items(n: int, request: str, remedy: str = "Use a smaller file") -> None:
    """`request` names `n` nodes or pairs, with ``{}`` for their number."""
    require_memory(BYTES_AN_EDGE * n, request.format(f"{n:,}"), remedy)


def require_lines(text: str) -> None:
    require_items(text.count("\n"), "A file of {} lines")
