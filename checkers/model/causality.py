"""What the causal rule of `Walks` needs: who has reached whom, and with which unread kinds."""

from collections.abc import Iterable, Iterator

from ..core.checker import View
from ..core.loop import CALL
from ..core.run import Run, with_and
from ..log.records import NewTokens, Round

_READABLE_TOKENS = ("token", "edge", "path")
_NAMED = 8  # a caveat lists at most this many kinds

BLOCK_KINDS = {
    "convergecast": {"global": "up down"},
    "randomness": {"global": "random"},
    "butterfly": {"global": "route route-end result"},
    "multicast": {"global": "join join-end cast-in cast-in-end cast cast-end"},
    "multi_aggregation": {"global": "route route-end result"},
    "skeleton": {"local": "label", "tokens": "mark"},
    "clique": {"tokens": "member"},
    "pointer_jumping": {"global": "jump jump-back jump-link"},
    "ruling_set": {"local": "signal join", "tokens": "member"},
    "token_routing": {"global": "hash get"},
}
"""By the note of a call, the kinds whose contents that block's own checks examine."""


def deliveries(run: Run, record: Round) -> Iterator[tuple[int, Iterable[int]]]:
    """The sender and the receivers of everything that a round delivered."""
    batches = [batch for batch in record.batches if batch[3]]  # an empty one is no message
    for entries in (record.local, batches, record.global_, record.global_tokens):
        for entry in entries:
            sender, target = entry[0], entry[1]
            yield sender, (target,) if target else run.neighbours[sender]


class Causality(View):
    """`past[v]` is the bitset of the nodes that can have influenced v before this round."""

    def start(self) -> None:
        self.past = [1 << node for node in range(self.run.n + 1)]
        self.everyone = (1 << (self.run.n + 1)) - 2  # the bits 1..n
        self._open = set(self.run.nodes)  # those whose past can still grow

    def after_round(self, record: Round) -> None:
        if not self._open:
            return
        grown: dict[int, int] = {}  # kept apart, since a chain advances by one message a round
        for sender, receivers in deliveries(self.run, record):
            for receiver in self._open.intersection(receivers):
                grown[receiver] = grown.get(receiver, self.past[receiver]) | self.past[sender]
        for node, past in grown.items():
            self.past[node] = past
            if past == self.everyone:
                self._open.remove(node)


class UnreadKinds(View):
    """Collects all kinds but the messages `dist` and the tokens `token`, `edge` and `path`.

    Each is a pair of local, global or tokens, and its name. The kind of a batch does not matter,
    since a batch holds nothing but its tokens.
    """

    def start(self) -> None:
        self.seen: set[tuple[str, str]] = set()
        self.of_blocks: set[tuple[str, str]] = set()

    def on_tokens(self, record: NewTokens) -> None:
        self.seen.update(("tokens", kind) for kind, _ in record.new if kind not in _READABLE_TOKENS)

    def after_round(self, record: Round) -> None:
        for key, name in record.groups:
            if key in ("local", "global") and name != "dist":
                self.seen.add((key, name))
            elif key == "notes" and name.startswith(CALL):
                for channel, kinds in BLOCK_KINDS.get(name.removeprefix(CALL), {}).items():
                    self.of_blocks.update((channel, kind) for kind in kinds.split())

    def describe_own(self) -> str:
        """The user's own kinds, as in "your messages 'a' and 'b'"; empty if there are none."""
        own = self.seen - self.of_blocks
        messages = sorted({repr(kind) for key, kind in own if key != "tokens"})
        tokens = sorted(repr(kind) for key, kind in own if key == "tokens")
        parts = []
        for noun, kinds in (("messages", messages), ("tokens", tokens)):
            if len(kinds) > _NAMED:
                kinds[_NAMED:] = [f"{len(kinds) - _NAMED} more"]
            if kinds:
                parts.append(f"your {noun} {with_and(kinds)}")
        return " and ".join(parts)
