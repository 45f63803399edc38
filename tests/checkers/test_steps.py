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
