"""The static picture of the graph, on which the script draws the rest. It is always the same."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, shortest_path
from scipy.spatial.distance import cdist

from hybridsp.checkers.core.graphs import network
from hybridsp.checkers.core.run import Run

Points = NDArray[np.float64]

MAX_EDGES = 30_000
_MARGIN = 320
_ITERATIONS = 120
_SETTLED = 5e-5  # the share of the drawing's size that a node may still move in an iteration
_ALL_PAIRS_UP_TO = 1024  # nodes; a larger graph is placed by its distances to some pivots
_PIVOTS = 48
_PIVOT_ITERATIONS = 30
_STRIP = 8  # a drawing that is this many times longer than high is folded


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


def place(n: int, edges: Sequence[tuple[int, int]], width: float, height: float) -> Points:
    """Positions for the nodes 0..n−1 of a connected graph, centred in a box.

    Distances on the page follow hop distances, and a long thin graph winds through the box.
    """
    box = np.array([width, height])
    if n == 1:
        return np.array([box / 2])
    ends = np.array(edges, dtype=np.int32)
    matrix = csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(n, n))
    if n <= _ALL_PAIRS_UP_TO:
        points = _upright(_least_stress(shortest_path(matrix, directed=False, unweighted=True)))
    else:
        points = _upright(_by_pivots(matrix, ends))
    length, thickness = np.ptp(points, axis=0)
    if length > _STRIP * (thickness + 2):
        foldings = (_folded(points, rows) for rows in range(1, 33 + math.isqrt(n) // 2))
        points = max(foldings, key=lambda folded: _zoom(folded, box))
    middle = (points.max(axis=0) + points.min(axis=0)) / 2
    placed: Points = (points - middle) * _zoom(points, box) + box / 2
    return placed


def _zoom(points: Points, box: Points) -> float:
    return float((box / np.maximum(np.ptp(points, axis=0), 2)).min())


def _least_stress(hops: Points) -> Points:
    """Stress majorization (SMACOF) with weights 1/hops², from classical scaling."""
    n = len(hops)
    squares = hops**2
    gram = (squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares) / 2
    values, vectors = eigh(gram)
    points: Points = vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))
    points += np.random.default_rng(0).normal(0, 1e-3, (n, 2))  # separates symmetric nodes
    closeness = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
    weights = closeness**2
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / n)
    for _ in range(_ITERATIONS):
        pull = closeness / np.maximum(cdist(points, points), 1e-9)
        before = points
        points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
        if np.abs(points - before).max() < _SETTLED * np.ptp(points):
            break
    return points


def _by_pivots(matrix: "csr_array[np.float64]", ends: NDArray[np.int32]) -> Points:
    """Classical scaling on far-apart pivots, then less stress towards them and along the edges."""
    n = matrix.shape[0]
    pivots = [0]
    hops = np.empty((n, _PIVOTS))
    nearest = np.full(n, np.inf)
    for k in range(_PIVOTS):
        hops[:, k] = shortest_path(matrix, directed=False, unweighted=True, indices=pivots[k])
        nearest = np.minimum(nearest, hops[:, k])
        pivots.append(int(nearest.argmax()))
    pivots.pop()
    squares = hops**2
    gram = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares
    values, vectors = eigh(gram.T @ gram)
    flat = gram @ vectors[:, -2:] / np.maximum(values[-2:], 1e-9) ** 0.25
    z = flat @ (1, 1j)  # each point as a complex number
    z *= hops.sum() / max(np.abs(z[:, None] - z[pivots]).sum(), 1e-9)
    z += np.random.default_rng(0).normal(0, 0.05, (n, 2)) @ (1, 1j)
    region = np.bincount(hops.argmin(axis=1), minlength=_PIVOTS)
    weights = np.minimum(region, hops**2 / 4) / np.maximum(squares, 1)
    u, v = np.concatenate((ends, ends[:, ::-1])).T
    total = weights.sum(axis=1) + np.bincount(u, minlength=n)
    for _ in range(_PIVOT_ITERATIONS):
        away = z[:, None] - z[pivots]
        apart = z[u] - z[v]
        wanted = (weights * (z[pivots] + away * (hops / (np.abs(away) + 1e-9)))).sum(axis=1)
        np.add.at(wanted, u, z[v] + apart / (np.abs(apart) + 1e-9))
        z = (z + 3 * wanted / total) / 4
    is_leaf = np.bincount(u, minlength=n)[v] == 1
    for hub in np.flatnonzero(np.bincount(u[is_leaf]) > 2):  # no pivot tells its leaves apart
        leaves = v[is_leaf & (u == hub)]
        z[leaves] = z[hub] + np.exp(2j * np.pi * np.arange(len(leaves)) / len(leaves))
    return np.column_stack((z.real, z.imag))


def _upright(points: Points) -> Points:
    """Turned to the smallest bounding box, lying flat, with node 0 towards the top left."""
    turns = np.exp(1j * np.radians(np.arange(0, 90, 0.05)))
    z = points[:, 0] + 1j * points[:, 1]
    turned = turns[:, None] * z[:: math.ceil(len(z) / _ALL_PAIRS_UP_TO)]
    best = z * turns[(np.ptp(turned.real, axis=1) * np.ptp(turned.imag, axis=1)).argmin()]
    flat = np.column_stack(sorted((best.real, best.imag), key=np.ptp, reverse=True))
    flat -= (flat.max(axis=0) + flat.min(axis=0)) / 2
    upright: Points = flat * np.where(flat[0] > 0, -1, 1)
    return upright


def _folded(points: Points, rows: int) -> Points:
    """A flat strip bent into rows that are joined by half circles."""
    length, thickness = np.ptp(points, axis=0)
    radius = 1.25 + 0.9 * thickness
    straight = (length - (rows - 1) * math.pi * radius) / rows
    if straight <= 0:
        return points
    row, along = np.divmod(points[:, 0] - points[:, 0].min(), straight + math.pi * radius)
    forward = np.where(row % 2, -1, 1)
    angle = np.maximum(along - straight, 0) / radius
    arm = radius - forward * points[:, 1]
    x = forward * (np.minimum(along, straight) - straight / 2 + arm * np.sin(angle))
    return np.column_stack((x, (2 * row + 1) * radius - arm * np.cos(angle)))
