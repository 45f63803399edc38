"""The calls of `route_tokens`, and their checks (docs/reference/protocols/variants-routing.md)."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import ceil

import numpy as np

from ..core.bounds import OVERFLOW_PER_ROUND, most
from ..core.checker import View
from ..core.graphs import Ints
from ..core.run import Run
from ..costs.blocks import barrier
from ..log.bitsets import bitset, lowest
from ..log.records import End, Message, Round
from .calls import Call, CallChecker, Transcript, aside, joint_calls
from .comparison import mismatch
from .convergecast import Broadcast, Broadcasts
from .dissemination.view import Disseminations
from .randomness import Hash, hash_prime
from .ruling_set import ClusterFlood, Clustering, Clusterings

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


def tokens_by(rows: Ints, column: int) -> dict[int, int]:
    """The tokens of some messages, as a bitset for each node in a column."""
    rows = rows[np.argsort(rows[:, column])]
    nodes, firsts = np.unique(rows[:, column], return_index=True)
    groups = np.split(rows[:, TOKEN], firsts[1:])
    return dict(zip(nodes.tolist(), map(bitset, groups), strict=False))


class RoutingChecker(CallChecker):
    """A check of each routing."""

    def start(self) -> None:
        self._routings = self.view(Routings)
        self._disseminations = aside(self.run, Disseminations) if self.run.built_in else None

    def calls(self) -> list[Routing]:
        """A built-in protocol's nodes agree on the labels only if its dissemination worked."""
        if self._disseminations and self.excused(self._disseminations.excuse()):
            return []
        return self._routings.all


class Delivery(RoutingChecker):
    """Every token that its receiver expects is delivered to it.

    The nodes note how many they have and expect, and as many labels must be put and asked for. A
    case is a token.
    """

    name = "routing-delivery"
    statement = "Variant, token routing: each token reaches its receiver"

    def on_end(self, end: End) -> None:
        run = self.run
        for each in filter(self.sound, self.calls()):
            puts, gets = by_label(each.table("put")), by_label(each.table("get"))
            put = np.bincount(puts[:, SENDER], minlength=run.n + 1)
            asked = np.bincount(gets[:, RECEIVER], minlength=run.n + 1)
            for node, (own, _) in each.claims.items():
                if put[node] < own:
                    self.blame(f"{run.name(node)} has {own} tokens, but {put[node]} are put", node)
            forgotten = [v for v, (_, expected) in each.claims.items() if asked[v] < expected]
            is_expected = np.isin(label_keys(puts), label_keys(gets))
            is_expected |= np.isin(puts[:, RECEIVER], forgotten)
            for token in puts[~is_expected, TOKEN][:1].tolist():
                self.cannot_tell(f"the receiver of {run.token(token)} does not expect it")
            self.count(int(is_expected.sum()))
            replied = tokens_by(each.table("reply"), TO)
            for node, bits in tokens_by(puts[is_expected], RECEIVER).items():
                if lost := bits & ~(replied.get(node, 0) | each.collect.known[node]):
                    self.blame(f"{run.name(node)} never gets {run.token(lowest(lost))}", node)


