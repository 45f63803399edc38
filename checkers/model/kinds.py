"""The kinds of message that provenance cannot read, and whether they are a block's or a user's."""

from ..core.checker import View
from ..core.loop import CALL
from ..core.run import with_and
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
