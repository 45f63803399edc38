"""The checks of the local-only baseline."""

from math import inf

from ..blocks import rounds
from ..blocks.relaxation import fallen
from ..core.checker import Checker, View
from ..core.loads import BODY, Loads
from ..costs.cost import Cost, Given, step
from ..log.records import End, Round
from ..model.provenance import Provenance
from ..problems.answers import SingleSource


class Estimates(View):
    """The estimates that the `dist` messages give each node, compared with the graph's d_i."""

    reads = ("dist",)

    def start(self) -> None:
        run = self.run
        self.known: list[float] = [inf] * (run.n + 1)
        self.known[run.source] = 0
        self._layers = fallen(run.neighbours, {run.source: 0})
        self.fallen = dict(next(self._layers))
        """The estimates that fell last, which was in the round `changed`."""
        self.changed = self.depth = 0
        """Once the log is over, `depth` is the most hops that a shortest path needs."""
        self.last_sent = 0
        self.late: int | None = None
        """The first round i after which some estimate was not d_i."""

    def after_round(self, record: Round) -> None:
        self.last_sent = record.round
        known = self.known
        fell: dict[int, int] = {}
        for sender, target, _, words in record.local_of("dist"):
            if len(words) == 2 and words[0] == self.run.source:
                edges = self.run.neighbours[sender]
                distance = words[1]
                if target:
                    edges = {target: edges[target]} if target in edges else {}
                for node, weight in edges.items():
                    if distance + weight < known[node]:
                        known[node] = fell[node] = distance + weight
        if fell:
            self.fallen = fell
            self.changed = record.round
            layer = next(self._layers, None)
            if layer != fell or record.round != self.depth + 1:
                self.late = self.late or self.depth + 1
            self.depth += bool(layer)

    def on_end(self, end: End) -> None:
        for _ in self._layers:
            self.depth += 1
            self.late = self.late or self.depth


class RelaxationProvenance(Provenance):
    """Each distance that a node sends or outputs is the length of a walk that it knows of.

    A case is a finite distance.
    """

    def start(self) -> None:
        super().start()
        self._known = self.view(Estimates).known

    def known(self, node: int, end: int) -> float:
        return self._known[node] if end == self.run.source else inf

    def informed(self, node: int, source: int) -> bool:
        return self._known[node] < inf or super().informed(node, source)

    def on_round(self, record: Round) -> None:
        sent = record.local_of("dist")
        estimates = [(self.run.source, self._known[message[0]]) for message in sent]
        # A shortcut for the usual round, in which nodes send their own estimates and nothing else.
        if len(record.groups) == 1 and sent and estimates == list(map(BODY, sent)):
            self.cases += len(sent)
        else:
            super().on_round(record)


class Announcements(Checker):
    """Exactly the nodes whose estimate has just fallen send it, once to all. All halt in round n.

    A case is a send to all neighbours.
    """

    name = "announcements"
    statement = "Transcript: a node sends its estimate to all neighbours whenever it has fallen"
    kind = "transcript"
    reads = ("dist",)

    def start(self) -> None:
        self._estimates = self.view(Estimates)
        self._announced_in = 0

    def on_round(self, record: Round) -> None:
        run = self.run
        sent = record.local_of("dist")
        unsent = self._expected(record.round)
        self.cases += len(sent)
        for sender, target, _, words in sent:
            distance = unsent.pop(sender, None)
            if target or words != (run.source, distance):
                receiver = run.name(target) if target else "its neighbours"
                expected = "nothing" if distance is None else f"{run.length(distance)} to all"
                text = f"{run.name(sender)} sends {receiver} {list(words)}"
                self.fail(f"{text}, but should send {expected}", sender)
        self._check_silence(unsent, record.round)

    def on_end(self, end: End) -> None:
        if end.status == "finished" and self.run.n > 1:
            self._expected(end.round + 1)
            if end.round != self.run.n:
                self.fail(f"the nodes halt in round {end.round}, but n is {self.run.n}")

    def _expected(self, round: int) -> dict[int, int]:
        """The estimates to be sent in this round. None may be left from an earlier round."""
        if self._announced_in == self._estimates.changed + 1:
            return {}
        self._announced_in = self._estimates.changed + 1
        if round > self._announced_in:
            self._check_silence(self._estimates.fallen, self._announced_in)
        return dict(self._estimates.fallen)

    def _check_silence(self, unsent: dict[int, int], round: int) -> None:
        for node, distance in unsent.items():
            text = f"is silent, although its estimate {self.run.length(distance)} is new"
            self.fail(f"{self.run.name(node)} {text}", node, round=round)


class Relaxation(Checker):
    """After round i, the least that a node has been offered is d_i, at two messages per edge.

    It is violated if a node never gets its distance, or gets less. If the run is only late or sends
    more, it cannot tell, and `settling` bounds the delay. A case is a node that is not the source.
    """

    name = "relaxation"
    statement = "Lemma B.3: after i rounds every node knows d_i, at two messages per edge"
    covers = ("Lemma B.3",)

    def start(self) -> None:
        self._estimates = self.view(Estimates)
        self._loads = self.view(Loads)

    def on_end(self, end: End) -> None:
        run, estimates = self.run, self._estimates
        self.count(run.n - 1)
        if estimates.late:
            self.cannot_tell(f"after round i = {estimates.late}, some estimate is not d_i")
        elif self._loads.edge.load > 2:
            self.cannot_tell(f"the run puts {self._loads.edge.load} messages on one edge")
        if not estimates.late or end.status != "finished":
            return  # a run that was never late has ended with the true distances
        layers = fallen(run.neighbours, {run.source: 0})
        for node, true in {v: d for layer in layers for v, d in layer.items()}.items():
            if (known := estimates.known[node]) != true:
                text = f"the least that {run.name(node)} is ever offered is {run.length(known)}"
                self.fail(f"{text}, but d_{estimates.depth} is {run.length(true)}", node)


class Settling(Checker):
    """No estimate falls after round 3D + 8, which leaves room for idle rounds.

    D ≤ SPD is the most hops that a shortest path from the source needs. The figure `settled` is
    the last round with a message. The case is the run, and the margin is in rounds.
    """

    name = "settling"
    statement = "Lemma B.3: the estimates of Bellman-Ford are final after O(SPD) rounds"
    covers = ("Lemma B.3",)

    def start(self) -> None:
        self._estimates = self.view(Estimates)

    def on_end(self, end: End) -> None:
        changed, depth = self._estimates.changed, self._estimates.depth
        self.run.figures["settled"] = self._estimates.last_sent
        if not self.within(changed, 3 * depth + 8):
            text = f"an estimate falls, although no shortest path needs more than {depth} hops"
            self.fail(text, round=changed)


class Rounds(rounds.Rounds):
    __doc__ = rounds.Rounds.__doc__
    statement = "Baseline: the nodes know only that SPD < n, and halt after n rounds"

    @staticmethod
    def cost(given: Given) -> Cost:
        return step("run", given.n)


class BaselineDistances(SingleSource):
    """Every node outputs its true distance to the source.

    A case is a node.
    """

    statement = "Lemma B.3: every node outputs its exact distance to the source"
    covers = ("Lemma B.3",)
