"""The check of the butterfly's primitives, for every suite that uses them."""

from ..core.checker import Checker
from ..log.records import End
from .butterfly import Routing
from .convergecast import Broadcasts, Randomness


class Aggregation(Checker):
    """Every aggregate-and-broadcast, barrier and many-group aggregation gives the right result.

    A node sends `up` only once it has heard its children, with their values and its own combined,
    and the result reaches everyone unchanged, as do the shared coefficients. A node routes only
    packets that it held, and each target gets the least value of each group before the barrier
    ends. A case is a node in a broadcast, a routed packet, a group or a coefficient.
    """

    name = "aggregation"
    statement = "Model: the butterfly's barriers and aggregations give everyone the right result"

    def start(self) -> None:
        self._primitives = self.view(Broadcasts), self.view(Routing), self.view(Randomness)

    def on_end(self, end: End) -> None:
        self.count(sum(primitive.cases for primitive in self._primitives))
        faults = [primitive.fault for primitive in self._primitives if primitive.fault]
        if faults:
            raise min(faults, key=lambda fault: fault.round or end.round + 1)
