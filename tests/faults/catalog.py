"""Seeded faults, each with the check that must catch it.

Every other module in this folder has a list `FAULTS`. Most fill it with a decorator:

    FAULTS = []
    fault = doctoring(FAULTS, "exact-sssp", lambda: real_log("exact-sssp", nx.path_graph(8)))

    @fault("distances", "below the true distance")
    def underestimate(log):
        '''A node outputs less than its distance.'''
        log.outputs[3]["value"] -= 1

With `breaking` in place of `doctoring`, the function patches the reference, which is then run.
"""

import inspect
import tempfile
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import pytest

from hybridsp.reference.protocols import PROTOCOLS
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


def rewrite(patch, function, old, new):
    """Replace a piece of a function's source, for all its callers, until `patch` is undone."""
    function = inspect.unwrap(getattr(function, "program", function))
    source = textwrap.dedent(inspect.getsource(function))
    assert old in source, f"{function.__name__} no longer has {old!r}"
    source = source[source.index(f"def {function.__name__}(") :].replace(old, new)
    scope = dict(function.__globals__)
    exec(f"from __future__ import annotations\n{source}", scope)
    patch.setattr(function, "__code__", scope[function.__name__].__code__)


def patched_log(change, protocol, graph, **options):
    """The log of a real run of the code as `change(patch)` leaves it."""
    with pytest.MonkeyPatch.context() as patch:
        change(patch)
        return real_log(protocol, graph, **options)


def seeding(faults, protocol, sound, spoil):
    """A decorator that adds to `faults` a function, whose faulty log is `spoil(function)`."""
    owner = getattr(protocol, "name", protocol)
    owner = owner if owner in PROTOCOLS else "custom"

    def fault(check, witness):
        def register(function):
            name = function.__name__.replace("_", "-")
            name += f"-{check}" * any((f.protocol, f.name) == (owner, name) for f in faults)
            faulty = partial(spoil, function)
            faults.append(Fault(name, owner, function.__doc__, check, witness, faulty, sound))
            return function

        return register

    return fault


def doctoring(faults, protocol, sound):
    """For a function that edits the log `sound()` in place."""
    sound = cache(sound)

    def spoil(edit):
        log = Doctored.load(sound())
        edit(log)
        return log.to_bytes()

    return seeding(faults, protocol, sound, spoil)


def breaking(faults, protocol, graph, **options):
    """For a function that patches the reference."""
    spoil = partial(patched_log, protocol=protocol, graph=graph, **options)
    return seeding(faults, protocol, partial(real_log, protocol, graph, **options), spoil)


def rewriting(name, function, old, new, description):
    """Such a function in one line, if all that it does is one `rewrite`."""

    def change(patch):
        rewrite(patch, function, old, new)

    change.__name__, change.__doc__ = name, description
    return change


def all_faults():
    """The faults of every module in this folder."""
    here = Path(__file__)
    modules = sorted(path.stem for path in here.parent.glob("*.py") if path != here)
    return [fault for name in modules for fault in import_module(f"tests.faults.{name}").FAULTS]
