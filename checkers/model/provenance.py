"""Checks that what a node says follows from what it held ("Provenance" in the log format).

A right answer does not show that the protocol computed it: a program could read the whole graph
and send nothing. So each token and distance is checked when it is sent, against what its sender
held before that round. By induction over the rounds, all that a node holds then came from the
inputs by way of logged messages. `Walks` has the two rules for what a node can derive.
"""

from typing import NoReturn

import numpy as np

from ..core.checker import Check, Checker
from ..core.outputs import distance_pairs, distance_row
from ..core.run import with_and
from ..log.bitsets import members
from ..log.records import Output, Round, Token
from .causality import deliveries
from .holdings import Holdings
from .walks import Walks

_SENT = "the distances that they send"
_OUTPUT = "the distances that they output"
_RESERVED = " (the kind `dist` is reserved for the two words source and distance)"
_PASSED_ON = "the edges or input tokens that they pass on"


class TokenProvenance(Checker):
    """A node sends or outputs only tokens that it started with, received, or may create.

    It may create a `path` token if it can join such a walk from what it holds. Under the causal
    rule of `Walks`, a chain of messages from a first holder is enough.
    A case is a token in a message or an output.
    """

    name = "token-provenance"
    statement = "Model: a node sends and outputs only tokens that it held"
    kind = "model"
    follows_kinds = True

    def start(self) -> None:
        self.holdings = self.view(Holdings)
        self.walks = self.view(Walks)

    def may_create(self, node: int, token: Token) -> bool:
        """Whether a node may use a token that it never received. A suite adds its own kinds."""
        kind, words = token
        if kind == "path":
            return len(words) == 3 and self.walks.joins(node, *words)
        if kind not in ("token", "edge"):
            return not self.run.built_in  # a kind without a fixed meaning claims nothing
        if not self.walks.causal:
            return False  # under the strict rule, an input or an edge must arrive as a token
        past = self.walks.causality.past[node]
        return any(past >> holder & 1 for holder in self.holdings.first_holders(token))

    def on_round(self, record: Round) -> None:
        for sender, _, _, bits in record.batches:
            self._check(sender, bits, "sends")
        self.cases += len(record.global_tokens)
        for sender, number in self.holdings.unheld:
            self._check_creation(sender, number, "sends")

    def on_output(self, output: Output) -> None:
        if output.tokens:
            self._check(output.node, output.tokens, "outputs")

    def _check(self, node: int, bits: int, verb: str) -> None:
        self.cases += bits.bit_count()
        held = self.holdings.held
        if bits & held.bits[node] == bits:  # the usual case, which needs no merge in `held[node]`
            return
        if unheld := bits ^ (bits & held[node]):
            for number in members(unheld).tolist():
                self._check_creation(node, number, verb)

    def _check_creation(self, node: int, number: int, verb: str) -> None:
        kind, words = token = self.run.tokens[number]
        if not self.may_create(node, token):
            self.fail(
                f"{self.run.name(node)} {verb} {self.run.token(number)}, "
                "which it neither held nor could derive",
                node,
            )
        if kind == "path" and self.walks.causal:
            self.walks.trace(_SENT if verb == "sends" else _OUTPUT, node, *words)
        elif kind in ("token", "edge"):
            self.walks.untraced.add(_PASSED_ON)


