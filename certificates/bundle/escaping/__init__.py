"""How a text is written as LaTeX or as Markdown, whatever characters it has.

Today's documents share this with the old formats, so its output must never change. To write a
character in another way, replace it in `documents` before it gets here.
"""
