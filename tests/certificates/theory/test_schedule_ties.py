"""The Coq model of the barrier sends the messages of real runs, in the same rounds.

Coq numbers the nodes and the rounds from 0, and the code from 1.
"""

import random

from hybridsp.reference.blocks.convergecast import aggregate_and_broadcast
from hybridsp.reference.model import pace
from tests.certificates.theory.test_phase_ties import coq_list
from tests.support import execute

PREAMBLE = """
Definition at_index (values : list nat) i := nth i values 0.
Definition listed S := map (fun m => (sent_in m, sender m, receiver m)) (messages S).
"""


def global_messages(run):
    """(round, sender, receiver) of each, as Coq numbers them."""
    return sorted(
        (record["round"] - 1, sender - 1, receiver - 1)
        for record in run.records("round")
        for sender, receiver, *_ in [*record.get("global", ()), *record.get("global_tokens", ())]
    )


def late_sum(calls):
    def program(node):
        if calls[node.id - 1]:
            yield node.sleep(1 + calls[node.id - 1])
        (total,) = yield from aggregate_and_broadcast(node, ("sum", calls[node.id - 1]))
        return node.round - 1, total

    return program


def test_the_barrier_has_the_messages_the_end_and_the_result_of_the_real_run(coq):
    terms, runs = [], []
    for n, gamma in [(1, 5), (2, 5), (7, 3), (8, 3), (20, 24), (45, 30)]:
        rng = random.Random(n)
        calls = [rng.randrange(6) for _ in range(n)]
        runs.append(execute(late_sum(calls), f"path:{n}", parameters={"gamma": gamma}))
        tree, call = f"{n} {pace(n, gamma) + 1}", f"(at_index {coq_list(calls)})"
        barrier = f"(barrier {tree} {call})"
        terms.append(f"listed {barrier}, duration {barrier}, aggregated {tree} Nat.add {call}")
    values = coq.evaluate("DefinitionsSchedule", terms, PREAMBLE)
    for run, (messages, end, total) in zip(runs, values, strict=True):
        assert sorted(messages) == global_messages(run)
        assert set(run.outputs.values()) == {(end, total)}
