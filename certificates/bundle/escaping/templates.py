"""Jinja templates for LaTeX and Markdown. Their tags have angle brackets, since TeX has braces."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from . import latex, markdown
from .text import Code, Plain


def fill_template(package: str, name: str, /, **values: object) -> str:
    """Render the package's templates/NAME.jinja, which escapes each text by a filter."""
    return _environment(package).get_template(f"{name}.jinja").render(values)


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        loader=PackageLoader(package),
    )
    environment.filters.update(latex=latex.text, markdown=markdown.text, code=Code, plain=Plain)
    return environment
