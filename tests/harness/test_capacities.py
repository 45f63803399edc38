"""The notice for a γ or λ that is too small names a value at which nothing is dropped."""

import re

import pytest

from hybridsp.harness import run
from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.harness.protocols.capacities import capacity_notices
from hybridsp.reference import Setting
from hybridsp.reference.blocks import disseminate
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import PROTOCOLS, built_in

ROUTING = ("routing-apsp", "oracle-sssp")  # these refuse a finite λ


def advice(name, graph, parameters):
    instance = prepare(built_in(name), to_network(load_graph(graph)), parameters=parameters)
    setting = Setting(instance.network, "practical", instance.parameters)
    notices = capacity_notices(instance.protocol, setting, instance.model)
    settings = re.findall(r"--set (\w+)=(\d+)", " ".join(notices))
    return {key: int(value) for key, value in settings}


@pytest.mark.parametrize("graph", ["path:2", "cycle:5", "tree:20"])
@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_advised_limits_are_the_first_without_a_notice_and_drop_nothing(name, graph):
    assert advice(name, graph, {}) == {}
    least = advice(name, graph, {"gamma": 0} if name in ROUTING else {"gamma": 0, "lambda": 0})
    assert least
    assert advice(name, graph, least) == {}
    assert advice(name, graph, {key: value - 1 for key, value in least.items()}) == least
    result = run(name, graph, parameters=least)
    assert (result.verdict, result.audit.drops) == ("holds", 0)


def test_the_run_goes_ahead_after_the_notice(cli):
    result = cli("run", "token-dissemination", "path:128", "--set", "gamma=12")
    assert "at γ = 12, token-dissemination may drop messages" in result.err
    assert "--set gamma=18." in result.err
    assert "verdict: holds" in result.out


def telling(node):
    yield from disseminate(node, [("word", node.id)])


def test_a_users_protocol_is_told_what_its_blocks_need(cli):
    command = "run", f"{__name__}:telling", "path:20", "--isolation", "off", "--set"
    least = advice("token-dissemination", "path:20", {"gamma": 2})["gamma"]
    assert f"--set gamma={least}." in cli(*command, f"gamma={least - 1}").err
    assert "may drop" not in cli(*command, f"gamma={least}").err
