import math
from itertools import product

import pytest

from hybridsp.checkers.protocols.lower_bound_formula import (
    broom_family,
    cone,
    inbox_bits,
    lower_bound,
    path_family,
    reachable_bits,
)


@pytest.mark.parametrize(("n", "gamma", "bits"), list(product([1, 2, 7], [0, 1, 3], [0, 1, 5])))
def test_inbox_bits_count_silence_order_and_senders(n, gamma, bits):
    inboxes = sum((n * 2**bits) ** length for length in range(gamma + 1))
    assert inbox_bits(n, gamma, bits) == pytest.approx(math.log2(inboxes))


@pytest.mark.parametrize("n", [*range(9, 60), 300, 1024, 2000])
@pytest.mark.parametrize(("gamma", "bits"), [(0, 4), (1, 1), (3, 8)])
def test_the_bound_agrees_with_whole_number_arithmetic(n, gamma, bits):
    path, broom = path_family(n), broom_family(n)
    inboxes = sum((n * 2**bits) ** length for length in range(gamma + 1))
    for family, members in [
        (path, math.factorial(n - path.fixed)),
        (broom, math.comb(n - broom.fixed, (n - broom.fixed) // 2)),
    ]:
        enough = [r for r in range(family.common) if inboxes ** len(cone(r)) >= members]
        assert lower_bound(family, gamma, bits) == min([*enough, family.common])


def test_the_cone_holds_the_inboxes_that_local_edges_can_bring_to_b():
    assert cone(0) == []
    assert cone(2) == [(1, 0), (1, 1), (2, 0)]


def test_local_edges_lift_the_limit_after_l_rounds():
    family = path_family(100)
    assert reachable_bits(family, 9, 0, 8) == 0
    assert reachable_bits(family, 10, 0, 8) == math.inf


def test_a_guess_needs_no_rounds():
    assert lower_bound(path_family(7), 1, 1) == 2
    assert lower_bound(path_family(7), 1, 1, success=1 / 2) == 1
    assert lower_bound(path_family(7), 1, 1, success=1 / 24) == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: path_family(4), "at least 5"),
        (lambda: broom_family(8), "at least 9"),
        (lambda: inbox_bits(5, -1, 3), "gamma"),
        (lambda: inbox_bits(5, 1, math.nan), "message size"),
        (lambda: reachable_bits(path_family(9), -1, 1, 1), "negative"),
        (lambda: lower_bound(path_family(9), 1, 1, success=0), "probability"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
