"""How today's audit may differ from that of the first release, which wrote format 1.

That audit had no transcript checks: a run that departed from the reference violated lemmas. Anyone
can name that release, so nothing here hides that a run is violated, or makes a sound one so.
"""

from collections.abc import Iterator

from ...rows import Measured
from ..evidence import CheckItem, RunItem
from .data import STARS

_SSSP_THEOREMS = ("Theorem 5.18", "Theorem 2.8")
_SPANNER = {
    "multi-aggregation": ("Lemma 5.15",),
    "phases": ("Lemma 5.12", "Lemma 5.15"),
    "global-only": ("Lemma 5.15", *_SSSP_THEOREMS),
}
FORMER_COVERS: dict[str, dict[str, tuple[str, ...]]] = {
    **{f"{kind}-apsp": {"equation": ("Fact 4.6",)} for kind in ("exact", "approx", "eps")},
    "bcc-sssp": {
        **dict.fromkeys(
            ("clique-spanner-rule", "probes", "certificate", "clique-bellman-ford", "estimates"),
            ("Lemma 5.9",),
        ),
        "steepest-arcs": ("Lemma 5.9", "Fact 5.8"),
        "equation": ("Theorem 2.7",),
    },
    "baswana-sen": {"clusters": _SSSP_THEOREMS},
    "skeleton-spanner": _SPANNER | {"marking": ("Lemma 5.14",)},
    "recursive-sssp": {
        **_SPANNER,
        "clusters": _SSSP_THEOREMS,
        "nested-levels": ("Lemma 5.16",),
        "final-search": _SSSP_THEOREMS,
    },
}
"""By protocol, the checks that were evidence for a statement, and are no longer."""


def departure(run: RunItem, fresh: RunItem) -> CheckItem | None:
    """The first of the transcript checks that alone violate a run that was found sound."""
    failed = [check for check in fresh.checks if check.status == "violated"]
    is_new = run.verdict != "violated" and {check.kind for check in failed} == {"transcript"}
    return failed[0] if is_new else None


def check_fields(run: RunItem, fresh: RunItem, old: CheckItem, new: CheckItem) -> Iterator[str]:
    """The fields in which a check may differ, besides its words and counts."""
    if set(old.covers) <= {*new.covers, *FORMER_COVERS.get(run.protocol, {}).get(old.name, ())}:
        yield "covers"
    held = {name for check in fresh.checks if check.status == "holds" for name in check.covers}
    if run.verdict == fresh.verdict == "violated" or departure(run, fresh):
        may_differ = new.status != "violated" or new.kind == "transcript"
    elif (old.status, new.status) == ("holds", "vacuous"):
        may_differ = new.kind != "model" and (bool(new.witness) or set(old.covers) <= held)
    elif run.recipe and run.recipe.edges == STARS:  # it broke only our constant for Lemma 5.13
        may_differ = old.name == "centres"
    else:
        may_differ = old.status in ("vacuous", "unlucky") and new.status != "violated"
    if may_differ:
        yield "status"


def row_fields(old: Measured, new: Measured) -> tuple[str, ...]:
    """Likewise for a sweep's row. No fit rests on a violated one."""
    if old.verdict == new.verdict == "violated":
        return "rounds", "variable", "peak_local_load", "peak_global_load"
    return ("verdict",) if {old.verdict, new.verdict} == {"holds", "unlucky"} else ()
