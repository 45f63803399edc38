"""The 48 numbered statements of the paper."""

from typing import NamedTuple


class Statement(NamedTuple):
    """A statement, and what may count as evidence for it."""

    name: str
    says: str
    protocol: str | None = None
    """Only this protocol's runs count, although others share some of its checks."""
    whole: str | None = None
    """The claim that states all of it. Every other claim is about a part."""
    caveat: str | None = None
    unweighted: bool = False
    """Only runs with unit weights count."""


_LOWER_BOUND = "Runs can only fail to contradict a lower bound."
_VARIANT = "The clique runs our variant of the SSSP algorithm that the paper cites."

STATEMENTS = (
    Statement(
        "Theorem 2.1",
        "Spreading k tokens, ℓ at most from one node, takes Õ(√k + ℓ) rounds.",
        "token-dissemination",
    ),
    Statement("Theorem 2.2", "Exact APSP takes Õ(n^(2/3)) rounds.", "exact-apsp"),
    Statement("Theorem 2.3", "APSP with stretch 3 takes Õ(√n) rounds.", "approx-apsp"),
    Statement(
        "Theorem 2.4",
        "Unweighted APSP with stretch 1 + ε takes Õ(√(n/ε)) rounds.",
        "eps-apsp",
        unweighted=True,
    ),
    Statement(
        "Theorem 2.5",
        "Even a stretch near √n leaves APSP at Ω(√n / log n) rounds.",
        caveat=_LOWER_BOUND,
    ),
    Statement("Theorem 2.6", "Exact SSSP takes Õ(√SPD) rounds.", "exact-sssp"),
    Statement(
        "Theorem 2.7",
        "SSSP with stretch 1 + ε takes Õ(n^(1/3)/ε^6) rounds.",
        "bcc-sssp",
        caveat=_VARIANT,
    ),
    Statement(
        "Theorem 2.8", "Recursive spanners approximate SSSP in Õ(α³) rounds.", "recursive-sssp"
    ),
    Statement("Lemma 3.1", "Random targets send a node O(log n) messages a round."),
    Statement("Lemma 3.2", "Balancing leaves a node about its share of the tokens."),
    Statement("Lemma 3.3", "Multiplication puts each token on many nodes and overloads none."),
    Statement("Lemma 3.4", "Seeding gives a node a token with probability at least 1/x."),
    Statement(
        "Lemma 3.5",
        "A short local flood brings every token to every node.",
        caveat="It needs nodes to be seeded independently, which it does not state.",
    ),
    Statement("Lemma 3.6", "Token dissemination needs no more than λ = Θ(√k)."),
    Statement("Fact 4.1", "The skeleton has Õ(n/x) nodes, joined if within h hops."),
    Statement("Lemma 4.2", "A long shortest path meets a marked node every h hops."),
    Statement(
        "Lemma 4.3",
        "Marked nodes are as far apart in the skeleton as in G.",
        whole="skeleton-distances",
        caveat="This assumes the event of Lemma 4.2.",
    ),
    Statement("Fact 4.4", "Everyone learns each node's h-hop distances to marked nodes."),
    Statement("Lemma 4.5", "Exact APSP needs no more than λ = Θ(n)."),
    Statement("Fact 4.6", "The local search yields the distances over m hops."),
    Statement("Fact 4.7", "Everyone learns each node's nearest marked node."),
    Statement("Lemma 4.8", "A far pair's estimate equals the length of its detour R."),
    Statement("Lemma 4.9", "The detour R is short: w(R) ≤ w(P) + 2w(Q)."),
    Statement(
        "Theorem 4.10",
        "With weights up to W, stretch 1 + ε takes Õ(√(nW/ε)) rounds.",
        "eps-apsp",
    ),
    Statement("Lemma 4.11", "Approximate APSP needs no more than λ = Θ(n)."),
    Statement("Lemma 4.12", "The end of a long path learns few bits a round.", caveat=_LOWER_BOUND),
    Statement(
        "Theorem 4.13",
        "Exact APSP needs about √n rounds, up to logarithms.",
        "exact-apsp",
        caveat=_LOWER_BOUND,
    ),
    Statement(
        "Lemma 5.1",
        "Removing the splitting node leaves trees of at most half the size.",
        whole="splitting",
    ),
    Statement("Lemma 5.2", "Phase i ends with the distances over t(i) hops."),
    Statement("Lemma 5.3", "A phase changes no value exactly if all are right after it."),
    Statement("Lemma 5.4", "There are at most 2√SPD + 1 phases, of O(log² n) rounds each."),
    Statement(
        "Theorem 5.5",
        "Distances over h hops to k sources take Õ(√(kh)) rounds.",
        "multi-source",
        caveat="The algorithm runs at least k phases, which is within the bound for k ≤ h. "
        "For k > h its first flood already gives the answer, and no phase is needed.",
    ),
    Statement(
        "Lemma 5.6",
        "Exact SSSP needs no more than λ = Õ(n²/√SPD).",
        caveat="Its proof needs SPD in advance; our nodes double their radius instead.",
    ),
    Statement("Fact 5.8", "The skeleton is small, and the source is in it."),
    Statement("Lemma 5.9", "The marked nodes can act as a broadcast clique.", caveat=_VARIANT),
    Statement("Lemma 5.10", "SSSP with stretch 1 + ε needs no more than λ = Õ(n^(2/3)ε^6)."),
    Statement("Lemma 5.12", "A stage joins close marked nodes by two short edges."),
    Statement("Lemma 5.13", "Few centres reach any one node in a phase."),
    Statement("Lemma 5.14", "The result is a sparse skeleton spanner with stretch 2ηk."),
    Statement("Lemma 5.15", "Global edges alone can build that spanner."),
    Statement("Lemma 5.16", "Each level has short paths between its nearby nodes."),
    Statement("Lemma 5.17", "The levels together have short paths of few hops."),
    Statement("Theorem 5.18", "Theorem 2.8, restated with its proof.", "recursive-sssp"),
    Statement("Lemma A.1", "Two Chernoff bounds hold for sums of coins."),
    Statement("Lemma A.2", "Polynomially many likely events are likely together."),
    Statement("Lemma B.1", "Random delays let many floods share the local edges."),
    Statement("Lemma B.2", "Learning all within h hops needs no more than λ = Θ(|E|/h)."),
    Statement("Lemma B.3", "Bellman-Ford from k nodes needs no more than λ = 2k."),
)
