"""Gather the evidence of a plan and of the user's own work, and publish it as a bundle."""

import os
import platform
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle import items, v1
from hybridsp.certificates.bundle.manifest import (
    ClaimItem,
    Evidence,
    RunItem,
    SearchItem,
    SweepItem,
    encode,
    log_path,
)
from hybridsp.certificates.bundle.models import with_model
from hybridsp.certificates.bundle.recipes import GRAPH_FILE, Recipe
from hybridsp.certificates.bundle.review import Notes
from hybridsp.certificates.bundle.verifier import Verification, outcome
from hybridsp.certificates.claims import prove, smtlib
from hybridsp.certificates.rows import Row
from hybridsp.checkers import LogError, audit
from hybridsp.checkers.log.lines import is_compressed
from hybridsp.reference.errors import InputError

from ..folders import locked
from ..graphs import load_graph
from ..runs import run
from ..search.exhaustion import SPLITTING, exhaust
from ..sweep import run_sweep
from .plan import Plan, paper_plan
from .sweeps import own_rows, require_matching_logs, stage_sweep
from .workspace import Workspace

_LIBRARIES = ("hybridsp", "networkx", "numpy", "scipy", "z3-solver", "matplotlib")
Paths = Sequence[str | os.PathLike[str]]


def certify(
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    logs: Paths = (),
    sweeps: Paths = (),
    paper: bool | None = None,
    jobs: int = 1,
    progress: Callable[[str], None] | None = None,
) -> Verification:
    """Build a bundle, and return the verdict and statuses that ``verify`` will find.

    Args:
        out: A new or empty directory, an interrupted build to resume, or a bundle to replace.
        quick: Use small sizes for the paper's evidence.
        logs: Logs of your own.
        sweeps: Directories of your own sweeps.
        paper: Whether to include the paper's evidence; by default, only without logs and sweeps.
        jobs: Local processes. With more than 1, a script needs ``if __name__ == "__main__"``.
        progress: Is told of each step.

    Raises:
        ValueError: Bad input, or a folder with files that certify did not write.
    """
    paper = not (logs or sweeps) if paper is None else paper
    if not (paper or logs or sweeps):
        raise InputError("there is nothing to certify; give --log or --sweep, or drop --no-paper")
    if jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    plan = paper_plan(quick) if paper else Plan()
    return build(Path(out), plan, logs, sweeps, jobs, progress or (lambda _: None))


