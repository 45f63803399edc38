"""The measured rounds behind the page on scaling, and their picture.

``python -m tests.docs.rounds [SWEEP_DIR ...]`` enters the runs of these sweeps in the table, draws
the picture, and prints the fits.
"""

import csv
import sys
from pathlib import Path

from hybridsp.certificates.rows import BASELINE, Job, Measured, Row, decode_rows
from hybridsp.certificates.scaling import summarise
from hybridsp.checkers.suites import law_of
from hybridsp.harness.sweep.plots import as_file, draw_comparison
from hybridsp.harness.sweep.result import findings

IMAGES = Path(__file__).parents[2] / "docs" / "images"
TABLE, PICTURE = IMAGES / "rounds.csv", IMAGES / "rounds.png"
KEPT = {"problem": str, "verdict": str, "rounds": int, "lower_bound": int, "variable": float}
COLOURS = {
    "recursive-sssp": "#64748b",
    "exact-sssp": "#5b4bb7",
    "bcc-sssp": "#0f766e",
    "exact-apsp": "#0b3d91",
    "eps-apsp": "#2a93c9",
    "approx-apsp": "#009e73",
    "routing-apsp": "#c0262d",
    "oracle-sssp": "#d97706",
    "tree-sssp": "#b8338c",
}
CAPTION = (
    "Filled marks: the paper's protocols. * Hollow marks: our variants after later papers.\n"
    "Audited runs. Faint lines lead to the names. The lower bound is for hard graphs, not paths."
)


def read_table():
    """The runs in order of size, with None for the figures that the table does not keep."""
    blank = dict.fromkeys(Measured.__struct_fields__) | {"accepted": []}
    rows = []
    for line in csv.DictReader(TABLE.read_text("utf-8").splitlines()):
        job = Job(line["protocol"], "path", int(line["n"]), int(line["seed"]))
        kept = {key: kind(line[key]) for key, kind in KEPT.items() if line[key]}
        rows.append(Row(1, job, Measured(**blank | kept | {"n": job.size, "local_capacity": 0})))
    return rows


def write_table(rows):
    """A later row replaces an earlier one of the same run."""
    lines = {}
    for row in rows:
        key = row.job.protocol, row.job.size, row.job.seed
        if row.job != Job(key[0], "path", *key[1:]):
            sys.exit(f"the table takes only default runs on paths, not {row.job}")
        lines[key] = [*key, *(getattr(row.measured, name) for name in KEPT)]
    with TABLE.open("w", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([["protocol", "n", "seed", *KEPT], *map(lines.get, sorted(lines))])


def doublings(rows):
    """The series at powers of two and at their ends: sizes near a crossover would bias a fit."""
    ends = {row.job.protocol: row.job.size for row in rows}.values()
    return summarise([row for row in rows if row.job.size.bit_count() == 1 or row.job.size in ends])


def draw(series):
    """A sweep's own comparison, with our variants set apart and with type for a small screen."""
    figure = draw_comparison(series)
    figure.set_size_inches(8.6, 6.2)
    (axes,) = figure.axes
    axes.set_position((0.1, 0.17, 0.59, 0.76))
    axes.set_title("Rounds on a path of n nodes", size=13, pad=10)
    axes.set_xticks([2**i for i in range(4, int(axes.get_xlim()[1]).bit_length())])
    for label in axes.texts:
        name = label.get_text().split()[0].rstrip("*")
        if colour := COLOURS.get(name):
            (line,) = (line for line in axes.lines if line.get_label() == label.get_text())
            line.set(color=colour, linewidth=1.3, markersize=4)
            label.set(color=colour)
            label.arrow_patch.set(color=colour, linestyle=":")
            if law_of(name).variant:
                line.set(linewidth=2.4, marker="o", markersize=6.5, markerfacecolor="white")
                label.set(weight="bold")
    figure.texts[0].set(text=CAPTION, size=10, x=0.1)
    return figure


if __name__ == "__main__":
    swept = [
        row for out in sys.argv[1:] for row in decode_rows(Path(out, "rows.json").read_bytes())
    ]
    write_table(read_table() + swept)
    fitted = doublings(read_table())
    PICTURE.write_bytes(as_file(lambda: draw(fitted), "png"))
    for each in fitted:
        if each.protocol != BASELINE:
            print(each.protocol, *findings(each), sep="\n  ")
