"""The comparison of what was sent with what was expected."""

import pytest

from hybridsp.checkers.blocks.comparison import mismatch


@pytest.mark.parametrize("sent", [[1, 2, 2], [2, 1, 2], (1, 2, 2)])
def test_order_and_container_do_not_matter(sent):
    assert mismatch(sent, [1, 2, 2]) is None


@pytest.mark.parametrize(
    ("sent", "expected", "extra", "missing", "first"),
    [
        ([3, 2, 1], [2], [1, 3], [], 1),
        ([], [5, 4], [], [4, 5], 4),
        ([9], [1], [9], [1], 9),
        ([1, 1, 1, 2], [1, 2], [1], [], 1),
        ([1, 2, 2], [1, 1, 2], [2], [1], 2),
    ],
)
def test_repeats_count_and_an_extra_entry_is_named_first(sent, expected, extra, missing, first):
    found = mismatch(sent, expected)
    assert (found.extra, found.missing, found.first) == (extra, missing, first)
