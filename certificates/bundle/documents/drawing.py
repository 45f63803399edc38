"""How a table and a counterexample's graph are drawn."""

from ..escaping.text import Table
from ..evidence import CheckItem
from ..recipes import Recipe
from .texts import fill

_POSITIONS = {
    3: ((0, 0), (0.9, 1.1), (1.8, 0)),
    4: ((0, 1.2), (1.2, 0.6), (0, 0), (2.4, 0.6)),
    6: ((3.6, 0), (1.2, 1.2), (1.2, 0), (0, 0.6), (2.4, 1.2), (2.4, 0)),
}
"""Of the nodes of each exhibit with a cycle, by its number of nodes. Paths lie on a line."""


def markdown_table(table: Table) -> str:
    return fill("table.md", table=table)


def latex_table(table: Table) -> str:
    return fill("table.tex", table=table)


def tikz(recipe: Recipe, check: CheckItem) -> str:
    n = max(v for _, v, _ in recipe.edges)
    has_cycle = len(recipe.edges) >= n
    positions = _POSITIONS[n] if has_cycle else [(0.95 * i, 0) for i in range(n)]
    return fill("figure.tex", recipe=recipe, check=check, positions=positions)
