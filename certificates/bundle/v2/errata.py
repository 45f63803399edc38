"""The errata and the statements' caveats, where format 2 corrects those of format 1."""

from typing import Any

from ...statements import STATEMENTS as _FORMER_STATEMENTS
from ..v1.errata import ERRATA as _FORMER_ERRATA

_ERRATA: dict[str, dict[str, Any]] = {
    "E2": {
        "fault": "A child of the splitting node is sent L = ∅, so it starts again from its full "
        "subtree, with what earlier steps removed. Then parts need not halve. This is a slip in "
        "the message: the text means to go on in subtrees of S.",
        "instead": "Keep the child within S. Then ⌈log n⌉ + 1 steps suffice, as Lemma 5.4 needs. "
        "Lemma 5.1 is not affected.",
    },
    "E5": {
        "fault": "The phase that makes the last value exact does change a value, so the stated "
        "equivalence comes one phase too early. This is a slip in the statement: its proof, and "
        "its use in Lemma 5.4, have the right phase.",
    },
    "E6": {
        "place": "Definition 5.11, Algorithm 16 and Lemma 5.14",
        "fault": "Two spanner edges may stand for more than h hops, and so undercut d_h. In the "
        "corner case W = 1, no stage runs and the spanner is empty. And the pseudocode, by a "
        "slip, deactivates only a phase's last ball. The proof of Lemma 5.13 deactivates all "
        "sampled balls, and that lemma stands.",
        "instead": "The lower bound is d_G, which is all that Theorem 2.8 needs. Run at least "
        "one stage, and deactivate as the proof does. Then two edges give stretch 2ηk.",
        "exhibits": tuple(x for e in _FORMER_ERRATA for x in e.exhibits if x.shows == "Lemma 5.14"),
        "breaks": (),
    },
    "E7": {
        "fault": "The two sets of leaves are each one hop farther away than the proof counts, "
        "and the ratio of their distances can then fall below the stated α. It still exceeds half "
        "of it.",
        "instead": "The theorem stands as stated, for its whole range of α: attach S1 nearer to "
        "b, which costs only a constant factor in the rounds.",
    },
    "E8": {
        "fault": "A remark sets D′ to 0 for every pair of marked nodes, so all of them end up at "
        "distance 0. This is a slip: the derivation just above it uses d_h.",
    },
    "E9": {
        "fault": "The proof of Lemma 4.8 evaluates only the second term of Equation 2, and the "
        "first, the local search, can be smaller. Also, Lemma 4.2 is stated for pairs that are h "
        "hops apart, but applied whenever all shortest paths are that long.",
        "instead": "The estimate is the least of d_m and w(R), which is enough for the stretch. "
        "The proof of Lemma 4.2 also gives the form in which it is applied, and the checks use "
        "that form.",
    },
}
_STATEMENTS: dict[str, dict[str, Any]] = {
    "Lemma 5.1": {"whole": "splitting"},
    "Theorem 5.5": {
        "caveat": "The algorithm runs at least k phases, which is within the bound for k ≤ h. "
        "For k > h its first flood already gives the answer, and no phase is needed."
    },
    "Lemma A.1": {"caveat": None},
    "Lemma A.2": {"whole": None},
}

ERRATA = tuple(each._replace(**_ERRATA.get(each.name, {})) for each in _FORMER_ERRATA)
STATEMENTS = tuple(each._replace(**_STATEMENTS.get(each.name, {})) for each in _FORMER_STATEMENTS)
