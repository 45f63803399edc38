import inspect

import numpy as np
import pytest

from hybridsp.reference import InputError, ProgramError, protocol
from hybridsp.reference.model import default_gamma, log_n
from tests.support import execute, weighted


def test_mail_arrives_in_the_next_round_and_waits_until_it_is_taken():
    def program(node):
        node.broadcast("near", node.id)
        node.send_global(node.n + 1 - node.id, "far", node.id)
        early = list(node.receive("near"))
        yield
        near = list(node.receive("near"))
        yield
        return early, near, list(node.receive("far")), list(node.receive("near"))

    outputs = execute(program, "path:4").outputs
    assert outputs[2] == ([], [(1, (1,)), (3, (3,))], [(3, (3,))], [])


def test_words_and_tokens_of_one_kind_keep_their_order():
    def program(node):
        if node.id == 2:
            node.send_token(1, "x", ("token", 7))
            yield
            node.send_global(1, "x", 8)
        yield node.sleep(4)
        return node.receive("x")

    assert execute(program, "path:2").outputs[1] == [(2, ("token", 7)), (2, (8,))]


def test_tokens_can_be_taken_as_a_set_but_words_cannot():
    def program(node, words=False):
        node.send_copies([1, 1], "x", ("token", node.id))
        if words:
            node.send_global(1, "x")
        yield
        return list(node.receive_tokens("x")), len(node.receive("x"))

    assert execute(program, "path:2").outputs == {1: ([("token", 1), ("token", 2)], 0), 2: ([], 0)}
    with pytest.raises(ProgramError, match="has words"):
        execute(lambda node: (yield from program(node, words=True)), "path:2")


def test_a_waiting_node_wakes_at_mail_and_a_sleeping_one_does_not():
    def program(node):
        if node.id == 1:
            yield node.sleep(1_000)
            node.broadcast("ping")
        else:
            yield node.wait(until=5_000) if node.id == 2 else node.sleep(5_000)
        return node.round

    run = execute(program, "star:3")
    assert run.outputs == {1: 1_000, 2: 1_001, 3: 5_000}
    assert [record["round"] for record in run.records("round")] == [1_000]


def test_an_alarm_that_mail_overtook_does_not_ring():
    def program(node):
        node.broadcast("ping")
        yield node.wait(until=10)
        yield node.sleep(20)
        return node.round

    assert execute(program, "path:2").outputs == {1: 20, 2: 20}


def test_mail_and_an_alarm_in_one_round_wake_a_node_once():
    def program(node):
        node.broadcast("ping")
        yield node.wait(until=2)
        yield
        return node.round

    assert execute(program, "path:2").outputs == {1: 3, 2: 3}


@pytest.mark.parametrize(
    ("pause", "status"), [(lambda node: node.wait(), "stalled"), (lambda node: None, "round-limit")]
)
def test_a_run_that_cannot_finish_ends_with_its_reason(pause, status):
    def program(node):
        while True:
            yield pause(node)

    assert execute(program, "path:3", parameters={"max_rounds": 50}).end["status"] == status


def test_only_a_built_in_protocol_gets_the_high_round_limit():
    def program(node):
        yield node.sleep(30_000)

    own = protocol(paper_lambda=lambda setting: 2)(program)
    assert execute(own, "path:2").end["status"] == "round-limit"
    assert execute(protocol("bellman-ford")(program), "path:2").end["status"] == "finished"


def test_the_header_gives_the_number_of_tokens_but_no_node_is_told():
    @protocol(problem="tokens")
    def program(node):
        yield
        return sorted(node.parameters)

    run = execute(program, "path:2", parameters={"k": 5})
    assert run.records("header")[0]["parameters"]["k"] == 5
    assert run.outputs == {1: ["constants"], 2: ["constants"]}


BREACHES = {
    "not a neighbour": lambda node: node.send(3, "x"),
    "does not fit 20": lambda node: node.broadcast("x", 2**20),
    "word -1": lambda node: node.broadcast("x", -1),
    "must be an integer": lambda node: node.broadcast("x", 1.5),
    "at most 6 words": lambda node: node.send_global(1, "x", *range(7)),
    "no node 4": lambda node: node.send_global(4, "x"),
    "no node 0": lambda node: node.send_token(0, "x", ("token", 1)),
    "does not fit": lambda node: node.tokens([("token", 2**40)]),
    "at most 64 kinds": lambda node: [node.broadcast(f"kind{i}") for i in range(65)],
    "a batch must": lambda node: node.broadcast_batch("x", {("token", 1)}),
    "not in the future": lambda node: node.sleep(1),
    "a note holds": lambda node: node.note("x", 0.5),
    "ZeroDivisionError": lambda node: 1 // 0,
}


@pytest.mark.parametrize(("cause", "breach"), BREACHES.items())
def test_a_breach_of_the_model_points_at_its_own_line(cause, breach):
    def program(node):
        breach(node)
        yield

    line = breach.__code__.co_firstlineno
    with pytest.raises(ProgramError, match=rf"test_engine.py:{line}: node 1 in round 1: .*{cause}"):
        execute(program, "path:3")


@pytest.mark.parametrize(("value", "cause"), [(7, "not 7"), ((x for x in ()), "yield from")])
def test_a_bad_yield_points_at_its_own_line(value, cause):
    def program(node):
        yield value

    line = inspect.getsourcelines(program)[1] + 1
    with pytest.raises(ProgramError, match=rf"test_engine.py:{line}: .*{cause}"):
        execute(program, "path:2")


