"""The rounds of each block as formulas in the graph and the parameters. None of them reads a log.

The audit holds each log to them, and `predict` evaluates them at any size.
"""

from .cost import Cost, Given

__all__ = ["Cost", "Given"]
