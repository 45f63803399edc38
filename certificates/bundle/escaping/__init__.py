"""How a text is written as LaTeX or as Markdown, whatever characters it has.

All formats share this, so its output must never change. To write a
character in another way, replace it in `documents` before it gets here.
"""
