"""No draw can lose a token, so luck excuses none that is lost."""

import pytest

from hybridsp.harness import run
from hybridsp.reference.blocks import dissemination
from tests.faults.catalog import rewrite


@pytest.mark.parametrize("radius", [1, 8, 24])
def test_a_token_that_a_node_throws_away_is_no_bad_luck(monkeypatch, radius):
    old = "held = yield from multiply(node, held, plan)"
    rewrite(monkeypatch, dissemination.spread, old, old.replace("held, plan", "held[1:], plan"))
    parameters = {"k": 5, "x": 2, "radius": radius}
    checks = run("token-dissemination", "grid:5x5", parameters=parameters).checks
    assert checks["tokens"].status == "violated"
    assert [name for name, check in checks.items() if check.status == "unlucky"] == []


def test_a_token_out_of_reach_is_still_bad_luck():
    result = run("token-dissemination", "path:40", parameters={"k": 5, "x": 30, "radius": 1})
    assert result.verdict == "unlucky"
