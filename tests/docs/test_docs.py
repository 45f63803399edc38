"""The manual is current, its links lead somewhere, and its examples run."""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from hybridsp.certificates import theory
from tests.docs.generate import DOCS, PAGES

ROOT = DOCS.parent
MANUAL = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.S | re.M)


def pages_with(language):
    pages = [page for page in MANUAL if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def console(page):
    return "".join(blocks(page, "console"))


@pytest.fixture
def files_of():
    """Write what a page shows with `$ cat NAME`, and each Python block that opens `# NAME.py`."""
    modules = []

    def write(page):
        for name, text in re.findall(r"^\$ cat (\S+)\n((?:[^$].*\n)*)", console(page), re.M):
            Path(name).write_text(text, "utf-8")
        for block in blocks(page, "python"):
            if named := re.match(r"# (\w+)\.py\n", block):
                Path(f"{named[1]}.py").write_text(block, "utf-8")
                modules.append(named[1])

    yield write
    for module in modules:
        sys.modules.pop(module, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_generated_pages_are_current(page):
    assert page.read_text("utf-8") == PAGES[page](), "run `make docs`"


@pages_with("python")
def test_python_examples_run(page, tmp_path, monkeypatch, files_of):
    monkeypatch.chdir(tmp_path)
    files_of(page)
    script = tmp_path / "example.py"
    script.write_text("\n".join(blocks(page, "python")), "utf-8")
    result = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pages_with("console")
def test_console_examples_print_what_they_show(page, cli, files_of):
    """After `$ hybridsp ...`, each line but `...` is in the output; `# exit N` gives the status."""
    files_of(page)
    for example in re.findall(r"^\$ hybridsp (.*\n(?:[^$].*\n)*)", console(page), re.M):
        command, *shown = example.splitlines()
        result = cli(*shlex.split(command, comments=True))
        assert result.status == int(command.partition("# exit ")[2] or 0), command
        printed = " ".join((result.out + result.err).split())
        for line in shown:
            assert all(" ".join(part.split()) in printed for part in line.split("...")), line


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_to_every_page():
    reached = set()
    for page in MANUAL:
        prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            assert target.exists(), f"{page.name}: {link}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {link}"
            reached.add(target)
    assert set(MANUAL[1:]) <= reached


def test_the_sources_name_pages_that_exist():
    folders = ("reference", "checkers", "certificates", "harness", "tests")
    texts = (path.read_text("utf-8") for name in folders for path in (ROOT / name).rglob("*.py"))
    named = {page for text in texts for page in re.findall(r"docs/[\w/-]+\.md", text)}
    assert named
    assert {page for page in named if not (ROOT / page).exists()} == set()


def test_the_guide_stays_short():
    pages = (DOCS / "guide").glob("*.md")
    assert 0 < sum(len(page.read_text("utf-8").split()) for page in pages) <= 8000


def test_the_readme_counts_as_the_statements_do():
    def counts(page):
        text = " ".join(page.read_text("utf-8").split())
        phrases = ("are proved whole", "only in part", "are only observed", "proofs", "rest on")
        return [re.search(rf"(\d+) {phrase}", text)[1] for phrase in phrases]

    assert counts(ROOT / "README.md") == counts(DOCS / "findings/statements.md")


def test_the_page_on_proofs_counts_the_theorems():
    about = [theorem.statements for theorem in theory.theorems(theory.sources())]
    counts = len(about), sum(map(bool, about)), len(set().union(*about))
    text = " ".join((DOCS / "findings/proofs.md").read_text("utf-8").split())
    assert "Of {} theorems, {} count for {} of".format(*counts) in text


def test_the_wheel_lists_every_package():
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    found = {
        ".".join(("hybridsp", *module.parent.relative_to(ROOT).parts))
        for folder in setup["package-dir"].values()
        for module in (ROOT / folder).rglob("*.py")
    }
    assert found == set(setup["packages"])
