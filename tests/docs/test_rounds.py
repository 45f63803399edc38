"""The page on scaling shows the measured and the predicted rounds of this code."""

from hybridsp.harness import run_sweep
from tests.docs.rounds import COLOURS, PAGE, draw, page, read_table


def test_the_smallest_runs_in_the_table_repeat(tmp_path):
    swept = run_sweep(list(COLOURS), tmp_path / "out", sizes=[16], seeds=1, plots=False)
    stored = [row for row in read_table() if (row.job.size, row.job.seed) == (16, 0)]
    now, then = ({r.job.protocol: r.measured.rounds for r in rows} for rows in (swept.rows, stored))
    assert now == then, "the rounds changed: measure again, as docs/findings/scaling.md says"


def test_the_tables_of_the_page_are_current():
    assert PAGE.read_text("utf-8") == page(), "run `python -m tests.docs.rounds`"


def test_the_picture_gives_hollow_marks_to_our_variants_only():
    (axes,) = draw([16, 10**9]).axes
    hollow = [line.get_label() for line in axes.lines if line.get_markerfacecolor() == "white"]
    assert sorted(hollow) == ["_oracle-sssp", "_routing-apsp", "_tree-sssp"]