class Shares(RoutingChecker):
    """No member asks for more than twice its even share of its cluster's labels, rounded up.

    The same goes for what it puts, if the tokens are dealt. A case is a label.
    """

    name = "routing-shares"
    statement = "Variant, token routing: the members of a cluster share its labels evenly"

    def on_end(self, end: End) -> None:
        size = self.run.n + 1
        for each in filter(self.sound, self.calls()):
            ruler = each.ruler
            owners = {"get": RECEIVER, "put": SENDER} if each.deals else {"get": RECEIVER}
            for kind, owner in owners.items():
                rows = by_label(each.table(kind))
                labels = np.bincount(ruler[rows[:, owner]], minlength=size)[ruler]
                bound = 2 * -(-labels // np.bincount(ruler)[ruler])
                load = np.bincount(rows[:, FROM], minlength=size)
                node = int(np.where(load > 0, load - bound, -np.inf).argmax())
                if len(rows) and not self.within(load[node], bound[node], len(rows)):
                    text = f"sends {load[node]} labels as `{kind}`, over {bound[node]}"
                    self.blame(f"{self.run.name(node)} {text}", node)


class IntermediateLoad(RoutingChecker):
    """No node is sent more than ρ labels in a round, as under random targets (`receive-load`).

    More is unlucky if each went where the seed's hash says, and no node sent over σ. A case is a
    `put` or a `get`.
    """

    name = "routing-load"
    statement = "Variant, token routing: an intermediate is sent O(log n) labels a round"

    def on_end(self, end: End) -> None:
        run = self.run
        rho = most(run.n * run.sigma, 1 / run.n, run.n, OVERFLOW_PER_ROUND)
        for each in self.calls():
            for rows in (each.table("put"), each.table("get")):
                if not len(rows) or self.within(self._peak(rows, TO)[0], rho, len(rows)):
                    continue
                rows = np.unique(rows, axis=0)  # a duplicate is no further label
                load, round, node = self._peak(rows, TO)
                is_hashed = (rows[:, TO] == each.intermediates(rows)).all()
                is_luck = is_hashed and self._peak(rows, FROM)[0] <= run.sigma
                if load > rho:
                    text = f"is sent {load} labels in round {round}, but ρ is {rho}"
                    report = self.unlucky if is_luck else self.blame
                    report(f"{run.name(node)} {text}", node)

    def _peak(self, rows: Ints, column: int) -> tuple[int, int, int]:
        """(load, round, node) for the most messages in a round with one node in this column."""
        size = self.run.n + 1
        places, loads = np.unique(rows[:, ROUND] * size + rows[:, column], return_counts=True)
        return int(loads.max()), *divmod(int(places[loads.argmax()]), size)


class RoutingTranscript(RoutingChecker, Transcript):
    """Each label has one `put`, `get` and `reply`, between the prescribed nodes, in its round.

    The hash is the seed's, and the floods pass on exactly what is new. A case is a message.
    """

    name = "routing-transcript"
    statement = "Transcript: tokens are dealt in turn, and meet their `get` where the hash says"

    def on_end(self, end: End) -> None:
        found = [*filter(self.sound, self.calls())]
        for each in found:
            self.count(len(each.hashes) + sum(len(each.table(k)) for k in ("put", "get", "reply")))
            self._compare_hashes(each)
            self._compare_labels(each)
        self.report(each.fault for each in found)

    def _compare_hashes(self, each: Routing) -> None:
        tree = self.run.barrier_tree
        expected = [
            (each.start + position + tree.depths[v] - 1, (tree.parents[v], v, "hash", words))
            for position, words in enumerate(each.coefficients)
            for v in self.run.nodes[1:]
        ]
        if wrong := mismatch(each.hashes, expected):
            round, (node, *_) = min(wrong.extra + wrong.missing)
            text = "does not pass the seed's coefficients down the tree, once and at once"
            self.fail(f"{self.run.name(node)} {text}", node, round=round)

    def _compare_labels(self, each: Routing) -> None:
        run = self.run
        start = each.deal.rounds.stop
        if not each.aggregate:
            self.fail("the nodes do not aggregate their shares", round=start)
        puts = self._dealt(each, by_label(each.table("put")), SENDER, start, each.deals)
        asked = by_label(each.table("get"), RECEIVER, SENDER)
        gets = self._dealt(each, asked, RECEIVER, each.aggregate.round + 1, True)
        _, i, j = np.intersect1d(label_keys(gets), label_keys(puts), return_indices=True)
        replies = gets[i][:, [ROUND, TO, FROM, SENDER, RECEIVER, TOKEN]]
        replies[:, ROUND] += 1
        replies[:, TOKEN] = puts[j, TOKEN]
        for kind, rows in (("put", puts), ("get", gets), ("reply", replies)):
            self._compare(kind, each.table(kind), rows)
        own, expected, shares = (
            np.bincount(column, minlength=run.n + 1).tolist()
            for column in (puts[:, SENDER], gets[:, RECEIVER], gets[:, FROM])
        )
        for v in run.nodes:
            if each.claims.get(v, (0, 0)) != (own[v], expected[v]):
                text = f"has {own[v]} labels put and {expected[v]} asked for, but notes otherwise"
                self.fail(f"{run.name(v)} {text}", v, round=each.start)
            if each.aggregate.contributions.get(v) != (shares[v],):
                self.fail(f"{run.name(v)} does not aggregate its share", v, round=start)
        if each.aggregate.round >= puts[:, ROUND].max(initial=start) + barrier(run).bound:
            self.fail("the aggregation of the shares ends late", round=each.aggregate.round)
        for flood in (each.deal, each.collect):
            flood.pass_to(flood.rounds.stop)
        each.deal.check_start(tokens_by(puts, SENDER) if each.deals else {})
        each.collect.check_start(tokens_by(replies, TO))

    def _dealt(self, each: Routing, rows: Ints, owner: int, start: int, in_turn: bool) -> Ints:
        """The expected messages for sorted labels. A cluster's go to its members in turn."""
        group = each.ruler if in_turn else np.arange(self.run.n + 1)  # or each node keeps its own
        rows = rows[np.argsort(group[rows[:, owner]], kind="stable")]
        groups = group[rows[:, owner]]
        index_in_group = np.arange(len(groups)) - groups.searchsorted(groups)
        position, turn = np.divmod(index_in_group, np.bincount(group)[groups])
        members = np.argsort(group, kind="stable")  # all nodes, group by group
        rows[:, ROUND] = start + position // self.run.sigma
        rows[:, FROM] = members[group[members].searchsorted(groups) + turn]
        rows[:, TO] = each.intermediates(rows)
        return rows

    def _compare(self, kind: str, sent: Ints, expected: Ints) -> None:
        if len(sent) == len(expected) and np.array_equal(by_label(sent), by_label(expected)):
            return  # the usual case, without leaving numpy
        if wrong := mismatch([*map(tuple, sent.tolist())], [*map(tuple, expected.tolist())]):
            round, node, target, *label, _ = first = min(wrong.extra + wrong.missing)
            verb = "wrongly sends" if first in wrong.extra else "does not send"
            text = f"{verb} {self.run.name(target)} the `{kind}` of the label {label}"
            self.fail(f"{self.run.name(node)} {text}", node, round=round)


CHECKERS = (Delivery, Shares, IntermediateLoad, RoutingTranscript)
