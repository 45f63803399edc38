import math

import pytest

from hybridsp.certificates import apsp_lower_bound
from hybridsp.checkers.protocols.lower_bound_formula import broom_family, lower_bound, path_family

N, MODEL = 10**6, {"gamma": 20, "message_bits": 80}


def test_only_the_families_that_are_hard_for_the_stretch_count():
    path, broom = path_family(N), broom_family(N)
    assert apsp_lower_bound(N, **MODEL) == lower_bound(path, **MODEL)
    assert apsp_lower_bound(N, stretch=3, **MODEL) == lower_bound(broom, **MODEL)
    assert lower_bound(broom, **MODEL) < lower_bound(path, **MODEL)
    assert apsp_lower_bound(N, stretch=broom.gap, **MODEL) is None
    assert apsp_lower_bound(8, **MODEL) is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"n": 1e6}, "n must be a whole number"),
        ({"stretch": math.nan}, "stretch must be at least 1"),
        ({"success": 0}, "success probability"),
        ({"gamma": -1}, "gamma ≥ 0"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        apsp_lower_bound(**{"n": N} | MODEL | change)
