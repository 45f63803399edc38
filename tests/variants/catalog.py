"""Harmless variants: changes to a protocol that leave every statement of the paper true.

Every other module in this folder has a list `VARIANTS`, which it fills with a decorator:

    VARIANTS = []
    variant = varying(VARIANTS, "bellman-ford", "path:8", seed=1)

    @variant
    def late_start(patch):
        '''The source waits a round.'''
        rewrite(patch, bellman_ford, "best = 0", "best = 0; yield")
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path

from tests.checkers.doctor import Doctored
from tests.faults.catalog import patched_log, real_log


@dataclass(frozen=True)
class Variant:
    """`log()` may violate transcript checks only, and differs from `original()`."""

    name: str
    protocol: str
    description: str
    log: Callable[[], bytes]
    original: Callable[[], bytes]


def varying(variants, protocol, graph, **options):
    """A decorator that adds to `variants` a function which patches the reference."""
    original = cache(partial(real_log, protocol, graph, **options))

    def register(change):
        variants.append(
            Variant(
                change.__name__.replace("_", "-"),
                protocol,
                change.__doc__,
                lambda: patched_log(change, protocol, graph, **options),
                original,
            )
        )
        return change

    return register


def as_version_1(log):
    """The log without the notes of its blocks' calls, as format 1 has it."""
    old = Doctored.load(log)
    old.header["version"] = 1
    del old.header["derived"], old.header["declared"]
    for record in old.records:
        if "notes" in record:
            record["notes"] = [note for note in record["notes"] if not note[1].startswith("@")]
    return old.to_bytes()


def all_variants():
    """The variants of every module in this folder."""
    here = Path(__file__)
    modules = sorted(path.stem for path in here.parent.glob("*.py") if path != here)
    return [each for name in modules for each in import_module(f"tests.variants.{name}").VARIANTS]