def build(
    out: Path,
    plan: Plan,
    logs: Paths = (),
    sweeps: Paths = (),
    jobs: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Verification:
    """``certify``, for any plan."""
    for log in logs:
        if not os.path.isfile(log):
            raise InputError(f"cannot read the log {os.fspath(log)}: it is not a file")
    own = [(Path(folder), own_rows(Path(folder))) for folder in sweeps]
    with locked(out):
        return _build(out, plan, logs, own, jobs, progress)


def _build(
    out: Path,
    plan: Plan,
    logs: Paths,
    own: Sequence[tuple[Path, Sequence[Row]]],
    jobs: int,
    progress: Callable[[str], None],
) -> Verification:
    versions = {name: version(name) for name in _LIBRARIES} | {"python": platform.python_version()}
    space = Workspace(out, versions)
    builder = _Builder(space, jobs, progress)
    try:
        for log in logs:
            builder.add_log(Path(log))
        builder.carry_out(plan)
        for number, (folder, rows) in enumerate(own, 1):
            progress(f"sweep {folder}")
            require_matching_logs(folder, rows)
            builder.add_sweep(f"own-{number}", folder, rows, plan.plots)
    except BaseException:
        space.abandon_if_idle()
        raise
    evidence = Evidence(
        plan.edition,
        versions,
        tuple(builder.runs.values()),
        tuple(builder.claims),
        tuple(builder.searches),
        tuple(builder.sweeps.values()),
        dict(sorted(space.digests.items())),
    )
    if any(v1.lacking(evidence)):
        evidence = replace(evidence, edition="excerpt")
    assessment, manifest, documents = v1.conclude(evidence)
    for path, content in documents.items():
        space.add(path, content)
    space.publish(encode(manifest))
    return outcome(evidence, assessment, Notes())


class _Builder:
    def __init__(self, space: Workspace, jobs: int, progress: Callable[[str], None]) -> None:
        self._space, self._jobs, self._progress = space, jobs, progress
        self.runs: dict[str, RunItem] = {}
        """By identity, so that a run that is given twice counts once."""
        self.claims: list[ClaimItem] = []
        self.searches: list[SearchItem] = []
        self.sweeps: dict[str, SweepItem] = {}

    def add_log(self, log: Path) -> None:
        self._progress(f"auditing {log}")
        with log.open("rb") as file:
            compressed = is_compressed(file.read(4))
        try:
            result = audit(log)
        except LogError as error:
            raise InputError(f"{log}: {error}") from None
        item = items.run_item(f"own-{len(self.runs) + 1}", compressed, None, result)
        self._add_run(items.identity(result), item, log)

    def carry_out(self, plan: Plan) -> None:
        for name, recipe in plan.runs.items():
            self._progress(f"run {name}")
            self._run(name, recipe)
        for name, size in plan.claims.items():
            self._progress(f"claim {name}")
            self._claim(name, size)
        for name, (up_to, weighted) in plan.searches.items():
            self._search(name, up_to, weighted)
        for name, arguments in plan.sweeps.items():
            folder = self._space.place("sweep", name)
            rows = run_sweep(
                out=folder,
                keep_logs=True,
                plots=False,
                jobs=self._jobs,
                progress=self._labelled(f"sweep {name}"),
                **arguments,
            ).rows
            self.add_sweep(name, folder, rows, plan.plots)

    def add_sweep(self, name: str, folder: Path, rows: Sequence[Row], plots: bool) -> None:
        if (identity := items.sweep_identity(rows)) not in self.sweeps:
            self.sweeps[identity] = stage_sweep(self._space, name, folder, rows, plots)

    def _labelled(self, label: str) -> Callable[[str], None]:
        return lambda text: self._progress(f"{label}: {text}")

    def _add_run(self, identity: str, item: RunItem, log: Path) -> None:
        """One of our runs takes the place of the user's copy, since it may be an exhibit."""
        if identity in self.runs:
            if item.recipe is None or self.runs[identity].recipe:
                return
            self._space.remove(self.runs.pop(identity).file)
        self.runs[identity] = item
        self._space.add(item.file, log)

    def _run(self, name: str, recipe: Recipe) -> None:
        log = Path(log_path(name, compressed=True)).name

        def work(folder: Path) -> tuple[str, RunItem]:
            (folder / GRAPH_FILE).write_text(recipe.edge_list)
            spec = folder / GRAPH_FILE if recipe.edges else recipe.graph
            result = run(
                recipe.protocol,
                load_graph(spec, max_weight=recipe.max_weight, seed=recipe.seed),
                source=recipe.source and str(recipe.source),
                seed=recipe.seed,
                parameters=recipe.settings,
                as_printed=recipe.as_printed,
                marked=recipe.marked and map(str, recipe.marked),
                log=folder / log,
            ).audit
            return items.identity(result), items.run_item(name, True, recipe, result)

        (identity, item), folder = self._space.once(tuple[str, RunItem], (name, recipe), work)
        self._add_run(identity, item, folder / log)

    def _claim(self, name: str, size: int | None) -> None:
        def work(_: Path) -> ClaimItem:
            [result] = prove([name], up_to=size)
            item = items.claim_item(result)
            return with_model(item, result) if result.status == "refuted" else item

        item, _ = self._space.once(ClaimItem, (name, size), work, lambda c: c.status != "undecided")
        self.claims.append(item)
        for file, text in smtlib(name, size).items():
            self._space.add(f"smt/{file}", text.encode())

    def _search(self, name: str, up_to: int, weighted: int | None) -> None:
        def work(_: Path) -> SearchItem:
            told = self._labelled(f"search {name}")
            jobs = self._jobs if up_to > 3 else 1  # else starting processes takes longer
            found = exhaust(name, up_to=up_to, weighted_up_to=weighted, jobs=jobs, progress=told)
            covers = {"splitting": ("Lemma 5.1",)} if name == SPLITTING else items.coverage(name)
            held = [check["name"] for check in found.checks if check["holds"]]
            example = found.counterexample
            return SearchItem(
                protocol=name,
                command=f"hybridsp exhaust {name} --up-to {up_to}"
                + f" --weighted-up-to {weighted}" * (weighted is not None),
                up_to=up_to,
                verdict=found.verdict,
                scope=found.scope,
                runs=found.runs,
                unlucky=found.unlucky,
                covers=tuple(sorted({each for check in held for each in covers.get(check, ())})),
                finding=f"on the edges {example.edges}: {example.witness}" if example else None,
            )

        key = name, up_to, weighted
        item, _ = self._space.once(SearchItem, key, work, lambda s: s.verdict != "undecided")
        self.searches.append(item)
