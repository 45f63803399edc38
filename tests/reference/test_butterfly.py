from functools import reduce
from operator import xor

import numpy as np
import pytest

from hybridsp.harness import assert_holds, run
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


BY_GROUP = {
    "max": max,
    "sum": lambda values: [sum(column) for column in zip(*values, strict=True)],
    "xor": lambda values: [reduce(xor, column) for column in zip(*values, strict=True)],
}


@pytest.mark.parametrize("n", [1, 2, 3, 8, 13, 33])
@pytest.mark.parametrize("operation", BY_GROUP)
def test_each_operation_counts_every_packet_once_over_several_passes(n, operation):
    def program(node):
        fly = yield from build_butterfly(node)
        draw = node.random.randrange
        packets = [(n - draw(min(n, 2)), draw(40), draw(3), draw(9)) for _ in range(30)]
        found = yield from aggregate(node, fly, packets, operation)
        least = yield from aggregate(node, fly, [(1, 0, node.id)])
        assert least == ({0: (1,)} if node.id == 1 else {})
        return packets, [(key, *value) for key, value in found.items()]

    result = run(program, f"path:{n}", parameters=tight(n))
    assert_holds(result, exercised=["aggregation", "routes"])
    groups = {}
    for target, key, *value in (p for packets, _ in result.outputs.values() for p in packets):
        groups.setdefault((target, key), []).append(value)
    found = {(v, key): value for v, (_, got) in result.outputs.items() for key, *value in got}
    assert found == {group: BY_GROUP[operation](values) for group, values in groups.items()}


@pytest.mark.parametrize(
    ("operation", "value", "message"),
    [
        ("sum", lambda v: [2**18], "the sum for the key 7 of node 3 overflows a word of 20 bits"),
        ("xor", lambda v: [1] * (1 + v % 2), "the xor for the key 7 of node 3 has values of"),
        ("mean", lambda v: [1], "an operation is 'sum', 'min', 'max' or 'xor', not 'mean'"),
    ],
)
def test_an_aggregation_that_has_no_result_is_an_error(operation, value, message):
    def program(node):
        fly = yield from build_butterfly(node)
        yield from aggregate(node, fly, [(3, 7, *value(node.id))], operation)

    with pytest.raises(Exception, match=message):
        run(program, "path:4")


@pytest.mark.parametrize("odd_one", [1, 4])
@pytest.mark.parametrize(("usual", "other"), [("min", "sum"), ("sum", "min"), ("sum", "xor")])
def test_nodes_that_disagree_on_the_operation_refute_no_lemma(odd_one, usual, other):
    def program(node):
        fly = yield from build_butterfly(node)
        yield from aggregate(node, fly, [])
        operation = other if node.id == odd_one else usual
        yield from aggregate(node, fly, [(3, 7, node.id)], operation)

    checks = run(program, "path:6").checks
    assert "with one known operation" in checks["routes"].witness
    assert (checks["routes"].status, checks["aggregation"].status) == ("violated", "vacuous")


def test_a_broadcast_takes_the_xor():
    def program(node):
        return (yield from aggregate_and_broadcast(node, ("xor", node.id)))[0]

    result = run(program, "path:6")
    assert_holds(result, exercised=["aggregation", "convergecast"])
    assert set(result.outputs.values()) == {1 ^ 2 ^ 3 ^ 4 ^ 5 ^ 6}


def test_a_sum_of_narrow_numpy_integers_does_not_wrap_around():
    def program(node):
        fly = yield from build_butterfly(node)
        return (yield from aggregate(node, fly, [(1, 0, np.uint8(200))] * 2, "sum")).get(0)

    assert run(program, "path:3").outputs[1] == (1200,)
