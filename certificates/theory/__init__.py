"""The Coq development: its sources, and having Coq check them.

A theorem is proved if Coq accepts it and its instance, from the allowed axioms alone. The instance
applies the theorem to an example, and so shows that its premises can all be met.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from importlib import resources
from pathlib import Path
from typing import Any, Literal

from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.scratch import scratch_folder

from .compiler import JOBS, NO_COQ, Rejected, Unfinished, compile_modules, has_coq
from .table import Sources, Theorem, text_of, theorems

__all__ = ["Theorem", "TheoremResult", "check", "has_coq", "prove_theorems", "sources", "theorems"]

Status = Literal["proved", "rejected", "undecided"]

AXIOMS = {
    "classic": "Coq.Logic.Classical_Prop",
    "functional_extensionality_dep": "Coq.Logic.FunctionalExtensionality",
    "sig_forall_dec": "Coq.Reals.ClassicalDedekindReals",
    "sig_not_dec": "Coq.Reals.ClassicalDedekindReals",
}
"""The standard library's axioms for classical logic and the reals, with their modules."""
_FORMER_NAMES = {
    "theorem_2_2": ("theorem_2_2_exact", "apsp_end_to_end"),
    "theorem_2_3": ("theorem_2_3_stretch",),
    "theorem_2_4": ("theorem_2_4_stretch",),
    "theorem_2_6": ("theorem_2_6_exact",),
    "theorem_2_7": ("theorem_2_7_stretch",),
    "theorem_4_10": ("theorem_4_10_stretch",),
    "lemma_5_4": ("lemma_5_4_halving", "lemma_5_4_load"),
    "lemma_5_6": ("lemma_5_6_floods", "lemma_5_6_learning", "lemma_5_6_recursion"),
    "lemma_5_14": ("lemma_5_14_size",),
    "lemma_5_16": ("lemma_5_16_sampling",),
}


@dataclass(frozen=True)
class TheoremResult(Theorem):
    """The outcome of checking one theorem. `to_json` gives it as plain data."""

    status: Status = "undecided"
    assumptions: tuple[str, ...] = ()
    """The axioms that the theorem and its instance rest on."""
    reason: str | None = None
    """Why it is not proved."""

    @property
    def label(self) -> str:
        """The status to cite. It is "proved" only if the theorem leaves nothing out."""
        return "proved in part" if self.status == "proved" and self.omits else self.status

    def to_json(self) -> dict[str, Any]:
        fields = asdict(self) | {"label": self.label}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in fields.items()}


def sources() -> dict[str, bytes]:
    """The shipped ``*.v`` files and ``_CoqProject``, by name."""
    return {
        file.name: file.read_bytes()
        for file in sorted(resources.files(__name__).iterdir(), key=lambda file: file.name)
        if file.name.endswith(".v") or file.name == "_CoqProject"
    }


def current_name(name: str) -> str:
    """Release 0.2 had theorems for parts of a statement. Their names now mean the whole one."""
    return next((whole for whole, parts in _FORMER_NAMES.items() if name in parts), name)


def prove_theorems(
    names: Sequence[str] = (),
    *,
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
) -> list[TheoremResult]:
    """Compile the shipped sources with Coq, and check the named theorems, or all of them.

    `timeout` is in seconds per file. `progress` gets one line before each file.
    """
    return check(
        sources(), [*map(current_name, as_list(names))], timeout=timeout, progress=progress
    )


def check(
    sources: Sources,
    names: Sequence[str] = (),
    *,
    timeout: float = 300,
    progress: Callable[[str], None] | None = None,
) -> list[TheoremResult]:
    """Compile all sources in a temporary folder, and judge the named theorems, or all of them.

    Coq can write files and load plug-ins, so the sources must be trusted like any program.
    """
    known = {theorem.name: TheoremResult(**vars(theorem)) for theorem in theorems(sources)}
    for name in names:
        if name not in known:
            raise ValueError(f"unknown theorem {name!r}; see hybridsp prove --coq --list")
    wanted = [known[name] for name in dict.fromkeys(names or known)]
    if not timeout > 0:
        raise ValueError(f"the time-out must be a positive number of seconds, not {timeout}")
    if not has_coq():
        raise ValueError(NO_COQ)
    instances = text_of(sources, "Instances")
    applied = [theorem.name for theorem in wanted if _has_instance(instances, theorem.name)]
    with scratch_folder() as folder:
        files = {Path(name).stem: text for name, text in sources.items() if name.endswith(".v")}
        files |= {
            f"Assumptions{job}": _assumptions_file(applied[job::JOBS])
            for job in range(min(JOBS, len(applied)))
        }
        for module, text in files.items():
            (folder / f"{module}.v").write_bytes(text)
        try:
            compile_modules(folder, files, timeout, progress)
        except (Rejected, Unfinished, OSError) as error:
            status: Status = "rejected" if isinstance(error, Rejected) else "undecided"
            return [replace(theorem, status=status, reason=str(error)) for theorem in wanted]
        return [_judge(theorem, folder, theorem.name in applied) for theorem in wanted]


def _has_instance(instances: str, name: str) -> bool:
    """Whether the theorem's name occurs in its instance, before the next one begins."""
    pattern = rf"^\w+ {name}_instance\b(?:(?!^\w+ \S+_instance\b).)*?\b{name}\b"
    return re.search(pattern, instances, re.M | re.S) is not None


def _assumptions_file(names: Sequence[str]) -> bytes:
    """A file that has Coq write each theorem's assumptions to ``NAME.out``.

    The library is imported last, so another axiom with an allowed name prints with its module.
    """
    lines = ["From Hybrid Require Statements Instances."]
    lines += [f"Require Import {module}." for module in dict.fromkeys(AXIOMS.values())]
    for name in names:
        both = f"let _ := @Hybrid.Statements.{name} in @Hybrid.Instances.{name}_instance"
        lines.append(f"Definition {name}_applied := {both}.")
        lines.append(f'Redirect "{name}" Print Assumptions {name}_applied.')
    return "\n".join([*lines, ""]).encode()


def _judge(theorem: TheoremResult, folder: Path, has_instance: bool) -> TheoremResult:
    if not has_instance:
        reason = f"no {theorem.name}_instance applies it to an example in Instances.v"
        return replace(theorem, status="rejected", reason=reason)
    answer = folder / f"{theorem.name}.out"
    text = answer.read_text(encoding="utf-8", errors="replace") if answer.exists() else ""
    # An entry continues in indented lines. It is "name : type", or a check of Coq's that was off.
    entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", text.strip())]
    if entries == ["Closed under the global context"]:
        return replace(theorem, status="proved")
    found = [entry.partition(" :")[0] for entry in entries if entry not in ("", "Axioms:")]
    if not found:
        return replace(theorem, status="undecided", reason="Coq did not list its assumptions")
    assumptions = sorted(f"{AXIOMS[name]}.{name}" if name in AXIOMS else name for name in found)
    if forbidden := [name for name in found if name not in AXIOMS]:
        reason = f"it rests on more than the allowed axioms: {', '.join(forbidden)}"
        return replace(theorem, status="rejected", assumptions=tuple(assumptions), reason=reason)
    return replace(theorem, status="proved", assumptions=tuple(assumptions))
