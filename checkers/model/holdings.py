"""Who holds which tokens."""

from array import array
from operator import itemgetter

from ..core.checker import View
from ..log.bitsets import bitset
from ..log.records import NewTokens, Round, Token, Words

_LOOSE = 64  # `has` scans a list of up to this many tokens, and merges a longer one
_LOOSE_IN_ALL = 2**22  # after this many deliveries all lists are merged, to bound the memory
_SENDER_AND_TOKEN = itemgetter(0, 3)


class Held:
    """`held[v]` is the bitset of v's tokens.

    To set one bit copies the whole bitset. So single tokens wait in the list `loose[v]`, and are
    merged into `bits[v]` when it is read.
    """

    def __init__(self, n: int) -> None:
        self.bits = [0] * (n + 1)
        self.loose = [array("i") for _ in self.bits]

    def __getitem__(self, node: int) -> int:
        if loose := self.loose[node]:
            self.bits[node] |= bitset(loose)
            del loose[:]
        return self.bits[node]

    def has(self, node: int, number: int) -> bool:
        """Whether the node holds one token."""
        if self.bits[node] >> number & 1:
            return True
        loose = self.loose[node]
        return bool(self[node] >> number & 1) if len(loose) > _LOOSE else number in loose


class Holdings(View):
    """`held[v]` is the bitset of the tokens that v started with, or sent or received earlier.

    A node starts with its input tokens and the `edge` tokens of its own edges, from the moment that
    the log defines them. `inputs` gives the first holders of each input token by its words, and
    `edge_tokens` the number of each true edge (u, v), u < v, that is defined.
    """

    reads = ("batches", "global_tokens")

    def start(self) -> None:
        self.held = Held(self.run.n)
        self._added = 0
        self.last_delivery = 0
        self.unheld: list[tuple[int, int]] = []
        """Each sender and token in the round's `global_tokens` that the sender does not hold."""
        self.edge_tokens: dict[tuple[int, int], int] = {}
        self.inputs: dict[Words, list[int]] = {}
        for entry in self.run.header.inputs.tokens:
            self.inputs.setdefault(entry[1:], []).append(entry[0])

    def first_holders(self, token: Token) -> list[int]:
        """The nodes that start with a token; none unless it is an input or a true edge."""
        run, (kind, words) = self.run, token
        if kind == "edge" and len(words) == 3:
            u, v, weight = words
            if 1 <= u < v <= run.n and run.neighbours[u].get(v) == weight:
                return [a for a, b in ((u, v), (v, u)) if b in run.own_edges[a]]
        return self.inputs.get(words, []) if kind == "token" else []

    def on_tokens(self, record: NewTokens) -> None:
        for number, token in enumerate(record.new, record.first):
            for node in self.first_holders(token):
                self.held.loose[node].append(number)
                if token[0] == "edge":
                    self.edge_tokens[token[1][0], token[1][1]] = number

    def on_round(self, record: Round) -> None:
        sent = dict.fromkeys(map(_SENDER_AND_TOKEN, record.global_tokens))
        self.unheld = [pair for pair in sent if not self.held.has(*pair)]

    def after_round(self, record: Round) -> None:
        """A sender now holds what it sent, too. Provenance has checked that it may create it."""
        self.last_delivery = record.round
        held = self.held.bits
        loose = self.held.loose
        for sender, target, _, bits in record.batches:
            held[sender] |= bits
            for node in (target,) if target else self.run.neighbours[sender]:
                held[node] |= bits
        for _, target, _, number in record.global_tokens:
            loose[target].append(number)
        while self.unheld:
            sender, number = self.unheld.pop()
            loose[sender].append(number)
        self._added += len(record.global_tokens)
        if self._added > _LOOSE_IN_ALL:
            held[:] = [self.held[node] for node in range(len(held))]
            self._added = 0
