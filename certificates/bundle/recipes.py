"""The choices behind a run. They give its command, and its log's header must agree with them."""

import shlex
from typing import Annotated

from msgspec import Meta, Struct

from hybridsp.checkers.log.records import Header, Natural, Positive
from hybridsp.checkers.suites import BUILT_IN

from ..rows import Job

GRAPH_FILE = "graph.txt"
Edges = tuple[tuple[Positive, Positive, Positive], ...]
_NOT_IN_HEADER = ("adversary", "max_rounds")
ENGINE_SETTINGS = {"model", "lambda", "gamma", "words", "word_bits", *_NOT_IN_HEADER}
"""The keys of ``--set`` that every protocol takes."""


class Recipe(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The arguments of ``hybridsp run``."""

    protocol: str
    graph: str = GRAPH_FILE
    edges: Annotated[Edges, Meta(max_length=1000)] = ()
    """The content of `GRAPH_FILE`."""
    seed: Natural = 0
    settings: dict[str, str] = {}
    max_weight: Positive | None = None
    source: Positive | None = None
    marked: tuple[Positive, ...] | None = None
    as_printed: bool = False
    constants: str = "practical"

    @property
    def edge_list(self) -> str:
        return "".join(f"{u} {v} {weight}\n" for u, v, weight in self.edges)

    @property
    def command(self) -> str:
        """A shell command that needs no file."""
        words = ["hybridsp", "run", self.protocol, self.graph]
        options = [
            ("--max-weight", self.max_weight),
            ("--seed", self.seed or None),
            ("--source", self.source),
            ("--marked", self.marked and ",".join(map(str, self.marked))),
            ("--constants", None if self.constants == "practical" else self.constants),
            *(("--set", f"{key}={value}") for key, value in self.settings.items()),
        ]
        words += [str(word) for option in options if option[1] is not None for word in option]
        run = shlex.join([*words, "--as-printed"] if self.as_printed else words)
        lines = self.edge_list.replace("\n", "\\n")
        return f'printf "{lines}" > {GRAPH_FILE} && {run}' if self.edges else run

    def contradicted_by(self, header: Header) -> list[str]:
        """The choices in which a log differs. Defaults and generated edges are not known here."""
        graph, inputs = header.graph, header.inputs
        heaviest = max((weight for _, _, weight in graph.edges), default=1)
        agrees = {
            "protocol": header.protocol == self.protocol
            or (":" in self.protocol and header.protocol not in BUILT_IN),
            "graph": graph.origin == self.graph
            and (not self.edges or sorted(self.edges) == sorted(graph.edges)),
            "--max-weight": heaviest <= (self.max_weight or heaviest),
            "--seed": header.seed == self.seed,
            "--source": self.source is None or self.source in inputs.sources,
            "--marked": inputs.marked == (None if self.marked is None else list(self.marked)),
            "--as-printed": header.as_printed == self.as_printed,
            "--constants": header.parameters.get("constants") == self.constants,
            **{f"--set {key}": _is_set(header, key, value) for key, value in self.settings.items()},
        }
        return [choice for choice, agreed in agrees.items() if not agreed]


def logged_settings(header: Header) -> dict[str, object]:
    """A log's parameters and limits, under their keys in ``--set``."""
    model = header.model
    return {
        **header.parameters,
        "model": model.name,
        "lambda": "inf" if model.lambda_ is None else model.lambda_,
        "gamma": model.gamma,
        "words": model.words,
        "word_bits": model.word_bits,
    }


def _is_set(header: Header, key: str, value: str) -> bool:
    if (key, value) == ("lambda", "paper"):
        return header.model.lambda_ is not None
    found = str(logged_settings(header).get(key))
    return key in _NOT_IN_HEADER or found.removesuffix(".0") == value.removesuffix(".0")


def recipe_of(job: Job) -> Recipe:
    """The recipe of a sweep's run."""
    return Recipe(
        job.protocol,
        family_spec(job.family, job.size),
        seed=job.seed,
        settings=job.settings,
        max_weight=job.max_weight,
        as_printed=job.as_printed,
        constants=job.constants,
    )


def family_spec(family: str, size: int) -> str:
    """The graph of a sweep's run: ``grid:4xN`` becomes ``grid:4x8``."""
    name, _, arguments = family.partition(":")
    return f"{name}:{(arguments or 'N').replace('N', str(size))}"
