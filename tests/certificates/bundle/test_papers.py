"""A user's bundle in the classes of conferences. test_quick.py does the same for the paper's."""

import shutil

import pytest

from hybridsp.harness import run, run_sweep
from hybridsp.harness.bundles.builder import build
from hybridsp.harness.bundles.own import Work
from hybridsp.harness.bundles.plan import Plan
from hybridsp.reference import protocol
from tests.certificates.bundle import mine
from tests.certificates.bundle.pdflatex import CLASSES, paper
from tests.certificates.bundle.tiny import Forgery

BODY = r"\ifdefined\appendices\appendices\else\appendix\fi\input{\hybridspDir/latex/body}"
OWN = r"\input{\hybridspDir/latex/own}"
COLUMNS = r"\par\typeout{^^Jcolumns: \ifdim\linewidth<\textwidth two\else one\fi}"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """Its names are the longest that get no break for their length alone."""
    folder = tmp_path_factory.mktemp("papers")

    class Wordy(mine.Counted):
        name, covers = "everynodeoutputsthecount", ("TheoremOnCountingOfNodes",)

    program = protocol(
        "my_experiments:countings",
        checkers=[mine.Counted, mine.Namesake, Wordy],
        claims=[mine.halves, mine.sums],
        round_bound=lambda setting: 100,
        covers="Theorem 1",
    )(mine.counting.program)
    run(program, "path:4", log=folder / "run.jsonl", isolation="off")
    run_sweep(program, folder / "sweep", sizes=[4, 8, 16], seeds=2, plots=False, keep_logs=True)
    logs, sweeps = [folder / "run.jsonl"], [folder / "sweep"]
    build(folder / "out", Plan(plots=False), logs, sweeps, work=Work([program]))
    return folder / "out"


@pytest.mark.parametrize("name", CLASSES)
def test_the_appendix_fits_and_gives_the_columns_back(own, tmp_path, name):
    log = paper(name, own, tmp_path, BODY + COLUMNS)
    assert f"columns: {'two' if name in ('acmart', 'IEEEtran') else 'one'}" in log


@pytest.mark.parametrize(("height", "pages"), [("650pt", 2), ("150pt", 4)])
def test_a_table_alone_in_two_columns(own, tmp_path, height, pages):
    """It floats if it is short for the page, and else it gets pages of its own."""
    text = rf"\global\textheight={height}{OWN} More text.{COLUMNS}"
    log = paper("IEEEtran", own, tmp_path, text)
    assert "columns: two" in log
    assert f"({pages}pages," in "".join(log.split())


def test_large_numbers_fit_the_narrowest_page(own, tmp_path):
    edited = Forgery(shutil.copytree(own, tmp_path / "large"))
    edited.item("runs", "own-1").update(n=16_384, gamma=1_024, rounds=123_456_789)
    [fit] = [each for each in edited.evidence["sweeps"][0]["fits"] if "count" in each["series"]]
    wide = dict.fromkeys(fit["raw"], -123.45)
    fit.update(smallest=1_024, largest=16_384, raw=wide, adjusted=wide)
    edited.repair_all()
    paper("llncs", edited.folder, tmp_path)


def test_only_the_paper_s_statements_are_numbered_as_there(own, original):
    assert "numbered as in" not in (own / "latex/body.tex").read_text()
    assert "The statements are the authors' own." in (own / "latex/body.tex").read_text()
    assert "numbered as in" in (original / "latex/body.tex").read_text()


def test_a_bundle_with_both_tells_them_apart(tmp_path):
    log = tmp_path / "run.jsonl"
    run("bellman-ford", "path:4", log=log, isolation="off")
    built = build(tmp_path / "out", Plan(), [log], work=Work(checkers=[mine.Namesake]))
    assert built.own
    assert built.statuses
    body = (tmp_path / "out/latex/body.tex").read_text()
    assert "numbered as in" not in body
    assert "own statements have their own numbers" in body
