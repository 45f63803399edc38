"""How a text is written as LaTeX or as Markdown, whatever characters it has."""
