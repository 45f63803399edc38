"""The static picture of the graph, and the nodes' positions, on which the script draws the rest."""

import math
from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element

import numpy as np

from hybridsp.checkers.core.run import Run

from .layout import place
from .markup import svg, tag
from .trace import Trace

MAX_EDGES = 30_000
_MARGIN = 320
WIDTH, HEIGHT = 7600, 4300
"""In whole units, of about a tenth of a pixel."""


class Drawing:
    """All nodes, and as many edges as there is room for."""

    def __init__(self, run: Run) -> None:
        edges = _ranked(run)
        shape = edges[: max(MAX_EDGES, 4 * run.n)]
        points = place(run.n, shape, WIDTH - 2 * _MARGIN, HEIGHT - 2 * _MARGIN) + _MARGIN
        self.points: list[list[int]] = np.rint(points).astype(int).tolist()
        self.edges = sorted(edges[:MAX_EDGES])
        lengths = [math.dist(self.points[i], self.points[j]) for i, j in self.edges] or [math.inf]
        self.radius = int(np.clip(min(0.25 * np.median(lengths), 900 / math.sqrt(run.n)), 4, 90))

    def picture(self, trace: Trace, shades: Sequence[str]) -> Element:
        outline = "".join(
            f"M{x} {y}l{a - x} {b - y}"
            for (x, y), (a, b) in ((self.points[i], self.points[j]) for i, j in self.edges)
        )
        dots: dict[str, list[str]] = defaultdict(list)
        for shade, (x, y) in zip(shades, self.points, strict=True):
            dots[shade].append(f"M{x} {y}h0")
        ringed = (
            ("source", trace.run.header.inputs.sources[:100]),
            ("witness", trace.foci[0].nodes if trace.foci else ()),
        )
        still = [
            *(
                tag("path", d="".join(own), class_=f"dots c{shade}", stroke_width=2 * self.radius)
                for shade, own in dots.items()
            ),
            *(
                tag("circle", cx=x, cy=y, r=self.radius + 50, class_=f"ring {kind}")
                for kind, nodes in ringed
                for x, y in (self.points[v - 1] for v in nodes)
            ),
        ]
        picture = svg(
            WIDTH,
            HEIGHT,
            f"The graph: {len(self.points):,} nodes",
            tag("path", d=outline, class_="edges"),
            tag("g", *still, id="scene"),
        )
        picture.attrib |= {"id": "picture", "tabindex": "0"}
        return picture


def _ranked(run: Run) -> list[tuple[int, int]]:
    """The edges between the nodes 0..n−1: a spanning tree, and then the lightest first."""
    reached = [1]
    parent = {1: 1}
    for u in reached:
        for v in run.neighbours[u]:
            if v not in parent:
                parent[v] = u
                reached.append(v)
    edges = run.header.graph.edges
    ranked = sorted((parent[u] != v and parent[v] != u, w, u - 1, v - 1) for u, v, w in edges)
    return [edge[2:] for edge in ranked]
