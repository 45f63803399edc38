"""What a log's header fixes of a dissemination's schedule."""

from ...core.run import Run
from ...costs.blocks import barrier


def aggregation_rounds(run: Run) -> int:
    """The rounds from when the last node enters an aggregation until all nodes go on."""
    return barrier(run).bound
