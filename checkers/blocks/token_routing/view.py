"""What each token routing of a log did, read from its messages in whichever rounds they came."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import ceil

import numpy as np

from ...core.checker import View
from ...core.graphs import Ints
from ...core.run import Run
from ...log.records import End, Message, Round
from ..calls import Call, joint_calls
from ..convergecast import Broadcast, Broadcasts
from ..randomness import Hash, hash_prime
from ..ruling_set import ClusterFlood, Clustering, Clusterings

ROUND, FROM, TO, SENDER, RECEIVER, TOKEN = range(6)
"""The columns of a table of messages. The label is (SENDER, RECEIVER); a `get` has the token −1."""


def label_keys(rows: Ints, first: int = SENDER, second: int = RECEIVER) -> Ints:
    """One number for the label of each row, which sorts like these two columns."""
    return rows[:, first] * 2**31 + rows[:, second]


def by_label(rows: Ints, first: int = SENDER, second: int = RECEIVER) -> Ints:
    """One row for each label, in the order of these two columns."""
    return rows[np.unique(label_keys(rows, first, second), return_index=True)[1]]


class Routing(Call):
    """One call of `route_tokens`."""

    def __init__(self, run: Run, start: int, clustering: Clustering, deals: bool) -> None:
        super().__init__(run)
        self.start = start
        self.clustering = clustering
        self.deals = deals
        self.prime = hash_prime(run.n)
        self.claims: dict[int, tuple[int, ...]] = {}
        """How many tokens a node says that it has, and expects."""
        self.hashes: list[tuple[int, Message]] = []
        self.aggregate: Broadcast | None = None
        self.deal = ClusterFlood(self, clustering, "deal")
        self.collect = ClusterFlood(self, clustering, "collect")
        hashed = start + run.log_n + run.barrier_tree.height - 1  # when all nodes have the hash
        self.deal.rounds = range(hashed, hashed + (2 * clustering.radius if deals else 0))
        self._tables = {kind: [np.empty((0, 6), np.intp)] for kind in ("put", "get", "reply")}

    def table(self, kind: str) -> Ints:
        """All that was sent as `put`, `get` or `reply` so far."""
        if len(parts := self._tables[kind]) > 1:
            parts[:] = [np.concatenate(parts)]
        return parts[0]

    @cached_property
    def ruler(self) -> Ints:
        """The ruler of each node."""
        return np.array([self.clustering.ruler.get(v, v) for v in range(self.run.n + 1)])

    @cached_property
    def coefficients(self) -> Sequence[tuple[int, ...]]:
        """The words of the L `hash` messages, recomputed from the seed."""
        halves = [
            [int(u * 2**32) for u in self.run.draws(1, 8, "hash", self.start, position)]
            for position in range(self.run.log_n)
        ]
        return [tuple((h[i] * 2**32 + h[i + 1]) % self.prime for i in (0, 2, 4, 6)) for h in halves]

    def intermediates(self, rows: Ints) -> Ints:
        """Where the seed's hash puts the labels of these messages."""
        n = self.run.n
        point = (rows[:, SENDER] - 1) * n + rows[:, RECEIVER] - 1
        point = point.astype(object) if self.prime >= 2**31 else point  # int64 would overflow
        shared = Hash(tuple(chain(*self.coefficients)), self.prime)
        return np.asarray(shared(point) % n + 1, np.intp)

    def follow(self, record: Round) -> None:
        """Take a round's messages. The tables include those that were dropped."""
        round = record.round
        tokens = self.run.tokens
        if not self.aggregate or round < self.collect.rounds.stop:
            self.watch(record)
        self.claims.update((node, values) for node, _, values in record.notes_of("labels"))
        self.hashes += [(round, message) for message in record.global_of("hash")]
        self.deal.follow(round, record.batches_of("deal"))
        self.collect.follow(round, record.batches_of("collect"))
        sent = record.sent()
        for kind, parts in self._tables.items():
            if kind == "get":
                rows = [(round, u, v, *words, -1) for u, v, k, words in sent.global_ if k == kind]
            else:
                own = (parcel for parcel in sent.global_tokens if parcel[2] == kind)
                rows = [(round, u, v, *tokens[t][1][:2], t) for u, v, _, t in own]
            if rows:
                parts.append(np.array(rows, np.intp).reshape(len(rows), 6))
                labels = parts[-1][:, SENDER:TOKEN]
                if labels.min() < 1 or labels.max() > self.run.n:
                    raise ValueError(f"the label of a `{kind}` is no pair of nodes")


class Routings(View):
    """`all` lists the calls so far. Each gets the messages of its kinds until the next begins."""

    def start(self) -> None:
        self.all: list[Routing] = []
        self._broadcasts = self.view(Broadcasts)
        self._clusterings = self.view(Clusterings)

    def on_round(self, record: Round) -> None:
        for label, deals in joint_calls(self, record, "token_routing", "route_tokens"):
            clusterings = [each for each in self._clusterings.all if each.start == label]
            if not (clusterings and clusterings[0].aggregate):
                self.depart("tokens are routed in clusters that the log does not show")
            self.all.append(Routing(self.run, record.round, clusterings[0], bool(deals)))
        if not self.all:
            return
        each = self.all[-1]
        each.follow(record)
        done = self._broadcasts.finished_in(record)
        if done and done.operations == ("max",) and not each.aggregate:
            each.aggregate = done
            fetched = record.round + 2 + ceil(done.result[0] / self.run.sigma)
            each.collect.rounds = range(fetched, fetched + 2 * each.clustering.radius)

    def on_end(self, end: End) -> None:
        for each in self.all:
            if not each.aggregate or end.round < each.collect.rounds.stop:
                each.end_with(end)
