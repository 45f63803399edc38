"""How a table and a counterexample's graph are drawn."""

from collections.abc import Sequence

from ..escaping import latex, markdown
from ..escaping.text import Column, Table, Text
from ..evidence import CheckItem
from ..recipes import Recipe

LEGEND = (
    "In the figures, the source has a double border, marked nodes are square, and the nodes of "
    "the witness are shaded."
)
_POSITIONS = {
    3: ((0, 0), (0.9, 1.1), (1.8, 0)),
    4: ((0, 1.2), (1.2, 0.6), (0, 0), (2.4, 0.6)),
    6: ((3.6, 0), (1.2, 1.2), (1.2, 0), (0, 0.6), (2.4, 1.2), (2.4, 0)),
}
"""Of the nodes of each exhibit with a cycle, by its number of nodes. Paths lie on a line."""


def markdown_table(table: Table) -> str:
    rows = [
        [markdown.text(column.title) for column in table.columns],
        ["---:" if column.align == "r" else "---" for column in table.columns],
        *([markdown.text(cell) for cell in row] for row in table.rows),
    ]
    body = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return f"{markdown.text(table.caption)}\n\n{body}"


def latex_table(table: Table) -> str:
    """A booktabs table. Only the paper's Table 1 may not break across pages."""
    layout = "@{}" + "".join(map(_latex_column, table.columns)) + "@{}"
    caption = rf"\caption{{{latex.text(table.caption)}}}\label{{hybridsp:{table.name}}}"
    head = f"\\toprule\n{_latex_row([column.title for column in table.columns])}\\midrule\n"
    body = "\\addlinespace[5pt]\n".join(map(_latex_row, table.rows))
    size = r"\footnotesize\setlength{\tabcolsep}{4pt}"
    if table.name == "table-1":
        return (
            f"\\begin{{table}}[H]\n\\centering{size}\n{caption}\n\\medskip\n"
            f"\\begin{{tabular}}{{{layout}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}\n"
            "\\end{table}\n"
        )
    return (
        f"\\begingroup{size}\\setlength{{\\LTcapwidth}}{{\\linewidth}}\n"
        f"\\begin{{longtable}}{{{layout}}}\n{caption}\\\\\n{head}\\endfirsthead\n"
        f"{head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}\n\\endgroup\n"
    )


def _latex_column(column: Column) -> str:
    if column.width is None:
        return column.align
    return rf">{{\raggedright\arraybackslash}}p{{\dimexpr{column.width}\linewidth-8pt}}"


def _latex_row(cells: Sequence[Text]) -> str:
    return " & ".join(map(latex.text, cells)) + " \\\\\n"


def tikz(recipe: Recipe, check: CheckItem) -> str:
    n = max(v for _, v, _ in recipe.edges)
    has_cycle = len(recipe.edges) >= n
    positions = _POSITIONS[n] if has_cycle else [(0.95 * i, 0) for i in range(n)]
    nodes_by_style = {
        "vertex": range(1, n + 1),
        "double": [recipe.source or 1] if recipe.marked is None else [],
        "fill=black!20": check.nodes,
        "rectangle": recipe.marked or (),
    }
    lines = [
        r"\begin{tikzpicture}[baseline=(current bounding box.north), font=\footnotesize,",
        r"  vertex/.style={draw, circle, minimum size=4.6mm, inner sep=0pt},",
        r"  weight/.style={auto, font=\scriptsize, inner sep=1.5pt}]",
    ]
    for v, (x, y) in enumerate(positions, 1):
        styles = ", ".join(style for style, nodes in nodes_by_style.items() if v in nodes)
        lines.append(rf"\node[{styles}] (v{v}) at ({x:g}, {y:g}) {{{v}}};")
    lines += [rf"\draw (v{u}) -- node[weight] {{{w}}} (v{v});" for u, v, w in recipe.edges]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])
