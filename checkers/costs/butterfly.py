"""The rounds of the butterfly's primitives, of pointer jumping, and of learning the graph."""

from math import ceil, log, sqrt

from ..blocks.flooding import window
from ..core.run import Setup
from .blocks import barrier
from .cost import Cost, step
from .shape import Fact


def aggregation(given: Setup, packets: Fact) -> Cost:
    """`aggregate`, with so many packets at a node, and as many groups for a target."""
    levels = given.n.bit_length() - 1
    turns = levels + (given.n > 1 << levels)
    fan_out = given.sigma + 1 if given.model.sigma else given.log_n
    width = max(1, min(3 * given.log_n, given.model.gamma - fan_out))
    usual_queue = packets.typical + sqrt(2 * packets.typical * log(given.n))
    # A packet waits for more than `queue` others with the chance 4^−exponent, less than 10⁻⁹/n.
    exponent = 15 + (given.log_n + 1) // 2
    queue = 5 * max(2, packets.most) + 2 * (levels + 1) + exponent
    one_pass = step(": routing", turns) + barrier(given)
    passes = one_pass.repeated(max(1, ceil(usual_queue / width)), -(-queue // width))
    return passes + Cost(failure=4.0**-exponent)


def pointer_jumping(length: int) -> Cost:
    """`jump_pointers`, along lists of at most so many cells."""
    return step("", 1 + (length - 1).bit_length())


def learning(given: Setup, edges: int, radius: int, at_once: bool = False) -> Cost:
    """Learning a graph's edges to a radius, two hops at a time or `at_once` (Lemma B.2)."""
    delays = window(given, radius, edges) - 1
    if at_once or not delays:
        return step(": flood", radius + delays)
    floods = (radius - 1).bit_length()  # each starts afresh, with the radii 2, 4, 8, ...
    return step(": flood", 2 ** (floods + 1) - 2 + floods * delays)
