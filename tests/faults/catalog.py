"""Seeded faults, each with the check that must catch it.

Every other module in this folder has a list `FAULTS`. Most fill it with a decorator:

    FAULTS = []
    fault = doctoring(FAULTS, "exact-sssp", lambda: real_log("exact-sssp", nx.path_graph(8)))

    @fault("distances", "below the true distance")
    def underestimate(log):
        '''A node outputs less than its distance.'''
        log.outputs[3]["value"] -= 1
"""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

from tests.checkers.doctor import Doctored


@dataclass(frozen=True)
class Fault:
    """`check` must be violated on the log `faulty()`, with `witness` as part of its witness.

    `sound()` is the same log without the fault, on which the audit must hold. `protocol` is a
    built-in name, or "custom".
    """

    name: str
    protocol: str
    description: str
    check: str
    witness: str
    faulty: Callable[[], bytes]
    sound: Callable[[], bytes]


def real_log(protocol, graph, **options):
    """The bytes of the log of a real run; the options are those of `hybridsp.harness.run`."""
    from hybridsp.harness import run

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.jsonl"
        run(protocol, graph, log=path, **{"isolation": "off"} | options)
        return path.read_bytes()


def doctoring(faults, protocol, sound):
    """A decorator that adds to `faults` a function which edits the log `sound()` in place."""
    sound = cache(sound)

    def fault(check, witness):
        def register(edit):
            def faulty():
                log = Doctored.load(sound())
                edit(log)
                return log.to_bytes()

            name = edit.__name__.replace("_", "-")
            faults.append(Fault(name, protocol, edit.__doc__, check, witness, faulty, sound))
            return edit

        return register

    return fault


def all_faults():
    """The faults of every module in this folder."""
    here = Path(__file__)
    modules = sorted(path.stem for path in here.parent.glob("*.py") if path != here)
    return [fault for name in modules for fault in import_module(f"tests.faults.{name}").FAULTS]
