"""`pytest tests/docs/pictures.py` redraws the guide's pictures. It is no part of the suite."""

import base64
import shutil
from collections import Counter

from hybridsp.harness import inspect_log, run, run_sweep
from tests.docs.generate import DOCS
from tests.docs.test_docs import blocks
from tests.harness.report.test_browser import browser  # noqa: F401

IMAGES = DOCS / "images"
BACKBONE = "topohub:topozoo/VtlWavenet2011"


def test_draw_the_reports(browser, tmp_path, monkeypatch):  # noqa: F811
    def draw(name, result, height=760, **options):
        result.report(tmp_path / f"{name}.html", **options)
        browser.call("Emulation.setScrollbarsHidden", hidden=True)
        browser.open(tmp_path / f"{name}.html", scripts=True, height=height)
        picture = browser.call("Page.captureScreenshot")["data"]
        (IMAGES / f"{name}.png").write_bytes(base64.b64decode(picture))

    monkeypatch.chdir(tmp_path)
    exact = run("exact-sssp", BACKBONE, log="exact.jsonl.zst")
    routed = Counter(event.round for event in inspect_log("exact.jsonl.zst", kinds=["route"]))
    draw("report", exact, rounds=[min(routed, key=lambda number: abs(routed[number] - 26))])
    unlucky = run("approx-apsp", BACKBONE, parameters={"h": 8, "x": 4}, log="run.jsonl.zst")
    draw("skeleton", unlucky)
    tutorial = {"__name__": "mine"}
    exec(blocks(DOCS / "guide" / "tutorial.md", "python")[0], tutorial)
    draw("witness", run(tutorial["early_stop"], "grid:10x10", log="large.jsonl"), height=760)


def test_draw_the_sweep(tmp_path):
    run_sweep(["approx-apsp", "tree-sssp"], tmp_path / "sweep", sizes=[16, 32, 64], seeds=1)
    shutil.copy(tmp_path / "sweep" / "plots" / "all-on-path.png", IMAGES / "sweep.png")
