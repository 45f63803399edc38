"""Where the paper fails as printed, and the runs and claims that show it."""

from typing import Any, NamedTuple

from ..evidence import CheckItem, ClaimItem, Evidence, RunItem
from ..recipes import STARS, Edges, Recipe


class Exhibit(NamedTuple):
    """A run of the printed text, and the check that it must violate."""

    check: str
    recipe: Recipe
    shows: str | None = None
    """The one statement of its erratum that it bears on, if not all."""


class Erratum(NamedTuple):
    name: str
    place: str
    fault: str
    instead: str
    exhibits: tuple[Exhibit, ...] = ()
    claims: tuple[str, ...] = ()
    refutes: tuple[str, ...] = ()
    """The statements that are false as printed."""
    breaks: tuple[str, ...] = ()
    """The statements whose proof or algorithm has the faulty step, and that survive its repair."""


def _exhibit(
    check: str, protocol: str, edges: Edges, shows: str | None = None, **choices: Any
) -> Exhibit:
    return Exhibit(check, Recipe(protocol, edges=edges, as_printed=True, **choices), shows)


def _path(n: int) -> Edges:
    return tuple((v, v + 1, 1) for v in range(1, n))


_SHORTCUT = ((1, 2, 1), (1, 3, 3), (2, 3, 1))
_DISPLACED = ((1, 6, 1), (2, 4, 7), (2, 5, 9), (3, 4, 49), (3, 5, 6), (3, 6, 5), (5, 6, 3))
_ONE_HOP = {"h": "1", "k": "2"}

