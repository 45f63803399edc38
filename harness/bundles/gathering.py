"""Produce each item of a bundle, and stage its files."""

from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

from hybridsp.certificates.bundle import coq, items
from hybridsp.certificates.bundle.evidence import (
    ClaimItem,
    Evidence,
    RunItem,
    SearchItem,
    SweepItem,
    TheoremItem,
)
from hybridsp.certificates.bundle.formulas import with_model
from hybridsp.certificates.bundle.recipes import GRAPH_FILE, Recipe
from hybridsp.certificates.claims import CLAIMS, Claim, prove
from hybridsp.certificates.rows import Row
from hybridsp.checkers import Audit
from hybridsp.checkers.log.lines import is_compressed
from hybridsp.reference.declaration import Protocol

from ..graphs import load_graph
from ..messages.wording import caveat_lines
from ..runs.audited import run
from ..search.exhaustion import SPLITTING, exhaust
from ..sweep import run_sweep
from .own import Work, header_of
from .plan import Plan, own_recipes
from .sweeps import audit_rows, own_rows, stage_sweep
from .workspace import Workspace

_COQ_SECONDS = 900
_LOG = "run.jsonl.zst"


class Gatherer:
    """The items so far. What rests on the user's code is never taken from an earlier attempt."""

    def __init__(
        self, space: Workspace, work: Work, jobs: int, progress: Callable[[str], None]
    ) -> None:
        self._space = space
        self._work = work
        self._jobs = jobs
        self._progress = progress
        self._runs: dict[str, RunItem] = {}
        """By identity, so that a run that is given twice counts once."""
        self._claims: list[ClaimItem] = []
        self._sweeps: dict[str, SweepItem] = {}

    def gather(
        self, plan: Plan, logs: Sequence[Path], sweeps: Sequence[Path], compiles: bool
    ) -> Evidence:
        """The user's own runs and claims come first, so that a mistake in them shows soon."""
        swept = [(folder, own_rows(folder)) for folder in sweeps]
        kept = [folder / row.log for folder, rows in swept for row in rows if row.log]
        names = {header_of(log).protocol for log in (*logs, *kept)}

        def audit(log: Path, row: Row | None) -> tuple[Audit, list[str]]:
            self._progress(f"auditing {log}")
            return self._work.audit(log, names, row)

        for log in logs:
            self._log(log, *audit(log, None))
        if not (logs or sweeps):
            for program in self._work.programs:
                for recipe in own_recipes(program.spec, program.protocol, plan.quick):
                    self._run(f"own-{len(self._runs) + 1}", recipe, own=program.protocol)
        for claim in self._work.claims.values():
            self._claim(claim, claim.quick_size if plan.quick else claim.default_size, own=True)

        for name, recipe in plan.runs.items():
            self._run(name, recipe, isolated=name in plan.isolated)
        for name, size in plan.claims.items():
            self._claim(CLAIMS[name], size)
        searches = [self._search(name, *sizes) for name, sizes in plan.searches.items()]
        for name, arguments in plan.sweeps.items():
            folder = self._space.place("sweep", name)
            report = self._labelled(f"sweep {name}")
            options = {"keep_logs": True, "plots": False, "jobs": self._jobs, **arguments}
            done = run_sweep(out=folder, progress=report, **options)
            self._sweep(name, folder, done.rows, {}, plan.plots)
        theorems = self._theory(compiles) if plan.theory else ()

        for number, (folder, rows) in enumerate(swept, 1):
            name = f"own-{number}"
            self._progress(f"sweep {folder}")
            self._sweep(name, folder, *audit_rows(name, folder, rows, audit), plan.plots)
        return Evidence(
            plan.edition,
            self._space.versions,
            tuple(self._runs.values()),
            tuple(self._claims),
            tuple(searches),
            tuple(self._sweeps.values()),
            dict(sorted(self._space.digests.items())),
            theorems,
            {program.name: program.source for program in self._work.programs if program.source},
        )

    def _labelled(self, label: str) -> Callable[[str], None]:
        return lambda text: self._progress(f"{label}: {text}")

    def _log(self, log: Path, result: Audit, own: list[str]) -> None:
        with log.open("rb") as file:
            compressed = is_compressed(file.read(4))
        item = items.run_item(f"own-{len(self._runs) + 1}", compressed, None, result, own)
        self._add_run(items.identity(result, own), item, log)

    def _run(
        self, name: str, recipe: Recipe, isolated: bool = False, own: Protocol | None = None
    ) -> None:
        checkers = self._work.for_protocol(own.name) if own else {}

        def work(folder: Path) -> tuple[str, RunItem]:
            (folder / GRAPH_FILE).write_text(recipe.edge_list)
            spec = folder / GRAPH_FILE if recipe.edges else recipe.graph
            result = run(
                own or recipe.protocol,
                load_graph(spec, max_weight=recipe.max_weight, seed=recipe.seed),
                source=recipe.source and str(recipe.source),
                seed=recipe.seed,
                parameters=recipe.settings,
                as_printed=recipe.as_printed,
                marked=recipe.marked and map(str, recipe.marked),
                checkers=[*checkers.values()],
                log=folder / _LOG,
                isolation="all" if isolated else None,
            ).audit
            item = items.run_item(name, True, recipe, result, checkers)
            return items.identity(result, checkers), item

        self._progress(f"run {name}, of {own.name} on {recipe.graph}" if own else f"run {name}")
        key = name, recipe, isolated
        found, folder = self._space.once(tuple[str, RunItem], key, work, lambda _: not own)
        self._add_run(*found, folder / _LOG)

    def _add_run(self, identity: str, item: RunItem, log: Path) -> None:
        """One of our runs takes the place of the user's copy, since it may be an exhibit."""
        identity += str([check.witness for check in item.checks if check.status == "violated"])
        if (earlier := self._runs.get(identity)) is not None:
            if item.recipe is None or earlier.recipe or any(check.own for check in earlier.checks):
                return
            self._space.remove(self._runs.pop(identity).file)
        self._runs[identity] = item
        self._space.add(item.file, log)

    def _sweep(
        self, name: str, folder: Path, rows: Sequence[Row], own: dict[str, RunItem], plots: bool
    ) -> None:
        if (identity := items.sweep_identity(rows)) not in self._sweeps:
            self._sweeps[identity] = stage_sweep(self._space, name, folder, rows, own, plots)

    def _claim(self, claim: Claim, size: int | None, own: bool = False) -> None:
        def work(_: Path) -> ClaimItem:
            [result] = prove([claim], up_to=size)
            item = items.claim_item(claim, result, own)
            return with_model(claim, item, result) if result.status == "refuted" else item

        def final(item: ClaimItem) -> bool:
            return item.status != "undecided" and not own

        self._progress(f"claim {claim.name}")
        self._claims.append(self._space.once(ClaimItem, (claim.name, size, own), work, final)[0])
        for path, content in items.formulas(claim, size, own).items():
            self._space.add(path, content)

    def _search(self, name: str, up_to: int, weighted: int | None) -> SearchItem:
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
                accepted=tuple(caveat_lines(found.accepted)),
            )

        key = name, up_to, weighted
        return self._space.once(SearchItem, key, work, lambda s: s.verdict != "undecided")[0]

    def _theory(self, compiles: bool) -> tuple[TheoremItem, ...]:
        def work(_: Path) -> dict[str, str]:
            return coq.failures(sources, _COQ_SECONDS, self._progress)

        sources = coq.sources()
        for name, content in sources.items():
            self._space.add(coq.FOLDER + name, content)
        stated = coq.unchecked_theorems(sources)
        if not compiles:
            return stated
        key = coq.fingerprint(sources)
        failed, _ = self._space.once(dict[str, str], key, work, lambda found: not found)
        for reason in dict.fromkeys(failed.values()):
            self._progress(f"Coq: {reason}")
        return tuple(
            replace(each, status="undecided" if each.name in failed else "proved")
            for each in stated
        )
