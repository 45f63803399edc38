import dataclasses

import pytest

from tests.certificates.claims.replay import find_protocol, replay


@pytest.mark.parametrize(
    ("edges", "rounds", "bits", "values"), [(2, 1, 2, 4), (3, 2, 1, 8), (4, 3, 1, 64)]
)
def test_the_engine_delivers_all_that_the_bottleneck_allows(edges, rounds, bits, values):
    found = find_protocol(edges, rounds, bits)
    assert found.values == values
    assert {mail for table in found.feed.values() for mail in table} == set(range(2**bits))
    for x in range(values):
        run = replay(found, x, "all" if x < 8 else "off")
        assert (run.outputs[1], run.rounds, run.verdict) == (x, rounds, "holds")


def test_b_learns_from_the_global_messages_and_not_from_the_graph():
    found = find_protocol(2, 1)
    swapped = found.feed | {(1, 0): found.feed[1, 0][::-1]}
    assert replay(dataclasses.replace(found, feed=swapped), 0).outputs[1] == 1
