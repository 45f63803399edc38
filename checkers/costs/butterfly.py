"""The rounds of the butterfly's primitives, of pointer jumping, and of learning the graph."""

from math import ceil, log, sqrt

from ..core.run import Setup
from .blocks import DELAYS_SUFFICE, as_fact, barrier, window
from .cost import Cost, step
from .shape import Fact

_UNPROVED = Cost(premises=("multicasts, and several keys, queue like the packets of one key",))


def pass_rounds(given: Setup) -> int:
    """A round for each bit of a column, and one if some nodes have no column."""
    return (given.n - 1).bit_length()


def _queue(given: Setup, targets: Fact | float) -> tuple[Fact, Cost]:
    """How many others a packet waits for, if each node has packets for so many targets.

    The bound fails with the chance 4^−exponent, which is less than 10⁻⁹/n.
    """
    usual, most = as_fact(targets)
    exponent = 15 + (given.log_n + 1) // 2
    typical = usual + sqrt(2 * usual * log(given.n))  # the largest of n Poisson counts
    bound = 5 * max(2, most) + 2 * given.n.bit_length() + exponent
    premise = "the shared hash delays packets no more than an independent one"
    return Fact(typical, bound), Cost(failure=4.0**-exponent, premises=(premise,))


def _passes(given: Setup, name: str, targets: Fact | float, keys: int = 1) -> Cost:
    fan_out = given.sigma + 1 if given.model.sigma else given.log_n
    width = max(1, min(3 * given.log_n, given.model.gamma - fan_out))
    queue, risk = _queue(given, targets)
    usually = max(1, ceil(keys * queue.typical / width))
    one_pass = step(name, pass_rounds(given)) + barrier(given)
    return one_pass.repeated(usually, -(-keys * queue.most // width)) + risk


def aggregation(given: Setup, targets: Fact | float = 1, keys: int = 1) -> Cost:
    """`aggregate`, if a node has packets for so many targets, and a target has so many keys."""
    cost = _passes(given, ": routing", targets, max(1, as_fact(keys).most))
    return cost + _UNPROVED if keys > 1 else cost


def multicast_trees(given: Setup, groups: Fact | float = 1) -> Cost:
    """`set_up_trees`, if a node joins so many groups."""
    return _passes(given, ": multicast", groups) + _UNPROVED


def multicast(given: Setup, groups: Fact | float = 1, messages: int = 1) -> Cost:
    """`multicast`, if a node is in so many groups, and a source has so many messages."""
    messages = max(1, as_fact(messages).most)
    queue, risk = _queue(given, groups)
    typical = pass_rounds(given) + messages * max(1, as_fact(groups).typical)
    bound = pass_rounds(given) + messages * (1 + queue.most)
    return step(": multicast", typical, bound) + barrier(given) + risk + _UNPROVED


def multi_aggregation(given: Setup, edges: Fact | float = 1, keys: int = 1) -> Cost:
    """`multi_aggregate`, if a node is responsible for so many edges, and hears so many keys."""
    return multicast(given, edges, keys) + aggregation(given, edges, keys)


def pointer_jumping(given: Setup, length: int | None = None) -> Cost:
    """`jump_pointers`, along lists of at most so many cells, by default n."""
    cells = given.n if length is None else as_fact(length).most
    return step("", 1 + max(0, cells - 1).bit_length())


def learning(given: Setup, edges: int, radius: int, at_once: bool = False) -> Cost:
    """Learning a graph's edges to a radius, two hops at a time or `at_once` (Lemma B.2)."""
    delays = window(given, radius, edges) - 1
    if not delays:
        return step(": flood", radius)
    floods = (radius - 1).bit_length()  # each starts afresh, with the radii 2, 4, 8, ...
    rounds = radius + delays if at_once else 2 ** (floods + 1) - 2 + floods * delays
    return step(": flood", rounds) + DELAYS_SUFFICE