def test_a_function_that_never_yields_is_refused():
    with pytest.raises(ProgramError, match="not a generator"):
        execute(lambda node: 0, "path:2")


def test_numpy_integers_are_words_and_infinity_is_null():
    def program(node):
        node.send_global(np.int64(1), "x", np.int32(5), True)
        yield
        return np.array([2.0, np.inf])

    run = execute(program, "path:1")
    assert run.entries("global") == [[1, 1, "x", [5, 1]]]
    assert b'"value":[2,null]' in run.log


def everyone_to_node_1(node):
    node.send_global(1, "x", node.id)
    yield
    return [sender for sender, _ in node.receive("x")]


@pytest.mark.parametrize(
    ("choices", "heard"),
    [
        ({"parameters": {"gamma": 2, "adversary": "first"}}, [1, 2]),
        ({"parameters": {"gamma": 2, "adversary": "last"}}, [5, 6]),
        (
            {
                "parameters": {"gamma": 2},
                "adversary": lambda rivals, capacity, rng: [
                    i for i, message in enumerate(rivals) if message.body == (4,)
                ],
            },
            [4],
        ),
    ],
)
def test_the_adversary_picks_what_is_received(choices, heard):
    run = execute(everyone_to_node_1, "path:6", **choices)
    assert run.outputs[1] == heard
    assert sorted(heard + [entry[0] for entry in run.dropped("global")]) == [1, 2, 3, 4, 5, 6]


def test_the_random_adversary_follows_the_seed():
    def heard(seed):
        return execute(everyone_to_node_1, "path:20", parameters={"gamma": 3}, seed=seed).outputs[1]

    assert heard(1) == heard(1) != heard(2)
    assert len(heard(1)) == 3


def test_an_adversary_cannot_deliver_more_than_the_capacity():
    with pytest.raises(InputError, match="at most 2 positions"):
        execute(
            everyone_to_node_1, "path:6", parameters={"gamma": 2}, adversary=lambda *_: range(3)
        )


def test_gamma_limits_sending_too_and_counts_tokens():
    def program(node):
        if node.id == 1:
            node.send_global(2, "x")
            node.send_token(3, "y", ("token", 1))
            node.send_token(4, "y", ("token", 2))
        yield

    run = execute(program, "path:4", parameters={"gamma": 2, "adversary": "first"})
    assert run.dropped("global_tokens") == [[1, 4, "y", 1]]


@pytest.mark.parametrize(("capacity", "received"), [(6, 6), (5, 5), (0, 0)])
def test_lambda_counts_both_directions_and_every_token_of_a_batch(capacity, received):
    def program(node):
        node.broadcast("x")
        node.broadcast_batch("y", node.tokens([("token", node.id, 1), ("token", node.id, 2)]))
        yield
        return len(node.receive("x")) + len(node.receive_batches("y"))

    outputs = execute(program, "path:2", parameters={"lambda": capacity}).outputs
    assert sum(outputs.values()) == received


def test_only_the_overloaded_edge_loses_a_broadcast():
    def program(node):
        if node.id == 2:
            node.broadcast("x")
            node.send(3, "x")
        yield
        return len(node.receive("x"))

    run = execute(program, "path:3", parameters={"lambda": 1})
    assert run.outputs == {1: 1, 2: 0, 3: 1}
    assert run.dropped("local") == [[2, 3, "x", []]]


def test_a_crash_after_a_drop_is_part_of_the_log():
    def program(node):
        node.broadcast("x")
        yield
        return node.receive("x")[0]

    end = execute(program, "path:2", parameters={"lambda": 0}).end
    assert end["status"] == "crashed"
    assert "IndexError" in end["detail"]


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("hybrid", (None, default_gamma(4))),
        ("local", (None, 0)),
        ("congest", (2, 0)),
        ("congested-clique", (2, 0)),
        ("node-capacitated-clique", (0, default_gamma(4))),
    ],
)
def test_presets(name, limits):
    run = execute(everyone_to_node_1, "complete:4", parameters={"model": name})
    model = run.records("header")[0]["model"]
    assert (model["lambda"], model["gamma"]) == limits
    assert len(run.outputs[1]) == min(4, limits[1])


def test_the_congested_clique_needs_a_clique():
    with pytest.raises(InputError, match="complete graph"):
        execute(everyone_to_node_1, "path:4", parameters={"model": "congested-clique"})


def test_the_default_gamma_is_logarithmic():
    assert all(4 * log_n(n) < default_gamma(n) <= 9 * log_n(n) for n in (1, 2, 3, 16, 100, 10**6))


def test_an_oriented_edge_is_known_to_one_end_only():
    @protocol(oriented=True)
    def program(node):
        yield
        return sorted(node.edges.items())

    outputs = execute(program, weighted(*((1, v, v) for v in range(2, 7)))).outputs
    assert max(map(len, outputs.values())) == 1
    assert sorted(w for edges in outputs.values() for _, w in edges) == [2, 3, 4, 5, 6]


def test_token_sets_behave_as_sets_and_hide_their_numbering():
    def program(node):
        a = node.tokens([("t", 3), ("t", 1)])
        b = node.tokens([("t", 2), ("t", 1)])
        yield
        return list(a | b), list(a & b), list(a - b), ("t", 2) in a, len(a)

    union, both, only, contains, size = execute(program, "path:1").outputs[1]
    assert union == [("t", 1), ("t", 2), ("t", 3)]
    assert (both, only, contains, size) == ([("t", 1)], [("t", 3)], False, 2)
