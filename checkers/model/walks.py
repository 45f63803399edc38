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
from .causality import Causality, UnreadKinds
from .holdings import Holdings

_NO_WALK = (0, 0, 0)
_REMEMBERED_ENTRIES = 2**21


class Walks(View):
    """Decides whether a node can know of an a–b walk of some length, by one of two rules.

    The strict rule: a node holds its own edges, its `edge` and `path` tokens, and the `dist`
    messages that it received. Each is a walk, and the node may concatenate them. A suite whose
    own kinds carry distances adds those with `learn`, once it has checked them.

    The causal rule: a message of any other kind may encode anything that its sender knew, even by
    its timing. So once a user's protocol has used one, the strict rule would blame honest nodes.
    From then on a node may use all edges of the nodes from which a chain of messages reached it.
    That is much weaker: after one barrier it allows every true distance.
    """

    def start(self) -> None:
        if not self.run.built_in:  # A suite reads all its kinds, so it never needs the causal rule.
            self.causality = self.view(Causality)
            self.unread = self.view(UnreadKinds)
        self.causal = False
        self.untraced: set[str] = set()
        """What only the causal rule allowed, in the words of the caveat."""
        self._holdings = self.view(Holdings)
        self._truth = self.view(Truth)
        self._broadcast: defaultdict[int, dict[int, int]] = defaultdict(dict)
        """By far end and sender, the least `dist` that it sent to all its neighbours."""
        self._learned: defaultdict[int, dict[tuple[int, int], int]] = defaultdict(dict)
        """By node and (a, b), the shortest walk that `learn` gave it."""
        self._direct: defaultdict[int, dict[int, int]] = defaultdict(dict)
        """By target and node, the shortest way there by a learned walk, or an edge and one."""
        self._token_walks: list[tuple[int, ...]] = []
        self._token_table = np.empty((0, 3), dtype=np.float64)
        self._rows: dict[tuple[int, int, bool], Floats] = {}
        self._traced: dict[tuple[int, int], Floats] = {}

    def learn(self, node: int, a: int, b: int, length: int) -> None:
        """From now on, the node holds an a–b walk of this length."""
        if length < self._learned[node].get((a, b), inf):
            self._learned[node][a, b] = length
            self._rows.clear()
            to_a = 0 if a == node else self.run.own_edges[node].get(a)
            if to_a is not None and to_a + length < self._direct[b].get(node, inf):
                self._direct[b][node] = to_a + length

    def joins(self, node: int, a: int, b: int, length: int, strict: bool = False) -> bool:
        """Whether the node can join an a–b walk of this length or less.

        The last line is the definition. The cases before it are common, and save its search.
        """
        n = self.run.n
        if not (0 < a <= n and 0 < b <= n):
            return False
        if b == node:
            a, b = b, a
        if a == node:
            edges = self.run.own_edges[node]
            if b in edges and edges[b] <= length:
                return True
            if self.causal and not strict and self._reached_along_route(node, b, length):
                return True
            if length >= (0 if b == node else self._direct[b].get(node, inf)):
                return True
            heard = self._broadcast[b]
            for neighbour, weight in edges.items():
                if neighbour in heard and weight + heard[neighbour] <= length:
                    return True
        return bool(float(self.shortest(node, a, strict)[b]) <= length)

    def trace(self, what: str, node: int, a: int, b: int, length: int) -> None:
        """Add `what` to `untraced` if this walk, which was allowed, needs the causal rule."""
        if not self.causal or what in self.untraced:
            return
        # What a node holds only grows, so a search from an earlier round is often enough.
        earlier = self._traced.get((node, a))
        if earlier is not None and earlier.item(b) <= length:
            return
        if not self.joins(node, a, b, length, strict=True):
            self.untraced.add(what)
        elif (row := self._rows.get((node, a, False))) is not None:
            if len(self._traced) * self.run.n > _REMEMBERED_ENTRIES:
                self._traced.clear()
            self._traced[node, a] = row

    def shortest(self, node: int, start: int, strict: bool = False) -> Floats:
        """The lengths of the shortest walks that the node can join from `start`, by node id."""
        is_causal = self.causal and not strict
        key = node, start, is_causal
        if key not in self._rows:
            if len(self._rows) * self.run.n > _REMEMBERED_ENTRIES:
                self._rows.clear()
            if is_causal:
                self._rows[key] = self._causal_distances(node, start)
            else:
                self._rows[key] = distances_in(self.run.n, self._held_walks(node), start)
        return self._rows[key]

    def on_tokens(self, record: NewTokens) -> None:
        n = self.run.n
        for kind, words in record.new:
            is_walk = kind in ("edge", "path") and len(words) == 3
            in_range = is_walk and 0 < words[0] <= n and 0 < words[1] <= n and 0 <= words[2] < 2**62
            self._token_walks.append(words if in_range else _NO_WALK)
        self.causal = not self.run.built_in and bool(self.unread.seen)

    def after_round(self, record: Round) -> None:
        if self._rows:
            self._rows.clear()
        self.causal = not self.run.built_in and bool(self.unread.seen)
        if ("local", "dist") in record.groups or ("global", "dist") in record.groups:
            self._receive(record)

    def _receive(self, record: Round) -> None:
        n = self.run.n
        for sender, target, _, words in (*record.local_of("dist"), *record.global_of("dist")):
            end, length = words if len(words) == 2 else (0, 0)
            if not 0 < end <= n or length >> 62:
                continue  # The length is negative or huge, or no node is named. Provenance fails.
            if target:
                self.learn(target, sender, end, length)
            elif length < self._broadcast[end].get(sender, inf):
                self._broadcast[end][sender] = length  # once, and not for each neighbour

    def _reached_along_route(self, node: int, end: int, length: int) -> bool:
        """A shortcut: the node has heard from all nodes of one shortest path to the source."""
        if self.run.header.inputs.sources != [end]:
            return False
        route = self._routes[node]
        is_long_enough = length >= float(self._truth.distances(end)[node])
        return is_long_enough and route & self.causality.past[node] == route

    @cached_property
    def _routes(self) -> list[int]:
        """For each node, the bitset of the nodes on one shortest path from the source."""
        row = self._truth.distances(self.run.source)
        distance = row.tolist()
        routes = [0] * (self.run.n + 1)
        for v in np.argsort(row)[:-1].tolist():  # nearest first, and without the unused index 0
            edges = self.run.neighbours[v].items()
            before = next((u for u, weight in edges if distance[u] + weight == distance[v]), 0)
            routes[v] = routes[before] | 1 << v
        return routes

    def _causal_distances(self, node: int, start: int) -> Floats:
        """The distances over the edges that the nodes which reached `node` started with."""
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
            walks += [(u, end, sent[u]) for end, sent in self._broadcast.items() if u in sent]
        tokens = self._token_table.take(members(self._holdings.held[node]), axis=0)
        return np.concatenate((np.array(walks, np.float64).reshape(-1, 3), tokens))
