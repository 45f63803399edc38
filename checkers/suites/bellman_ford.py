"""The checks and the round law of `bellman-ford`."""

from ..protocols import bellman_ford as own
from ..protocols.suite import Law, Suite

SUITE = Suite(
    problem="sssp",
    vocabulary={"local": {"dist"}},
    checkers=(
        own.RelaxationProvenance,
        own.Announcements,
        own.Relaxation,
        own.Settling,
        own.BaselineDistances,
        own.Rounds,
    ),
    law=Law("baseline", "O(n)", exponent=1, logs=0),
)
