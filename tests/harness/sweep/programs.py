"""Node programs that get in a sweep's way on 4 nodes, while the file named by `gate` exists."""

import os
import signal
import time
from pathlib import Path

from hybridsp.reference import Parameter, protocol

GATE = [Parameter("gate", str)]


def _gate(node):
    gate = Path(node.parameters["gate"])
    return gate if (node.n, node.id) == (4, 1) and gate.exists() else None


@protocol(parameters=GATE)
def dies(node):
    """Kills its own process as many times as the gate says."""
    if (gate := _gate(node)) and (lives := int(gate.read_text())):
        (fewer := gate.with_name(f"lives-{os.getpid()}")).write_text(str(lives - 1))
        fewer.replace(gate)  # other workers may be reading it
        os.kill(os.getpid(), signal.SIGKILL)
    yield node.wait(until=node.n + 1)


@protocol(parameters=GATE)
def hangs(node):
    """Leaves its process id beside the gate, and waits."""
    if gate := _gate(node):
        gate.with_name(f"pid-{os.getpid()}").touch()
        while gate.exists():
            time.sleep(0.05)
    yield node.wait(until=node.n)


@protocol(parameters=GATE)
def crashes(node):
    if _gate(node):
        raise KeyError("a bug")
    yield node.wait(until=node.n)