ERRATA = (
    Erratum(
        "E1",
        "Algorithm 13 and Lemma 5.2",
        "Of two messages with the same distance, the one from the smaller root wins. That root's "
        "tree may end sooner, so nodes that the phase should reach are left out.",
        "Compare labels by distance and then by hops, and let the nearer root win a tie. Then "
        "each phase reaches as far as it should, in the sense of E3.",
        (_exhibit("phase-invariant", "exact-sssp", _path(4)),),
        refutes=("Lemma 5.2",),
    ),
    Erratum(
        "E2",
        "the recursion of Algorithm 13",
        "A child of the splitting node starts again from its full subtree, which includes what "
        "earlier steps removed. So the parts need not shrink by half.",
        "Keep the child within the part that was split. Then ⌈log n⌉ + 1 steps suffice, as Lemma "
        "5.4 needs. Lemma 5.1 is not affected.",
        (_exhibit("printed-halving", "exact-sssp", _path(5)),),
        ("recursion-as-printed",),
        breaks=("Lemma 5.4",),
    ),
    Erratum(
        "E3",
        "Lemma 5.2",
        "After phase i an estimate can differ from d_t(i) in either direction. A tree may be more "
        "than i hops deep, and a lighter label with more hops may push out one that was needed.",
        "No estimate is below the distance, and it is exact wherever some shortest path has at "
        "most t(i) hops. Theorem 2.6 needs no more.",
        (
            _exhibit("printed-invariant", "exact-sssp", _SHORTCUT),
            _exhibit("printed-invariant", "exact-sssp", _DISPLACED, source=4),
        ),
        refutes=("Lemma 5.2",),
    ),
    Erratum(
        "E4",
        "Theorem 5.5",
        "For the reason in E3, the algorithm for k sources does not compute d_h.",
        "No output is below the distance, and it is exact wherever some shortest path has at most "
        "h hops.",
        (_exhibit("printed-distances", "multi-source", _SHORTCUT, settings={"h": "1", "k": "1"}),),
        refutes=("Theorem 5.5",),
    ),
    Erratum(
        "E5",
        "Lemma 5.3",
        "The phase that makes the last value exact does change a value, so the stated "
        "equivalence comes one phase too early.",
        "A phase changes nothing exactly if all values were exact before it: read t(i−1) for t(i).",
        claims=("termination-as-printed",),
        refutes=("Lemma 5.3",),
    ),
    Erratum(
        "E6",
        "Definition 5.11, Algorithm 16, and Lemmas 5.13 and 5.14",
        "Two spanner edges may stand for more than h hops, and so undercut d_h. With W = 1 no "
        "stage runs and the spanner is empty. And a phase deactivates only its last ball, so "
        "too many centres can reach a node.",
        "The lower bound is d_G. Run at least one stage, and deactivate all sampled balls. Then "
        "two edges give stretch 2ηk.",
        (
            _exhibit(
                "printed-lower-bound",
                "skeleton-spanner",
                ((1, 2, 1), (1, 3, 1), (2, 3, 6)),
                "Lemma 5.14",
                marked=(1, 2, 3),
                settings=_ONE_HOP,
            ),
            _exhibit(
                "skeleton-stretch",
                "skeleton-spanner",
                _path(2),
                "Lemma 5.14",
                marked=(1, 2),
                settings=_ONE_HOP,
            ),
            _exhibit(
                "centres",
                "skeleton-spanner",
                STARS,
                "Lemma 5.13",
                settings={"eta": "1000", "h": "2", "k": "10", "x": "1"},
            ),
        ),
        refutes=("Lemma 5.14",),
        breaks=("Lemma 5.13",),
    ),
    Erratum(
        "E7",
        "the proof of Theorem 2.5",
        "The two sets of leaves are each one hop farther away than the proof counts, and the "
        "ratio of their distances can then fall below the stated α.",
        "The ratio exceeds half the stated α, so the theorem stands for α ≤ √(nc)·log n / 4.",
        claims=("gap-as-printed",),
        breaks=("Theorem 2.5",),
    ),
    Erratum(
        "E8",
        "Equation 1, for Theorem 2.2",
        "D′ is set to 0 for every pair of marked nodes, so all of them end up at distance 0.",
        "D′ is 0 only from a marked node to itself. Then the equation gives the exact distance.",
        (_exhibit("distances", "exact-apsp", _path(2), marked=(1, 2), settings={"h": "1"}),),
        ("equation-1-as-printed",),
        breaks=("Theorem 2.2",),
    ),
    Erratum(
        "E9",
        "Lemma 4.8, and the use of Lemma 4.2",
        "The local search can beat the detour R, so the estimate need not equal w(R). Also, "
        "Lemma 4.2 is stated for pairs that are h hops apart, but applied whenever all shortest "
        "paths are that long.",
        "The estimate is at most w(R), which is enough for the stretch. The checks of Lemma 4.2 "
        "use the form in which it is applied.",
        (
            _exhibit(
                "estimate-as-printed",
                "approx-apsp",
                ((1, 2, 1), (1, 3, 1), (2, 3, 1), (2, 4, 1)),
                marked=(1, 2),
                settings={"h": "1"},
            ),
        ),
        refutes=("Lemma 4.8",),
    ),
)


def exhibit_of(run: RunItem) -> Exhibit | None:
    """The exhibit that this run is, if any. Only such a run is meant to be violated."""
    return next((x for erratum in ERRATA for x in erratum.exhibits if x.recipe == run.recipe), None)


def refutation(run: RunItem, exhibit: Exhibit) -> CheckItem | None:
    """The exhibit's check, if it is violated."""
    return next((c for c in run.checks if (c.name, c.status) == (exhibit.check, "violated")), None)


def refuting_runs(erratum: Erratum, evidence: Evidence) -> list[tuple[RunItem, CheckItem]]:
    return [
        (run, check)
        for exhibit in erratum.exhibits
        for run in evidence.runs
        if run.recipe == exhibit.recipe and (check := refutation(run, exhibit))
    ]


def refuting_claims(erratum: Erratum, evidence: Evidence) -> list[ClaimItem]:
    return [c for c in evidence.claims if c.name in erratum.claims and c.status == "refuted"]


def is_shown(erratum: Erratum, evidence: Evidence, statement: str | None = None) -> bool:
    """Whether the bundle holds a counterexample, or one that bears on the statement."""
    if statement:
        exhibits = tuple(x for x in erratum.exhibits if x.shows in (None, statement))
        erratum = erratum._replace(exhibits=exhibits)
    return bool(refuting_runs(erratum, evidence) or refuting_claims(erratum, evidence))
