"""Checks that every edge and distance follows from the local search and the broadcasts heard."""

from itertools import compress
from math import inf

from ...blocks.skeleton.checks import SearchedTokens
from ...blocks.skeleton.search import Searches
from ...core.checker import View
from ...log.bitsets import members
from ...log.records import NewTokens, Token
from ...model.holdings import Holdings
from ...model.provenance import Provenance
from .clique import ARC_KINDS, Lengths, from_source, walk_of


class HeardWalks(View):
    """The walks to the source that a node can join from its search and the tokens that it holds."""

    def start(self) -> None:
        self._searches = self.view(Searches)
        self._holdings = self.view(Holdings)
        self._walk_tokens = 0  # a set of token numbers, as the bits of an integer
        self._heard = 0
        self._reached: Lengths = {self.run.source: 0}

    def on_tokens(self, record: NewTokens) -> None:
        for number, token in enumerate(record.new, record.first):
            if walk_of(token, self.run.n):
                self._walk_tokens |= 1 << number

    def best(self, node: int) -> float:
        """The least length over tokens to some member, and from there over the node's search."""
        heard = self._holdings.held[node] & self._walk_tokens
        if heard != self._heard:  # after a complete dissemination, all nodes share this result
            walks = (self.run.tokens[number][1][:3] for number in members(heard).tolist())
            self._heard, self._reached = heard, from_source(self.run, walks)
        best = self._reached.get(node, inf)
        if self._searches.is_over:
            search = self._searches.first
            marked = search.skeleton.marked
            if not search.fault:  # the reference's search reaches only the members within h hops
                marked = list(compress(marked, (search.skeleton.near[:, node] < inf).tolist()))
            for member in marked:
                far = self._reached.get(member, inf)
                if far < best:
                    best = min(best, far + search.learned(node, member))
        return best


class BroadcastTokens(SearchedTokens):
    """A node sends only tokens that it received or may create; only v creates a broadcast of v.

    The edge in a `path`, `probe` or `step` must follow from the node's search, and an estimate from
    that and the broadcasts that were delivered to it. A case is a token in a message.
    """

    def start(self) -> None:
        super().start()
        self._heard_walks = self.view(HeardWalks)

    def may_create(self, node: int, token: Token) -> bool:
        kind, words = token
        if words[:1] != (node,):
            return super().may_create(node, token)
        if kind in ("member", "coins"):
            return True
        if kind in ARC_KINDS:
            return super().may_create(node, ("path", words[:3]))
        is_estimate = kind == "path" and len(words) == 3 and words[1] == self.run.source
        follows = is_estimate and words[2] >= self._heard_walks.best(node)
        return follows or super().may_create(node, token)


class Derivation(Provenance):
    """Each output is a walk that the node can join from its search and the broadcasts it was sent.

    A case is a finite distance.
    """

    def start(self) -> None:
        super().start()
        self._heard_walks = self.view(HeardWalks)

    def known(self, node: int, end: int) -> float:
        return self._heard_walks.best(node) if end == self.run.source else inf
