"""Audited runs, and the searches, sweeps, reports and certificates built on them.

Names load on first use, so that the command starts fast and ``verify`` never imports the protocols.
"""

import os

# In a bundle, ``python -m`` would take the next imports from it. This import prevents that.
if any(os.path.exists("../" * up + "manifest.json") for up in range(8)):
    import hybridsp.certificates.search_paths  # noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bundles import certify, verify
    from .graphs import GraphInfo, GraphOptions, graph_info, load_graph
    from .inspection import Event, debug_node, inspect_log, why
    from .prediction import Prediction, predict
    from .report import write_report
    from .runs.audited import Run, assert_holds, run
    from .search import Counterexample, Interrupted, Search, exhaust, fuzz
    from .sweep import Sweep, run_sweep

__all__ = [
    "Counterexample",
    "Event",
    "GraphInfo",
    "GraphOptions",
    "Interrupted",
    "Prediction",
    "Run",
    "Search",
    "Sweep",
    "assert_holds",
    "certify",
    "debug_node",
    "exhaust",
    "fuzz",
    "graph_info",
    "inspect_log",
    "load_graph",
    "predict",
    "run",
    "run_sweep",
    "verify",
    "why",
    "write_report",
]

_HOMES = {
    "hybridsp.harness.bundles": ("certify", "verify"),
    "hybridsp.harness.inspection": ("Event", "debug_node", "inspect_log", "why"),
    "hybridsp.harness.prediction": ("Prediction", "predict"),
    "hybridsp.harness.report": ("write_report",),
    "hybridsp.harness.runs.audited": ("Run", "assert_holds", "run"),
    "hybridsp.harness.search": ("Counterexample", "Interrupted", "Search", "exhaust", "fuzz"),
    "hybridsp.harness.sweep": ("Sweep", "run_sweep"),
    "hybridsp.harness.graphs": ("GraphInfo", "GraphOptions", "graph_info", "load_graph"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
