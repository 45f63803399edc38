"""The public surface, as lines `name: its parameters, members or flags`.

`python -m tests.docs.surface` adds to public-surface.txt what the manual describes.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

from typer.main import get_command

from hybridsp.harness.cli import app
from tests.docs.test_docs import MANUAL

PINNED = Path(__file__).with_name("public-surface.txt")
PACKAGES = (
    "hybridsp.certificates",
    "hybridsp.checkers",
    "hybridsp.checkers.costs",
    "hybridsp.harness",
    "hybridsp.harness.strategies",
    "hybridsp.reference",
    "hybridsp.reference.blocks",
)
BUILT_BY_USERS = ("GraphOptions", "Parameter")
INTERNAL = {
    "Checker": {"cases", "margin", "refuted", "result"},
    "Node": {"call"},
    "Premise": {"cases", "margin", "refuted", "result"},
    "TokenSet": {"table"},
}
"""The manual has these words only in another sense, or calls them internal."""


def public():
    modules = map(import_module, PACKAGES)
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}


def mentioned():
    """The words that the manual sets as code within its prose, except for contributors."""
    pages = (page for page in MANUAL if page.name != "contributing.md")
    prose = (re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S) for page in pages)
    spans = [span for text in prose for span in re.findall(r"`([^`]+)`", text)]
    return set(re.findall(r"\w+", " ".join(spans)))


def parameters(function):
    """One that may be given by position carries its number, since the order is public too."""
    listed = enumerate(inspect.signature(function).parameters.values(), 1)
    return [p.name if p.kind >= p.KEYWORD_ONLY else f"{p.name}@{i}" for i, p in listed]


def members(cls):
    """Its methods, properties, fields, and the attributes that its own code assigns."""
    names = set()
    for base in (base for base in cls.__mro__ if base.__module__.startswith("hybridsp")):
        names |= {*vars(base), *inspect.get_annotations(base)}
        names |= set(re.findall(r"self\.(\w+)[^\n()]* = ", inspect.getsource(base)))
    return sorted(name for name in names if not name.startswith("_"))


def surface(only=None):
    """Of a class's members, `only` keeps those that it names."""
    found = {}
    for name, thing in public().items():
        short, words = name.rpartition(".")[2], []
        if inspect.isfunction(thing) or short in BUILT_BY_USERS:
            words = parameters(thing)
        elif inspect.isclass(thing):
            words = [member for member in members(thing) if only is None or member in only]
        found[name] = [w for w in words if w.partition("@")[0] not in INTERNAL.get(short, ())]
    root = get_command(app)
    commands = {"hybridsp": root} | {f"hybridsp {name}": c for name, c in root.commands.items()}
    for name, command in commands.items():
        found[name] = [
            flag if flag.startswith("-") else flag.upper()
            for parameter in command.params
            for flag in (*parameter.opts, *parameter.secondary_opts)
        ]
    return found


def pinned():
    lines = (line.partition(":") for line in PINNED.read_text("utf-8").splitlines())
    return {name: words.split() for name, _, words in lines}


def gone(before, now):
    """The names, and the words of each name, that `now` lacks."""
    return [name for name in before if name not in now] + [
        f"{name}: {word}" for name in now for word in before.get(name, ()) if word not in now[name]
    ]


if __name__ == "__main__":
    old, described = pinned(), surface(mentioned())
    assert not (lost := gone(old, surface())), f"these were public: {lost}"
    lines = [
        " ".join([f"{name}:", *(w for w in words if w in (*old.get(name, ()), *described[name]))])
        for name, words in surface().items()
    ]
    PINNED.write_text("\n".join(lines) + "\n", "utf-8")