class Provenance(Checker):
    """Each distance that a node sends as `dist` or outputs is a walk that it can join.

    It may use its own edges and what was delivered to it, and cannot know a source other than
    itself before it has received anything. So a program that runs Dijkstra on the side fails. See
    `Walks` for the weaker rule once a user's protocol sends other kinds. A case is a finite
    distance.
    """

    name = "provenance"
    statement = "Model: each distance follows from the node's edges and the messages it received"
    kind = "model"
    follows_kinds = True

    def start(self) -> None:
        self.walks = self.view(Walks)
        has_sources = self.run.problem in ("sssp", "multi-source")
        self._unreached = set(self.run.nodes if has_sources else ())

    def known(self, node: int, end: int) -> float:
        """The shortest walk to `end` that a suite knows the node to hold, besides `walks`."""
        return np.inf

    def follows(self, node: int, end: int, length: int) -> bool:
        """Whether the node has a walk to `end` of this length or less."""
        return self.known(node, end) <= length or self.walks.joins(node, node, end, length)

    def informed(self, node: int, source: int) -> bool:
        """Whether a message can have told the node that another node is a source.

        Without this, a neighbour of the source could output the weight of their edge in round 1.
        """
        if self.walks.causal:
            return bool(self.walks.causality.past[node] >> source & 1)
        return node not in self._unreached

    def best(self, node: int, end: int) -> float:
        """For witnesses: the least length that would have followed."""
        return min(self.known(node, end), float(self.walks.shortest(node, node)[end]))

    def on_round(self, record: Round) -> None:
        for sender, _, _, words in (*record.local_of("dist"), *record.global_of("dist")):
            self.cases += 1
            if len(words) != 2:
                text = f"sends a `dist` without two words{_RESERVED}"
                self.fail(f"{self.run.name(sender)} {text}", sender)
            if not self.follows(sender, words[0], words[1]):
                self.refuse(sender, "sends", *words)
            if self.walks.causal:
                self.walks.trace(_SENT, sender, sender, *words)
        if self._unreached:
            for _, receivers in deliveries(self.run, record):
                self._unreached.difference_update(receivers)

    def on_output(self, output: Output) -> None:
        node = output.node
        walks = self.walks
        if self.run.problem == "apsp":
            row = distance_row(self.run, output)
            self.count(int(np.isfinite(row).sum()))
            too_short = np.flatnonzero(row < walks.shortest(node, node)).tolist()
            if too_short:
                self.refuse(node, "outputs", too_short[0], row[too_short[0]])
            is_open = walks.causal and _OUTPUT not in walks.untraced
            if is_open and (row < walks.shortest(node, node, strict=True)).any():
                walks.untraced.add(_OUTPUT)
        elif self.run.problem in ("sssp", "multi-source", "spanner"):
            for end, length in distance_pairs(self.run, output):
                if length < np.inf:
                    self.cases += 1
                    if not self.follows(node, end, int(length)):
                        self.refuse(node, "outputs", end, length)
                    walks.trace(_OUTPUT, node, node, end, int(length))
                    if self.run.problem != "spanner":
                        self._check_informed(node, end)

    def refuse(self, node: int, verb: str, end: int, length: float) -> NoReturn:
        """Fail on a distance that does not follow."""
        run = self.run
        best = self.best(node, end) if end in run.nodes else None
        hint = _RESERVED if verb == "sends" and not run.built_in else ""
        self.fail(
            f"{run.name(node)} {verb} the distance {run.length(length)} to {run.name(end)}, "
            f"but what it holds gives only {run.length(best)}{hint}",
            node,
            end,
        )

    def _check_informed(self, node: int, source: int) -> None:
        if node != source and not self.informed(node, source):
            self.fail(
                f"{self.run.name(node)} outputs a distance to {self.run.name(source)}, "
                "but no message can have told it that this is a source",
                node,
                source,
            )

    def result(self) -> Check:
        if not self.run.built_in and self.walks.causal:
            self.statement = (
                "Model: each distance follows from the nodes whose messages reached it (causality)"
            )
            self._add_caveats()
        return super().result()

    def _add_caveats(self) -> None:
        """Say what the causal rule left unchecked.

        A block's checks examine its own messages, so these need no caveat. But no check follows a
        value into a block and out again, which matters if the strict rule did not suffice.
        """
        unread = self.walks.unread
        if own := unread.describe_own():
            self.run.accept(f"not checked: what {own} contain")
        if self.walks.untraced and unread.seen & unread.of_blocks:
            self.run.accept(
                f"not checked: how the nodes obtained {with_and(sorted(self.walks.untraced))}, "
                "since these do not follow from 'dist' messages and 'edge', 'path' and 'token' "
                "tokens alone, and the audit traces nothing else through a block"
            )
