"""How the old formats draw a counterexample's graph and a table."""

from collections.abc import Sequence

from ..escaping import latex, markdown
from ..escaping.text import Column, Table, Text
from ..evidence import CheckItem
from ..recipes import Recipe
from .data import STARS

LEGEND = (
    "In the figures, the source has a double border, marked nodes are square, and the nodes of "
    "the witness are shaded."
)
_PLACES = {
    3: ((0, 0), (0.9, 1.1), (1.8, 0)),
    4: ((0, 1.2), (1.2, 0.6), (0, 0), (2.4, 0.6)),
    6: ((3.6, 0), (1.2, 1.2), (1.2, 0), (0, 0.6), (2.4, 1.2), (2.4, 0)),
}
"""Where the nodes of the exhibits with a cycle go, by their number. Paths lie on a line."""


_STARS = r"""\begin{tikzpicture}[baseline=(current bounding box.north), font=\scriptsize]
\foreach \x in {0, 1.3, 3.3} {
  \foreach \a in {210, 240, ..., 330} \draw[fill] (\x, 0) -- ++(\a:0.5) circle (0.8pt);
  \fill (\x, 0) circle (1.6pt);
}
\draw (0, 0) -- node[above] {20,000} (1.3, 0) -- (1.9, 0) (2.7, 0) -- (3.3, 0);
\node at (2.3, 0) {\dots};
\node at (1.65, -0.85) {11 stars of 80 marked nodes};
\end{tikzpicture}
"""


def tikz(recipe: Recipe, check: CheckItem) -> str:
    if recipe.edges == STARS:
        return _STARS
    n = max(v for _, v, _ in recipe.edges)
    places = _PLACES[n] if len(recipe.edges) >= n else [(0.95 * i, 0) for i in range(n)]
    source = (recipe.source or 1) if recipe.marked is None else None
    lines = [
        r"\begin{tikzpicture}[baseline=(current bounding box.north), font=\footnotesize,",
        r"  vertex/.style={draw, circle, minimum size=4.6mm, inner sep=0pt},",
        r"  weight/.style={auto, font=\scriptsize, inner sep=1.5pt}]",
    ]
    for v, (x, y) in enumerate(places, 1):
        styles = ["vertex", *["double"] * (v == source), *["fill=black!20"] * (v in check.nodes)]
        styles += ["rectangle"] * (v in (recipe.marked or ()))
        lines.append(f"\\node[{', '.join(styles)}] (v{v}) at ({x:g}, {y:g}) {{{v}}};")
    lines += [f"\\draw (v{u}) -- node[weight] {{{w}}} (v{v});" for u, v, w in recipe.edges]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def latex_table(content: Table, *, whole: bool = False) -> str:
    """A booktabs table: in one piece, or a longtable that may break across pages."""
    layout = "@{}" + "".join(map(_column, content.columns)) + "@{}"
    caption = f"\\caption{{{latex.text(content.caption)}}}\\label{{hybridsp:{content.name}}}"
    head = f"\\toprule\n{_row([column.title for column in content.columns])}\\midrule\n"
    body = "\\addlinespace[5pt]\n".join(map(_row, content.rows))
    size = "\\footnotesize\\setlength{\\tabcolsep}{4pt}"
    if whole:
        tabular = f"\\begin{{tabular}}{{{layout}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}"
        body = f"\\centering{size}\n{caption}\n\\medskip\n{tabular}"
        return f"\\begin{{table}}[H]\n{body}\n\\end{{table}}\n"
    return (
        f"\\begingroup{size}\\setlength{{\\LTcapwidth}}{{\\linewidth}}\n"
        f"\\begin{{longtable}}{{{layout}}}\n{caption}\\\\\n{head}\\endfirsthead\n"
        f"{head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}\n\\endgroup\n"
    )


def _column(column: Column) -> str:
    if column.width is None:
        return column.align
    return f">{{\\raggedright\\arraybackslash}}p{{\\dimexpr{column.width}\\linewidth-8pt}}"


def _row(cells: Sequence[Text]) -> str:
    return " & ".join(map(latex.text, cells)) + " \\\\\n"


def markdown_table(content: Table) -> str:
    rows = [
        [markdown.text(column.title) for column in content.columns],
        ["---:" if column.align == "r" else "---" for column in content.columns],
        *([markdown.text(cell) for cell in row] for row in content.rows),
    ]
    return f"{markdown.text(content.caption)}\n\n" + "".join(
        f"| {' | '.join(row)} |\n" for row in rows
    )
