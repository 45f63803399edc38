"""What a user's own protocol gets: its problem's checks, the searches, and the tutorial."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from hybridsp.harness import assert_holds, run
from hybridsp.harness.search import exhaust, fuzz
from hybridsp.reference import blocks
from tests.harness.search import own

DOCS = Path(__file__).parents[2] / "docs"
PROBLEMS = [
    (own.doubled, own.boastful, "distances", 2),
    (own.all_pairs, own.two_hops, "distances", 4),
    (own.spread, own.hoard, "tokens", 2),
    (own.whole_graph, own.lightest_edges, "spanner", 4),
]


def fenced(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)


@pytest.mark.parametrize(("right", "wrong", "check", "n"), PROBLEMS)
def test_a_declared_problem_is_checked_in_runs_and_searches(right, wrong, check, n):
    assert_holds(run(right, "path:6"), exercised=["completion", check])
    assert exhaust(right, up_to=3, weighted_up_to=1).verdict == "holds"
    for search in (exhaust(wrong, weighted_up_to=1), fuzz(wrong, seed=0, max_nodes=9)):
        assert (search.counterexample.check, search.counterexample.n) == (check, n)


def test_assert_holds_fails_with_the_witness():
    result = run(own.correct, "path:7", checkers=[own.Near])
    with pytest.raises(AssertionError, match=r"near is violated .*node 6 is at 5"):
        assert_holds(result)


def test_assert_holds_refuses_a_vacuous_check():
    with pytest.raises(AssertionError, match="token-provenance examined no case"):
        assert_holds(run(own.correct, "path:3"), exercised=["token-provenance"])


def test_the_blocks_are_documented_and_load_without_scipy():
    page = (DOCS / "reference/own-protocols.md").read_text("utf-8")
    assert [name for name in blocks.__all__ if f"| `{name}" not in page] == []
    code = "import sys, hybridsp.reference.blocks; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_tutorial_protocol_breaks_and_is_fixed_on_the_command_line(cli, monkeypatch):
    written, *later = fenced("guide/tutorial.md", "python")
    fix = next(block for block in later if "import aggregate_and" in block).partition(
        "\n\n\nassert"
    )[0]
    Path("broken.py").write_text(written, "utf-8")
    Path("mine.py").write_text(written + fix, "utf-8")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    try:
        broken = cli("run", "broken:early_stop", "grid:10x10")
        fixed = cli(*fenced("guide/tutorial.md", "sh")[0].splitlines()[0].split()[1:])
    finally:
        sys.modules.pop("broken", None)
        sys.modules.pop("mine", None)
    assert (broken.status, fixed.status) == (1, 0)
    assert fenced("guide/tutorial.md", "text")[0] in broken.out
