"""The lower bound for APSP with explicit constants: the larger of the two hard families'."""

from hybridsp.checkers.protocols.lower_bound_formula import broom_family, lower_bound, path_family

_LEAST_NODES = 9


def apsp_lower_bound(
    n: int, *, gamma: int, message_bits: float, stretch: float = 1, success: float = 1
) -> int | None:
    """Theorems 4.13 and 2.5: the rounds that any APSP protocol needs on hard graphs of n nodes.

    The protocol has this `stretch` with probability `success`, and a node receives at most `gamma`
    global messages a round, each one of 2^message_bits. None if there is no hard family, because
    n < 9 or because the stretch is not below the broom's gap.
    """
    if type(n) is not int or n < 1:
        raise ValueError(f"n must be a whole number of at least 1, not {n!r}")
    if not stretch >= 1:
        raise ValueError(f"the stretch must be at least 1, not {stretch}")
    families = (path_family(n), broom_family(n)) if n >= _LEAST_NODES else ()
    hard = [family for family in families if stretch == 1 or stretch < family.gap]
    return max((lower_bound(family, gamma, message_bits, success) for family in hard), default=None)
