"""The measured and the predicted rounds behind the page on scaling, and their picture.

``python -m tests.docs.rounds [SWEEP_DIR ...]`` enters the runs of these sweeps in rounds.csv, draws
the picture, and writes the page's tables.
"""

import csv
import math
import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure

from hybridsp.certificates import apsp_lower_bound
from hybridsp.certificates.rows import KINDS, Job, Measured, Row, decode_rows
from hybridsp.checkers.suites import law_of
from hybridsp.harness import predict
from hybridsp.harness.sweep.plots import as_file
from hybridsp.reference.model import preset

DOCS = Path(__file__).parents[2] / "docs"
TABLE = DOCS / "images" / "rounds.csv"
PICTURE = DOCS / "images" / "rounds.png"
PAGE = DOCS / "findings" / "scaling.md"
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
    "Marks are audited runs, and lines are predictions. * Our variants after later papers.\n"
    "The lower bound is for exact APSP on hard graphs of n nodes, and not for paths."
)
TABLE_1 = (
    ("exact APSP, Õ(n^(2/3))", "exact-apsp", {}),
    ("(1 + ε)-APSP, Õ(√(n/ε))", "eps-apsp", {}),
    ("3-APSP, Õ(√n)", "approx-apsp", {}),
    ("exact SSSP, Õ(√SPD)", "exact-sssp", {}),
    ("(1 + ε)-SSSP, Õ(n^(1/3)/ε⁶)", "bcc-sssp", {}),
    ("(1/ε)^O(1/ε)-SSSP, Õ(n^ε)", "recursive-sssp", {}),
    ("s(n)-SSSP, s(n)", "recursive-sssp", {"eps": "subpoly"}),
)
SIZES = (10**3, 10**6, 10**9)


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


def measured(name):
    """A protocol's rounds by n, one for each seed."""
    by_size = defaultdict(list)
    for row in read_table():
        if row.job.protocol == name:
            by_size[row.job.size].append(row.measured.rounds)
    return by_size


def predicted(name, n, **parameters):
    return predict(name, f"path:{n}", parameters=parameters, crossover=False).rounds


def least_rounds(n):
    """The explicit lower bound for exact APSP, at the default γ and size of a message."""
    model = preset("hybrid", n, 1)
    bits = model.words * model.word_bits + math.log2(KINDS * (model.words + 1))
    return apsp_lower_bound(n, gamma=model.global_capacity, message_bits=bits, success=0.5)


def power_of_ten(exponent):
    return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def rounded(number):
    """To three digits, since it is a prediction."""
    exponent = len(str(number)) - 1
    if exponent < 6:
        return f"{round(number, 2 - exponent):,}"
    return f"{number / 10**exponent:.2f}·{power_of_ten(exponent)}"


def crossover(name, **parameters):
    n = predict(name, "path:1000000", parameters=parameters).crossover["n"]
    return rounded(n) if n else "not by 10¹⁵"


def table_1():
    for row, name, parameters in TABLE_1:
        protocol = f"`{name}`" + "".join(f", {key}={x}" for key, x in parameters.items())
        for capacity in ("inf", "paper"):
            given = parameters | {"lambda": capacity}
            rounds = [rounded(predicted(name, n, **given)) for n in SIZES]
            shown = [row, protocol, "∞"] if capacity == "inf" else ["", "", "paper's"]
            yield [*shown, *rounds, crossover(name, **given)]
    yield ["APSP needs Ω̃(√n)", "any", "∞", *(f"{least_rounds(n):,}" for n in SIZES), ""]


def crossovers():
    for name in reversed(COLOURS):
        runs = measured(name)
        last_loss = max(n for n, rounds in runs.items() if max(rounds) >= n - 1)
        wins = min((n for n in runs if n > last_loss), default=None)
        largest = max(runs)
        rounds = round(geometric_mean(runs[largest]))
        yield [
            f"`{name}`" + ("\\*" if law_of(name).variant else ""),
            *((f"{last_loss:,}", f"**{wins:,}**") if wins else ("all", "–")),
            crossover(name),
            f"{largest:,}",
            f"{rounds:,}",
            f"{rounds / (largest - 1):.2f}",
        ]


def page():
    """The page, with fresh rows under the heads of its two tables."""
    text = PAGE.read_text("utf-8")
    for head, rows in (("| Row of Table 1 ", table_1()), ("| Protocol | Last n ", crossovers())):
        body = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        found = re.search(rf"^{re.escape(head)}.*\n.*\n((?:\|.*\n)*)", text, re.M)
        text = text[: found.start(1)] + body + text[found.end(1) :]
    return text


def draw(sizes):
    figure = Figure(figsize=(8.6, 6.2))
    axes = figure.add_axes((0.09, 0.17, 0.7, 0.76), xscale="log", yscale="log")
    axes.set(xlabel="nodes, n", ylabel="rounds", xlim=(12, sizes[-1]), ylim=(0.7, 3e9))
    axes.set_title("Rounds on a path of n nodes", size=13, pad=10)
    for axis, first in ((axes.xaxis, 2), (axes.yaxis, 0)):
        exponents = range(first, 10)
        axis.set_ticks([10**e for e in exponents], list(map(power_of_ten, exponents)))
    axes.minorticks_off()
    lines = axes.plot(sizes, sizes, "k--", linewidth=1.2, label="Bellman-Ford")
    bounds = list(map(least_rounds, sizes))
    lines += axes.plot(sizes, bounds, "k:", linewidth=1.4, label="lower bound")
    for name, colour in COLOURS.items():
        is_variant = law_of(name).variant
        rounds = [predicted(name, n) for n in sizes]
        label = f"{name}*" if is_variant else name
        lines += axes.plot(sizes, rounds, color=colour, linewidth=1.3, label=label)
        runs = {n: geometric_mean(each) for n, each in measured(name).items() if n.bit_count() == 1}
        face = "white" if is_variant else colour
        axes.plot(runs.keys(), runs.values(), "o", color=colour, mfc=face, ms=4, label=f"_{name}")
    height = 0
    for line in sorted(lines, key=lambda line: line.get_ydata()[-1]):
        end = sizes[-1], line.get_ydata()[-1]
        height = max(end[1] / 3, 2.3 * height)  # so that no two names overlap
        leader = {
            "arrowstyle": "-",
            "color": line.get_color(),
            "linestyle": ":",
            "relpos": (0, 0.5),
        }
        place = 2 * sizes[-1], height
        style = {"color": line.get_color(), "va": "center", "size": 11, "annotation_clip": False}
        axes.annotate(line.get_label(), end, place, arrowprops=leader, **style)
    figure.text(0.09, 0.02, CAPTION, size=10)
    return figure


if __name__ == "__main__":
    swept = [
        row for out in sys.argv[1:] for row in decode_rows(Path(out, "rows.json").read_bytes())
    ]
    write_table(read_table() + swept)
    PICTURE.write_bytes(as_file(lambda: draw([*(2**i for i in range(4, 30)), 10**9]), "png"))
    PAGE.write_text(page(), "utf-8")
