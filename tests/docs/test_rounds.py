"""The page on scaling shows the table of measured rounds, and the table is of this code."""

import re

from hybridsp.certificates.rows import BASELINE
from hybridsp.harness import run_sweep
from tests.docs.generate import DOCS
from tests.docs.rounds import COLOURS, doublings, draw, read_table

PAGE = (DOCS / "findings" / "scaling.md").read_text("utf-8")


def test_the_smallest_runs_in_the_table_repeat(tmp_path):
    swept = run_sweep(list(COLOURS), tmp_path / "out", sizes=[16], seeds=1, plots=False)
    stored = [row for row in read_table() if (row.job.size, row.job.seed) == (16, 0)]
    now, then = ({r.job.protocol: r.measured.rounds for r in rows} for rows in (swept.rows, stored))
    assert now == then, "the rounds changed: measure again, as docs/findings/scaling.md says"


def test_the_page_gives_the_fits_of_the_table():
    for series in doublings(read_table()):
        if series.protocol != BASELINE:
            *_, line = re.findall(rf"^\| `{series.protocol}`.*", PAGE.replace("−", "-"), re.M)
            assert all(f"{fit:.2f}" in line for fit in (series.raw, series.adjusted) if fit)


def test_the_picture_gives_hollow_marks_to_our_variants_only():
    (axes,) = draw(doublings(read_table())).axes
    hollow = [line for line in axes.lines if line.get_markerfacecolor() == "white"]
    names = sorted(line.get_label().split()[0] for line in hollow)
    assert names == ["oracle-sssp*", "routing-apsp*", "tree-sssp*"]
