"""The limits on graph input. docs/reference/graphs.md states them."""

from hybridsp.reference.errors import InputError

MAX_NODES = 1_000_000
MAX_EDGES = 2_000_000
MAX_BYTES = 256 * 2**20
"""The size of a file after decompression."""
MAX_COLUMNS = 1000
MAX_MATRIX = 5000
"""Rows of a dense adjacency matrix."""
MAX_NESTING = 64
MAX_PLACES = 6
"""Decimal places of --round-weights and --min-weight, and of weights with float noise."""
MAX_SCALE_PLACES = 18
"""The scale is a 64-bit integer."""
MAX_DISTANCE = 2**44
"""The limit on n × the largest scaled weight, so that sums of distances are exact in a double."""


def check_size(nodes: int = 0, edges: int = 0) -> None:
    """Refuse a graph over the limits. Call it on declared sizes, before building anything."""
    if nodes > MAX_NODES:
        raise InputError(f"{nodes:,} nodes are over the limit of {MAX_NODES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"{edges:,} edges are over the limit of {MAX_EDGES:,}")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"the nesting is deeper than the limit of {MAX_NESTING} levels")
