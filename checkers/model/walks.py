"""Which walks each node can join from what it holds ("Provenance" in the log format)."""

from collections import defaultdict
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from ..core.checker import View
from ..core.graphs import Floats, distances_in
from ..core.truth import Truth
from ..log.bitsets import members
from ..log.records import NewTokens, Round
from .causality import Causality
from .holdings import Holdings

_KNOWN_TOKENS = ("token", "edge", "path")
_NO_WALK = (0, 0, 0)
_REMEMBERED_ENTRIES = 2**21


class Walks(View):
    """A node holds its own edges, its `edge` and `path` tokens and the `dist` messages it received.

    A suite whose own kinds carry distances adds them with `learn`, once it has checked them. If a
    protocol that is not built in uses kinds of its own, `causal` turns true, and from then on a
    node is credited with all edges of the nodes from which a chain of messages reached it.
    """

    def start(self) -> None:
        self.causal = False
        self.causality = None if self.run.built_in else self.view(Causality)
        self._holdings = self.view(Holdings)
        self._truth = self.view(Truth)
        # Far end → node → least length: what it told all its neighbours, and what it can show.
        self._told: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._shown: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._learned: defaultdict[int, dict[tuple[int, int], int]] = defaultdict(dict)
        self._token_walks: list[tuple[int, ...]] = []
        self._token_table = np.empty((0, 3), dtype=np.float64)
        self._rows: dict[tuple[int, int], Floats] = {}

    def learn(self, node: int, a: int, b: int, length: int) -> None:
        """From now on, the node holds an a–b walk of this length."""
        if length < self._learned[node].get((a, b), inf):
            self._learned[node][a, b] = length
            self._rows.clear()
            first = 0 if a == node else self.run.own_edges[node].get(a)
            if first is not None and first + length < self._shown[b].get(node, inf):
                self._shown[b][node] = first + length

    def joins(self, node: int, a: int, b: int, length: int) -> bool:
        """Whether the node can join an a–b walk of this length or less."""
        n = self.run.n
        if not (0 < a <= n and 0 < b <= n):
            return False
        if b == node:
            a, b = b, a
        if a == node:
            edges, told = self.run.own_edges[node], self._told[b]
            if b in edges and edges[b] <= length:
                return True
            if self.causal and self._reached_along_route(node, b, length):
                return True
            if length >= (0 if b == node else self._shown[b].get(node, inf)):
                return True
            for neighbour, weight in edges.items():
                if neighbour in told and weight + told[neighbour] <= length:
                    return True
        return bool(float(self.shortest(node, a)[b]) <= length)

    def shortest(self, node: int, start: int) -> Floats:
        """The lengths of the shortest walks that the node can join from `start`, by node id."""
        if (node, start) not in self._rows:
            if len(self._rows) * self.run.n > _REMEMBERED_ENTRIES:
                self._rows.clear()
            self._rows[node, start] = self._search(node, start)
        return self._rows[node, start]

    def on_tokens(self, record: NewTokens) -> None:
        n = self.run.n
        for kind, words in record.new:
            is_walk = kind in ("edge", "path") and len(words) == 3
            in_range = is_walk and 0 < words[0] <= n and 0 < words[1] <= n and 0 <= words[2] < 2**62
            self._token_walks.append(words if in_range else _NO_WALK)
            self.causal |= self.causality is not None and kind not in _KNOWN_TOKENS

    def after_round(self, record: Round) -> None:
        if self._rows:
            self._rows.clear()
        if self.causality is not None:
            self.causal |= any(
                key in ("local", "global") and kind != "dist" for key, kind in record.groups
            )
        if ("local", "dist") in record.groups or ("global", "dist") in record.groups:
            self._receive(record)

    def _receive(self, record: Round) -> None:
        n, told = self.run.n, self._told
        for sender, target, _, words in (*record.local_of("dist"), *record.global_of("dist")):
            end, length = words if len(words) == 2 else (0, 0)
            if not 0 < end <= n or length >> 62:
                continue  # no walk (a negative length shifts to −1); the provenance check says so
            if target:
                self.learn(target, sender, end, length)
            elif sender not in (least := told[end]) or length < least[sender]:
                least[sender] = length

    def _reached_along_route(self, node: int, end: int, length: int) -> bool:
        """Spares a search per node: all nodes of one shortest path to the source reached it."""
        if self.causality is None or self.run.header.inputs.sources != [end]:
            return False
        route = self._routes[node]
        is_long_enough = length >= float(self._truth.distances(end)[node])
        return is_long_enough and route & self.causality.past[node] == route

    @cached_property
    def _routes(self) -> list[int]:
        """For each node, the bitset of the nodes on one shortest path from the source."""
        row = self._truth.distances(self.run.source)
        distance, routes = row.tolist(), [0] * (self.run.n + 1)
        for v in np.argsort(row)[:-1].tolist():
            edges = self.run.neighbours[v].items()
            before = next((u for u, weight in edges if distance[u] + weight == distance[v]), 0)
            routes[v] = routes[before] | 1 << v
        return routes

    def _search(self, node: int, start: int) -> Floats:
        if not self.causal or self.causality is None:
            return distances_in(self.run.n, self._held_walks(node), start)
        past = self.causality.past[node]
        if past == self.causality.everyone:
            return self._truth.distances(start)
        reached = np.zeros(self.run.n + 1, dtype=np.bool_)
        reached[members(past)] = True
        edges = self._truth.edges
        known = reached[edges[:, 0]] | reached[edges[:, 1]]
        if self.run.header.inputs.oriented is not None:
            own = self.run.own_edges
            known = reached[[u if v in own[u] else v for u, v, _ in self.run.header.graph.edges]]
        return distances_in(self.run.n, edges[known], start)

    def _held_walks(self, node: int) -> NDArray[np.float64]:
        if fresh := self._token_walks[len(self._token_table) :]:
            self._token_table = np.concatenate((self._token_table, np.array(fresh, np.float64)))
        walks = [(node, end, weight) for end, weight in self.run.own_edges[node].items()]
        walks += [(a, b, length) for (a, b), length in self._learned[node].items()]
        for u in self.run.neighbours[node]:
            walks += [(u, end, told[u]) for end, told in self._told.items() if u in told]
        tokens = self._token_table[members(self._holdings.held[node])]
        return np.concatenate((np.array(walks, np.float64).reshape(-1, 3), tokens))
