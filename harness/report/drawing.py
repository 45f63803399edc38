"""The static picture of the graph, and the nodes' positions, on which the script draws the rest."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from hybridsp.checkers.core.graphs import network
from hybridsp.checkers.core.run import Run

from .layout import place

MAX_EDGES = 30_000
_MARGIN = 320


class Drawing:
    """All nodes, and as many edges as there is room for."""

    width, height = 7600, 4300
    """In whole units, of about a tenth of a pixel."""

    def __init__(self, run: Run) -> None:
        edges = _ranked(run)
        shape = edges[: max(MAX_EDGES, 4 * run.n)]
        points = place(run.n, shape, self.width - 2 * _MARGIN, self.height - 2 * _MARGIN) + _MARGIN
        self.points: list[list[int]] = np.rint(points).astype(int).tolist()
        self.edges = sorted(edges[:MAX_EDGES])
        ends = [(self.points[i], self.points[j]) for i, j in self.edges]
        self.outline = "".join(f"M{x} {y}l{a - x} {b - y}" for (x, y), (a, b) in ends)
        lengths = [math.dist(*pair) for pair in ends] or [math.inf]
        self.radius = int(np.clip(min(0.25 * np.median(lengths), 900 / math.sqrt(run.n)), 4, 90))

    def dots(self, shades: Sequence[str]) -> dict[str, str]:
        """For each shade, an SVG path with a dot at each of its nodes."""
        dots: dict[str, list[str]] = defaultdict(list)
        for shade, (x, y) in zip(shades, self.points, strict=True):
            dots[shade].append(f"M{x} {y}h0")
        return {shade: "".join(own) for shade, own in dots.items()}


def _ranked(run: Run) -> list[tuple[int, int]]:
    """The edges between the nodes 0..n−1: a spanning tree, and then the lightest first."""
    edges = run.header.graph.edges
    parent = breadth_first_order(network(run.n, edges), 1)[1].tolist()
    ranked = sorted((parent[u] != v and parent[v] != u, w, u - 1, v - 1) for u, v, w in edges)
    return [edge[2:] for edge in ranked]
