"""What `bcc-sssp` is held to."""

from ...blocks.skeleton import checks
from ...core.suite import Suite
from ..token_dissemination import BLOCKS, VOCABULARY
from . import bounds, broadcasts, descent, estimates, provenance, spanner
from .clique import ARC_KINDS


class Marking(checks.Marking):
    """Exactly the source and the nodes whose draw is below 1/x say that they are marked.

    A case is a node. The margin is the room below the tail bound on |M|.
    """

    statement = "Fact 5.8: the source is marked, and others with probability 1/x: |M| is Õ(n/x)"
    covers = ("Fact 5.8",)


class LocalSearch(checks.LocalSearch):
    """For h rounds, every node passes on exactly what is new to it: edges and marks, or labels.

    So it learns d_h to the marked nodes. A case is a batch or a label.
    """

    statement = "Fact 5.8: the local search gives every node d_h to the marked nodes"
    covers = ("Fact 5.8", "Fact 4.1", "Lemma B.2", "Lemma B.3")


class Premise(checks.Premise):
    """For each node v ≠ s, a marked node u ≠ v has d(s, u) + d_h(u, v) = d(s, v).

    This depends on the graph and the marks alone, so it is never violated, only unlucky. A case is
    a node that the local search gets wrong, and `exercised` is their share.
    """

    statement = "Lemma 4.2 for one source: each node has a marked node within h hops on its way"


_KINDS = {
    "local": ("label",),
    "batches": ("learn", "flood"),
    "tokens": ("edge", "mark", "member", "coins", "path", *ARC_KINDS),
}

SUITES = {
    "bcc-sssp": Suite(
        "sssp",
        VOCABULARY | _KINDS,
        (
            provenance.BroadcastTokens,
            provenance.Derivation,
            Marking,
            LocalSearch,
            checks.SearchLoad,
            Premise,
            checks.SearchTranscript,
            *BLOCKS,
            checks.SkeletonSequel,
            broadcasts.OneBroadcast,
            broadcasts.Reach,
            broadcasts.RollCall,
            spanner.SpannerRule,
            spanner.SpannerStretch,
            descent.Probes,
            descent.SteepestArcs,
            descent.Certificate,
            estimates.BellmanFord,
            descent.Finish,
            estimates.Transmission,
            estimates.SkeletonStretch,
            estimates.Combination,
            estimates.WithinEpsilon,
            bounds.CliqueRounds,
            bounds.Rounds,
            bounds.LocalLoad,
        ),
    )
}
