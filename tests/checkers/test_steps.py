"""Every run says where its rounds went."""

import pytest

from hybridsp.checkers.suites import BUILT_IN
from hybridsp.harness import run


@pytest.mark.parametrize("n", [1, 2, 12])
@pytest.mark.parametrize("name", BUILT_IN)
def test_the_steps_add_up_to_the_rounds(name, n):
    summary = run(name, f"path:{n}").to_json()
    assert sum(step["rounds"] for step in summary["steps"]) == summary["rounds"]
    assert all(step["rounds"] > 0 for step in summary["steps"])


def test_a_phase_is_told_apart_into_flood_routing_and_barriers():
    names = set(run("exact-sssp", "path:12").audit.steps)
    assert names >= {"phase: flood", "phase: routing", "phase: barriers"}


def test_a_users_steps_count_idle_rounds_and_merge_numbered_names():
    def program(node):
        yield
        for number in (1, 2):
            node.step(f"wait {number}")
            yield node.sleep(node.round + 5)

    assert run(program, "path:2").audit.steps == {"run": 1, "wait": 10}


def test_the_idle_slots_of_a_phase_count_under_their_activity():
    # Each of the 3 phases learns for 2 rounds, and has 1 or 2 steps of 2 slots and a `recurse`.
    steps = run("exact-sssp", "path:4").audit.steps
    assert (steps["phase: flood"], steps["phase: routing"], steps["phase"]) == (6, 10, 5)


def test_a_clique_rounds_counting_has_the_callers_label():
    result = run("bcc-sssp", "path:12", marked=[4, 8, 12], parameters={"method": "bellman-ford"})
    steps = result.audit.steps
    assert steps["clique Bellman-Ford: barriers"] > steps["roll call: barriers"]
    assert "flooding: barriers" not in steps
