"""A tiny bundle with an item of every kind, and the means to forge it.

`python -m tests.certificates.bundle.tiny` writes the sample of today's format to tests/data, and
beside it the list of what other bundles rely on. After a release, neither may ever be made again.
"""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import msgspec

from hybridsp.certificates.bundle import coq
from hybridsp.certificates.bundle.evidence import Evidence, digest
from hybridsp.certificates.bundle.items import coverage
from hybridsp.certificates.bundle.manifest import VERSION
from hybridsp.certificates.bundle.recipes import Recipe
from hybridsp.certificates.bundle.verifier import FORMATS
from hybridsp.certificates.claims import CLAIMS, smtlib
from hybridsp.checkers.suites import BUILT_IN
from hybridsp.harness import run
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.own import Work
from hybridsp.harness.bundles.plan import Plan, exhibits
from tests.certificates.bundle import mine

DATA = Path(__file__).parents[2] / "data"
SAMPLE = DATA / f"bundle-v{VERSION}"
REGENERATE = f"if format {VERSION} is unreleased, run: python -m tests.certificates.bundle.tiny"
PLAN = Plan(
    "quick",
    runs={
        "flood": Recipe("bellman-ford", "path:5", max_weight=8),
        "phases": Recipe("exact-sssp", "path:4", seed=1, settings={"lambda": "paper"}),
        "e3-1": exhibits()["e3-1"],
    },
    claims={
        "union-bound": None,
        "termination-as-printed": 3,
        "phase-count": None,
        "chernoff": 4,
        "skeleton-distances": 3,
    },
    searches={"splitting": (4, None)},
    sweeps={"paper-tiny": {"protocols": ["exact-sssp"], "sizes": (2, 3, 4), "seeds": 1}},
    plots=False,
)


def relied_on(claims=CLAIMS):
    """The checks, claims and Coq sources that a full bundle names, and the tiny one lacks."""
    checks = {f"{protocol} has {check}" for protocol in BUILT_IN for check in coverage(protocol)}
    formulas = {
        f"{name} is {digest(json.dumps(told).encode())[:16]}"
        for name, claim in claims.items()
        for told in [(claim.summary, claim.scope, smtlib(claim, claim.quick_size))]
    }
    theories = {f"the theory is {each}" for each in (coq.fingerprint(coq.sources()), *coq.EARLIER)}
    return checks | formulas | theories


class Forgery:
    """Edit `evidence` and the files, then repair every digest, and if asked every document."""

    def __init__(self, folder):
        self.folder = folder
        self.manifest = json.loads((folder / "manifest.json").read_text())
        self.evidence = self.manifest["evidence"]

    def item(self, kind, name):
        return next(item for item in self.evidence[kind] if item["name"] == name)

    def check(self, run, name):
        return next(check for check in self.item("runs", run)["checks"] if check["name"] == name)

    def edit(self, path, old, new):
        text = (self.folder / path).read_text()
        assert old in text
        (self.folder / path).write_text(text.replace(old, new))

    def add(self, path, content):
        (self.folder / path).write_bytes(content)
        self.evidence["files"][path] = ""

    def save(self):
        (self.folder / "manifest.json").write_text(json.dumps(self.manifest, indent=1) + "\n")

    def repair_digests(self):
        for files in (self.evidence["files"], self.manifest["documents"]):
            files.update({path: digest((self.folder / path).read_bytes()) for path in files})
        self.save()

    def repair_all(self):
        """Also make the statuses and documents that the forged evidence would deserve."""
        self.repair_digests()
        for path in self.manifest["documents"]:
            (self.folder / path).unlink()
        evidence = msgspec.convert(self.evidence, Evidence)
        found = FORMATS[self.manifest["version"]].conclude(evidence, evidence.fingerprint)
        for path, content in found.documents.items():
            (self.folder / path).write_bytes(content)
        named = {key: self.manifest[key] for key in ["renderer"] if key in self.manifest}
        self.manifest = json.loads(msgspec.json.encode(found.manifest)) | named
        self.evidence = self.manifest["evidence"]
        self.save()


def write_sample(folder):
    """An item of each kind, a user's work, and a sweep of an APSP protocol.

    A fingerprint in the list beside it stands in for the Coq sources.
    """
    plan = replace(
        PLAN,
        runs={**PLAN.runs, "variant": Recipe("tree-sssp", "path:4")},
        claims={"union-bound": None, "termination-as-printed": 3},
        sweeps={"paper-apsp": {"protocols": ["exact-apsp"], "sizes": (4, 8, 16), "seeds": 1}},
        isolated=["flood"],
    )
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "mine.jsonl.zst")
        run(mine.counting, "path:4", log=log, isolation="off")
        return build(folder, plan, [log], work=Work([mine.counting]))


if __name__ == "__main__":
    shutil.rmtree(SAMPLE, ignore_errors=True)
    print(write_sample(SAMPLE).verdict)
    SAMPLE.with_suffix(".txt").write_text("".join(f"{line}\n" for line in sorted(relied_on())))
