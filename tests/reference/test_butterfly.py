import pytest

from hybridsp.reference.blocks.butterfly import aggregate, build_butterfly
from hybridsp.reference.blocks.convergecast import (
    aggregate_and_broadcast,
    barrier,
    share_randomness,
)
from hybridsp.reference.model import default_gamma, log_n
from tests.support import execute

SIZES = [*range(1, 10), 15, 16, 17, 31, 33, 100]


def tight(n):
    """The capacity that the butterfly promises to keep, and no local edges."""
    return {"gamma": 4 * log_n(n) + 2, "lambda": 0}


@pytest.mark.parametrize("n", SIZES)
def test_aggregate_and_broadcast_brings_late_nodes_into_step(n):
    def program(node):
        yield node.sleep(2 + node.random.randrange(20))
        values = yield from aggregate_and_broadcast(
            node, ("sum", node.id), ("min", node.id), ("max", node.id)
        )
        return values, node.round

    outputs = execute(program, f"path:{n}", parameters=tight(n)).outputs
    ((values, resumed),) = set(outputs.values())
    assert len(outputs) == n
    assert values == (n * (n + 1) // 2, 1, n)
    assert resumed <= 21 + 2 * log_n(n)


@pytest.mark.parametrize(
    ("gamma", "rounds"), [(2, 20), (23, 20), (default_gamma(1024), 6), (880, 4), (5000, 2)]
)
def test_a_barrier_follows_gamma_and_drops_nothing(gamma, rounds):
    def program(node):
        yield from barrier(node)
        return node.round - 1

    run = execute(program, "path:1024", parameters={"gamma": gamma})
    assert set(run.outputs.values()) == {rounds}
    assert not run.dropped("global")


@pytest.mark.parametrize("n", SIZES)
def test_all_nodes_get_the_same_hash_in_the_same_round(n):
    def program(node):
        shared = yield from share_randomness(node)
        return shared.coefficients, node.round

    first, second = (execute(program, f"path:{n}", seed=seed).outputs for seed in (1, 2))
    assert len(set(first.values())) == 1
    assert first[n] != second[n]


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("hot_spot", [False, True])
def test_aggregation_gives_each_target_its_minima_within_capacity(n, hot_spot):
    def program(node):
        fly = yield from build_butterfly(node)
        draw = node.random.randrange
        packets = [(n if hot_spot else 1 + draw(n), draw(20), draw(9), draw(9)) for _ in range(12)]
        return packets, list((yield from aggregate(node, fly, packets)).items())

    run = execute(program, f"path:{n}", parameters=tight(n))
    expected = {v: {} for v in range(1, n + 1)}
    for target, key, *value in sorted(p for packets, _ in run.outputs.values() for p in packets):
        expected[target].setdefault(key, tuple(value))
    assert {v: dict(results) for v, (_, results) in run.outputs.items()} == expected
    assert not run.dropped("global")
