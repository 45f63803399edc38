"""Every protocol under the whole audit, on hard random cases."""

from collections import Counter

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from hybridsp.harness import run
from hybridsp.harness.strategies import cases, steer
from hybridsp.reference.protocols import PROTOCOLS, built_in

EXAMPLES = 40
GUARANTEE = {
    "token-dissemination": "tokens",
    "baswana-sen": "first-stretch",
    "skeleton-spanner": "skeleton-stretch",
}
"""The check of the protocol's result, where that is not `distances`."""
LIGHT = {"eps-apsp": 2, "skeleton-spanner": 9, "recursive-sssp": 3}
"""The top weight, where a large one makes the local search cover all, or the run long."""
FIXED = {"eps-apsp": {"eps": 4}, "recursive-sssp": {"alpha": 2, "h": 6, "hops": 2}}
"""Parameters at which graphs this small often need more than the local search."""


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_run_is_violated_and_enough_show_something(protocol):
    held = []

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        phases=[Phase.generate, Phase.target],  # `hybridsp fuzz` shrinks far faster
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(
        cases(
            protocol,
            min_nodes=6,
            max_nodes=11 if protocol == "recursive-sssp" else 17,  # it takes most rounds
            max_weight=LIGHT.get(protocol, 2**32),
            parameters=FIXED.get(protocol),
        )
    )
    def audited(case):
        audit = run(protocol, case.graph(), **case.choices()).audit
        steer(audit.figures)
        assert [check for check in audit.checks if check.status == "violated"] == []
        if audit.verdict == "holds":
            held.append(audit)

    audited()
    examined = Counter(c.name for audit in held for c in audit.checks if c.status == "holds")
    assert examined[GUARANTEE.get(protocol, "distances")] >= EXAMPLES // 3
    often = [name for name, runs in examined.items() if runs >= EXAMPLES // 10]
    assert len(often) >= 2 / 3 * len(held[0].checks)
    samples = built_in(protocol).marks or protocol == "recursive-sssp"
    if samples and "exercised" in held[0].figures:
        assert sum(audit.figures["exercised"] > 0 for audit in held) >= EXAMPLES // 10
