"""Produce each item of a bundle, and stage its files."""

from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle import coq, items
from hybridsp.certificates.bundle.evidence import (
    ClaimItem,
    RunItem,
    SearchItem,
    SweepItem,
    TheoremItem,
    log_path,
)
from hybridsp.certificates.bundle.formulas import with_model
from hybridsp.certificates.bundle.own import Own
from hybridsp.certificates.bundle.recipes import GRAPH_FILE, Recipe
from hybridsp.certificates.claims import CLAIMS, Claim, prove
from hybridsp.certificates.rows import Row
from hybridsp.checkers.log.lines import is_compressed
from hybridsp.reference.declaration import Protocol

from ..graphs import load_graph
from ..runs.audited import run
from ..search.exhaustion import SPLITTING, exhaust
from ..sweep import run_sweep
from .own import OwnAuditor
from .plan import Plan
from .sweeps import stage_sweep
from .workspace import Workspace

_COQ_SECONDS = 900


class Gatherer:
    """The items so far. What rests on the user's code is never taken from an earlier attempt."""

    def __init__(
        self, space: Workspace, own: Own, jobs: int, progress: Callable[[str], None]
    ) -> None:
        self._space = space
        self._own = own
        self._jobs = jobs
        self._progress = progress
        self.runs: dict[str, RunItem] = {}
        """By identity, so that a run that is given twice counts once."""
        self.claims: list[ClaimItem] = []
        self.searches: list[SearchItem] = []
        self.sweeps: dict[str, SweepItem] = {}
        self.theorems: tuple[TheoremItem, ...] = ()

    def add_log(self, log: Path, auditor: OwnAuditor) -> None:
        self._progress(f"auditing {log}")
        with log.open("rb") as file:
            compressed = is_compressed(file.read(4))
        result, own = auditor.audit(log)
        item = items.run_item(f"own-{len(self.runs) + 1}", compressed, None, result, own)
        self._add_run(items.identity(result, own), item, log)

    def add_run_of(self, protocol: Protocol, recipe: Recipe) -> None:
        name = f"own-{len(self.runs) + 1}"
        self._progress(f"run {name}, of {protocol.name} on {recipe.graph}")
        folder = self._space.place("own run", name)
        checkers = self._own.for_protocol(protocol.name)
        log = folder / "run.jsonl.zst"
        graph = load_graph(recipe.graph, max_weight=recipe.max_weight, seed=recipe.seed)
        result = run(
            protocol, graph, seed=recipe.seed, checkers=[*checkers.values()], log=log
        ).audit
        item = items.run_item(name, True, recipe, result, checkers)
        self._add_run(items.identity(result, checkers), item, log)

    def carry_out(self, plan: Plan, compiles: bool) -> None:
        for name, recipe in plan.runs.items():
            self._progress(f"run {name}")
            self._run(name, recipe, name in plan.isolated)
        for name, size in plan.claims.items():
            self.add_claim(CLAIMS[name], size)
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
            self.add_sweep(name, folder, rows, {}, plan.plots)
        if plan.theory:
            self._theory(compiles)

    def add_sweep(
        self, name: str, folder: Path, rows: Sequence[Row], own: dict[str, RunItem], plots: bool
    ) -> None:
        if (identity := items.sweep_identity(rows)) not in self.sweeps:
            self.sweeps[identity] = stage_sweep(self._space, name, folder, rows, own, plots)

    def add_claim(self, claim: Claim, size: int | None, own: bool = False) -> None:
        def work(_: Path) -> ClaimItem:
            [result] = prove([claim], up_to=size)
            item = items.claim_item(claim, result, own)
            return with_model(claim, item, result) if result.status == "refuted" else item

        def final(item: ClaimItem) -> bool:
            return item.status != "undecided" and not own

        self._progress(f"claim {claim.name}")
        self.claims.append(self._space.once(ClaimItem, (claim.name, size, own), work, final)[0])
        for path, content in items.formulas(claim, size, own).items():
            self._space.add(path, content)

    def _labelled(self, label: str) -> Callable[[str], None]:
        return lambda text: self._progress(f"{label}: {text}")

    def _add_run(self, identity: str, item: RunItem, log: Path) -> None:
        """One of our runs takes the place of the user's copy, since it may be an exhibit."""
        identity += str([check.witness for check in item.checks if check.status == "violated"])
        if (earlier := self.runs.get(identity)) is not None:
            if item.recipe is None or earlier.recipe or any(check.own for check in earlier.checks):
                return
            self._space.remove(self.runs.pop(identity).file)
        self.runs[identity] = item
        self._space.add(item.file, log)

    def _run(self, name: str, recipe: Recipe, isolated: bool) -> None:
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
                isolation="all" if isolated else None,
            ).audit
            return items.identity(result), items.run_item(name, True, recipe, result)

        key = name, recipe, isolated
        (identity, item), folder = self._space.once(tuple[str, RunItem], key, work)
        self._add_run(identity, item, folder / log)

    def _search(self, name: str, up_to: int, weighted: int | None) -> None:
        def work(_: Path) -> SearchItem:
            report = self._labelled(f"search {name}")
            jobs = self._jobs if up_to > 3 else 1  # else starting processes takes longer
            found = exhaust(name, up_to=up_to, weighted_up_to=weighted, jobs=jobs, progress=report)
            covers = {"splitting": ("Lemma 5.1",)} if name == SPLITTING else items.coverage(name)
            held = [check["name"] for check in found.checks if check["holds"]]
            example = found.counterexample
            command = f"hybridsp exhaust {name} --up-to {up_to}"
            if weighted is not None:
                command += f" --weighted-up-to {weighted}"
            return SearchItem(
                protocol=name,
                command=command,
                up_to=up_to,
                verdict=found.verdict,
                scope=" ".join([found.scope, *found.warnings]),
                runs=found.runs,
                unlucky=found.unlucky,
                covers=tuple(sorted({each for check in held for each in covers.get(check, ())})),
                finding=f"on the edges {example.edges}: {example.witness}" if example else None,
                accepted=tuple(found.accepted),
            )

        key = name, up_to, weighted
        item, _ = self._space.once(SearchItem, key, work, lambda s: s.verdict != "undecided")
        self.searches.append(item)

    def _theory(self, compiles: bool) -> None:
        def work(_: Path) -> dict[str, str]:
            return coq.failures(sources, _COQ_SECONDS, self._progress)

        sources = coq.sources()
        for name, content in sources.items():
            self._space.add(coq.FOLDER + name, content)
        self.theorems = coq.unchecked_theorems(sources)
        if compiles:
            key = coq.fingerprint(sources)
            failed, _ = self._space.once(dict[str, str], key, work, lambda found: not found)
            for reason in dict.fromkeys(failed.values()):
                self._progress(f"Coq: {reason}")
            self.theorems = tuple(
                replace(each, status="undecided" if each.name in failed else "proved")
                for each in self.theorems
            )
