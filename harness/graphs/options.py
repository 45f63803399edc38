"""The user's options for turning a graph into the model's network."""

import math
from dataclasses import dataclass

from hybridsp.reference.errors import InputError

from .limits import MAX_PLACES


@dataclass(frozen=True)
class GraphOptions:
    """How to read a graph's weights and components. Each field is the flag of the same name."""

    weight: str | None = None
    """The edge attribute or column that holds the weight."""
    unweighted: bool = False
    """Give every edge the weight 1."""
    largest_component: bool = False
    """Keep only the component with the most nodes."""
    round_weights: int | None = None
    """Round weights to this many decimal places, halves upwards."""
    min_weight: float | None = None
    """Raise lighter weights to this, after rounding."""

    def __post_init__(self) -> None:
        if self.unweighted and self.weight is not None:
            raise InputError("--weight and --unweighted contradict each other; pass only one")
        if self.round_weights is not None and self.round_weights not in range(MAX_PLACES + 1):
            raise InputError(
                f"--round-weights takes 0 to {MAX_PLACES} decimal places, not {self.round_weights}"
            )
        if self.round_weights is not None:  # Decimal takes neither 2.0 nor numpy's integers
            object.__setattr__(self, "round_weights", int(self.round_weights))
        if self.min_weight is not None and not (
            0 < self.min_weight < math.inf and round(self.min_weight, MAX_PLACES) == self.min_weight
        ):
            raise InputError(
                f"--min-weight takes a positive number of at most {MAX_PLACES} decimal places, "
                f"not {self.min_weight}"
            )


DEFAULT_OPTIONS = GraphOptions()
