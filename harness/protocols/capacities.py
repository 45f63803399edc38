"""Notices that γ or λ is too small for a built-in protocol, or for blocks, to avoid drops."""

from collections.abc import Iterator, Set

from hybridsp.checkers import Audit
from hybridsp.checkers.suites import find_suite
from hybridsp.reference.blocks.flooding import MIN_SCHEDULED_LAMBDA
from hybridsp.reference.declaration import Protocol, Setting
from hybridsp.reference.model import Model, default_gamma, gamma_for_pace, log_n


def capacity_notices(protocol: Protocol, setting: Setting, model: Model) -> Iterator[str]:
    """The needs follow from the suite's kinds of message (docs/reference/constants.md)."""
    name = protocol.name
    n = setting.network.n
    suite = find_suite(name)
    if not suite or n == 1:
        return
    kinds = set[str]().union(*suite.vocabulary.values())
    limits = [("γ", "gamma", model.global_capacity, _least_gamma(n, kinds))]
    if model.local_capacity is not None and suite.vocabulary.keys() & {"local", "batches"}:
        limits.append(
            ("λ", "lambda", model.local_capacity, _least_lambda(protocol, setting, kinds))
        )
    for symbol, key, given, least in limits:
        if given < least:
            advice = f"the least value known to be safe is --set {key}={least}"
            yield f"at {symbol} = {given:,}, {name} may drop messages; {advice}."


def block_notices(audit: Audit) -> Iterator[str]:
    """Which blocks a user's protocol calls shows only after its run, by their checks."""
    kinds = {"convergecast": "up", "routes": "route", "multicast": "cast"}
    kinds |= {"seeding": "seed", "routing-load": "seed"}  # both send at the pace σ
    least = _least_gamma(audit.n, {kinds.get(check.name, "") for check in audit.checks})
    if not find_suite(audit.protocol) and audit.n > 1 and audit.header.model.gamma < least:
        yield f"the blocks may drop messages; they are known to be safe from --set gamma={least}."


def _least_gamma(n: int, kinds: Set[str]) -> int:
    needs = {
        "up": 2,  # a barrier's binary tree
        "route": 3,  # that, and one packet in the butterfly
        "cast": 4 * log_n(n) + 2,  # a multicast, which cannot slow down
        "jump": min(12, default_gamma(n)),  # six cells of a list at a node
        "seed": gamma_for_pace(n, 1),
    }
    return max((need for kind, need in needs.items() if kind in kinds), default=0)


def _least_lambda(protocol: Protocol, setting: Setting, kinds: Set[str]) -> int:
    network = setting.network
    if "label" in kinds and protocol.paper_lambda:  # a search from many nodes, which has no delays
        per_node = network.n if protocol.problem == "apsp" else 2  # messages on an edge, at most
        return min(protocol.paper_lambda(setting), per_node * network.n)
    if kinds & {"flood", "learn"}:
        flooded = setting.values["k"] if protocol.problem == "tokens" else network.edge_count
        return min(MIN_SCHEDULED_LAMBDA, 2 * flooded)
    return 2
