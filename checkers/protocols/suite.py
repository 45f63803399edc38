"""The description of a built-in protocol's checks, and the check of its kinds of message."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..blocks.rounds import Rounds
from ..core.checker import Checker
from ..core.run import Kinds
from ..costs.cost import Cost, Given
from ..log.records import NewTokens, Problem, Round


class Law(NamedTuple):
    """How a built-in protocol's rounds grow: variable^exponent · (log n)^logs."""

    source: str
    bound: str
    exponent: float
    logs: int | None
    """None where the paper states no power of the logarithm."""
    variable: str = "n"
    value: Callable[[Mapping[str, Any]], float] = lambda facts: facts["n"]
    """The variable, from the facts of a run."""
    parameters: tuple[str, ...] = ()
    """The parameters that the variable depends on."""
    variant: str | None = None
    """For a protocol of ours after a later paper: what it achieves, and whose idea it follows."""


@dataclass(frozen=True)
class Suite:
    """What the audit of a built-in protocol checks, besides the model.

    `checkers` includes the check of the problem, with the paper's stretch. One that has the name of
    a model check, such as a subclass of `Provenance`, takes its place. `vocabulary` gives the kinds
    allowed under each of the keys local, batches, global, global_tokens and tokens (the kinds of
    the tokens themselves); a missing key allows none.
    """

    problem: Problem | None
    vocabulary: Kinds
    checkers: Sequence[type[Checker]]
    law: Law

    @property
    def cost(self) -> Callable[[Given], Cost] | None:
        """The protocol's cost formula, which stands with its check of the rounds."""
        return next((each.cost for each in self.checkers if issubclass(each, Rounds)), None)


class Vocabulary(Checker):
    """A built-in protocol sends only the kinds that its page lists, each on its own channel.

    So no message can carry information past the checks that read those kinds. A case is a kind in
    a round, or a token.
    """

    name = "vocabulary"
    statement = "Transcript: the protocol sends only the kinds of message that it declares"
    kind = "transcript"

    def start(self) -> None:
        declared = self.run.vocabulary or {}
        self._allowed = {(key, kind) for key, kinds in declared.items() for kind in kinds}

    def on_tokens(self, record: NewTokens) -> None:
        self.cases += len(record.new)
        for kind, _ in record.new:
            if ("tokens", kind) not in self._allowed:
                self._refuse(f"{self.run.header.protocol} has no tokens of the kind {kind!r}")

    def on_round(self, record: Round) -> None:
        for group in record.groups:
            if group in self._allowed:
                self.cases += 1
            elif group[0] != "notes":
                sender = record.groups[group][0][0]
                self._refuse(
                    f"{self.run.name(sender)} sends the kind {group[1]!r}, which "
                    f"{self.run.header.protocol} does not have under {group[0]!r}",
                    sender,
                )

    def _refuse(self, text: str, *nodes: int) -> None:
        self.blame(text, *nodes)
        self.run.unknown_kind = self.violation
