"""Fact 5.8: the blocks' checks of the skeleton, which in `bcc-sssp` also has the source."""

from collections.abc import Collection

from ...blocks import clique
from ...blocks.dissemination.dissemination import Dissemination
from ...blocks.skeleton import checks
from ...blocks.skeleton.search import Searches


class Marking(checks.Marking):
    __doc__ = checks.Marking.__doc__
    statement = "Fact 5.8: the source is marked, and others with probability 1/x: |M| is Õ(n/x)"
    covers = ("Fact 5.8",)


class LocalSearch(checks.LocalSearch):
    __doc__ = checks.LocalSearch.__doc__
    statement = "Fact 5.8: the local search gives every node d_h to the marked nodes"
    covers = ("Fact 5.8", "Fact 4.1", "Lemma B.2", "Lemma B.3")


class RollCall(clique.RollCall):
    """Exactly the marked nodes answer the roll call, and the source says that it is.

    A case is a member.
    """

    statement = "Fact 5.8: the clique is formed by the marked nodes, the source among them"
    covers = ("Fact 5.8",)

    def start(self) -> None:
        super().start()
        self._searches = self.view(Searches)

    def members(self, roll_call: Dissemination) -> Collection[int]:
        return {*self._searches.first.skeleton.marked, self.run.source}
