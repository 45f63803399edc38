"""`pytest tests/docs/pictures.py` redraws the guide's pictures. It is no part of the suite."""

import base64
import shutil

from hybridsp.harness import run, run_sweep
from tests.docs.generate import DOCS
from tests.docs.test_docs import blocks
from tests.harness.report.test_browser import browser  # noqa: F401

IMAGES = DOCS / "images"
BACKBONE = "topohub:topozoo/VtlWavenet2011"


def test_draw_the_reports(browser, tmp_path, monkeypatch):  # noqa: F811
    def draw(name, result, script="0", height=760, **options):
        size = {"width": 1280, "height": height, "deviceScaleFactor": 1, "mobile": False}
        result.report(tmp_path / f"{name}.html", **options)
        browser.call("Emulation.setDeviceMetricsOverride", **size)
        browser.call("Emulation.setScrollbarsHidden", hidden=True)
        browser.open(tmp_path / f"{name}.html", scripts=True)
        browser.value(script)
        picture = browser.call("Page.captureScreenshot")["data"]
        (IMAGES / f"{name}.png").write_bytes(base64.b64decode(picture))

    monkeypatch.chdir(tmp_path)
    draw("report", run("exact-sssp", BACKBONE), rounds=[1407])
    skeleton = "[...tabs.children].find(tab => tab.textContent == 'Skeleton').click()"
    unlucky = run("approx-apsp", BACKBONE, parameters={"h": 8, "x": 4}, log="run.jsonl.zst")
    draw("skeleton", unlucky, skeleton)
    tutorial = {"__name__": "mine"}
    exec(blocks(DOCS / "guide" / "tutorial.md", "python")[0], tutorial)
    draw("witness", run(tutorial["early_stop"], "grid:10x10", log="large.jsonl"), height=760)


def test_draw_the_sweep(tmp_path):
    run_sweep(["approx-apsp", "tree-sssp"], tmp_path / "sweep", sizes=[16, 32, 64], seeds=1)
    shutil.copy(tmp_path / "sweep" / "plots" / "all-on-path.png", IMAGES / "sweep.png")
