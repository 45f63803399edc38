"""The broadcast congested clique (Definition 5.7) on some of the nodes, as in Lemma 5.9."""

from dataclasses import dataclass

from ..errors import ModelError
from ..node import Node, Program, must_be_run
from ..tokens import Token, TokenSet, memoised
from .convergecast import aggregate_and_broadcast
from .dissemination import spread

_ALARM = 2
"""The count that signals a missed broadcast. It cannot be real: a member has one token at most."""


class BrokenCliqueError(Exception):
    """A dissemination has missed a node. All nodes get this after the next round's counting."""

    def __str__(self) -> str:
        return "a node has missed a broadcast of the clique, so the clique cannot go on"


@dataclass(frozen=True)
class Clique:
    """One node's handle on the clique. Every node calls every round; only members broadcast."""

    node: Node
    members: tuple[int, ...]
    """In rising order."""
    source: int
    """The first member that is a source; 0 if none is."""
    formed: int = 0
    """The round in which its roll call was spread. The log tells cliques apart by that."""

    @must_be_run
    def round(self, message: Token | None = None, *, last: bool = False) -> Program[TokenSet]:
        """One round, which is one token dissemination: Õ(√|M|) rounds of the network.

        A member may pass one message ``(kind, *words)``. Every node gets them all, each as the
        token ``(kind, sender, *words)``, and all go on in the same round.

        With the chance `failure`/1000 a node misses one. All nodes then get a
        ``BrokenCliqueError``, unless this round is the ``last``: then each gets what it has heard.
        """
        if message is not None and self.node.id not in self.members:
            raise ModelError("only a member of the clique may broadcast; the others pass None")
        heard, _ = yield from _broadcast(self.node, message, self.formed, last)
        return heard


def form_clique(node: Node, member: bool) -> Program[Clique]:
    """The roll call: a first round, from which every node learns the members and the source."""
    node.step("roll call")
    answer = ("member", int(node.input.source)) if member else None
    heard, formed = yield from _broadcast(node, answer)
    return Clique(node, *_members_and_source(heard), formed)


def _broadcast(
    node: Node, message: Token | None, formed: int | None = None, last: bool = False
) -> Program[tuple[TokenSet, int]]:
    """One round: the tokens heard, and the clique's ``formed``. Without one, it is a roll call."""
    own: list[Token] = [] if message is None else [(message[0], node.id, *message[1:])]
    k, most = yield from aggregate_and_broadcast(node, ("sum", len(own)), ("max", len(own)))
    if most == _ALARM:
        raise BrokenCliqueError
    function = "form_clique" if formed is None else "round"
    formed = node.round if formed is None else formed
    with node.call("clique", function, formed):
        heard = yield from spread(node, own, k, most)
    if len(heard) < k and not last:
        # The nodes that heard everything now count the next round's tokens, and so get the signal.
        yield from aggregate_and_broadcast(node, ("sum", 0), ("max", _ALARM))
        raise BrokenCliqueError
    return heard, formed


@memoised
def _members_and_source(heard: TokenSet) -> tuple[tuple[int, ...], int]:
    answers = by_sender(heard)
    return tuple(answers), next((v for v, (is_source,) in answers.items() if is_source), 0)


@memoised
def by_sender(heard: TokenSet) -> dict[int, tuple[int, ...]]:
    """The words that each member broadcast in a round, without its id. Do not change the result."""
    return {sender: tuple(words) for sender, *words in (token[1:] for token in heard)}
