"""The built-in protocols by name: the paper's, then our variants after later papers."""

import importlib

from ..declaration import Protocol

PROTOCOLS = {
    "bellman-ford": "bellman_ford:bellman_ford",
    "exact-sssp": "exact_sssp:exact_sssp",
    "multi-source": "multi_source:multi_source",
    "token-dissemination": "token_dissemination:token_dissemination",
    "exact-apsp": "exact_apsp:exact_apsp",
    "approx-apsp": "approx_apsp:approx_apsp",
    "eps-apsp": "approx_apsp:eps_apsp",
    "bcc-sssp": "bcc_sssp:bcc_sssp",
    "baswana-sen": "baswana_sen:baswana_sen",
    "skeleton-spanner": "skeleton_spanner:skeleton_spanner",
    "recursive-sssp": "recursive_sssp:recursive_sssp",
    "routing-apsp": "routing_apsp:routing_apsp",
    "oracle-sssp": "oracle_sssp:oracle_sssp",
    "tree-sssp": "tree_sssp:tree_sssp",
}
"""Where each is defined in this package. Modules load on demand."""


def built_in(name: str) -> Protocol:
    module, function = PROTOCOLS[name].split(":")
    found: Protocol = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    return found


def is_built_in(protocol: Protocol) -> bool:
    """Whether this is one of ours. A user's protocol may have taken the name of one."""
    return protocol.name in PROTOCOLS and built_in(protocol.name) == protocol
