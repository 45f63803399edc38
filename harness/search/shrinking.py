"""Shrinking a counterexample by editing its graph and its inputs.

Hypothesis shrinks the choices that built a graph. These steps work on the graph, so they can
contract any edge, and need far fewer runs; they are also bounded by count and not by the clock.
"""

from collections.abc import Iterator
from dataclasses import replace

import networkx as nx

from ..batches.case import Case
from ..batches.subject import Subject
from .outcome import ISOLATION, Finding, Outcome, replay

MAX_ATTEMPTS = 2000


def shrink(subject: Subject, case: Case, outcome: Outcome) -> Iterator[Finding]:
    """Yield ever simpler cases that show the same fault, until no single step finds another."""
    tried = {repr(case)}
    before = None
    while before != case:
        before = case
        for step in (_fewer_nodes, _fewer_edges, _lighter, _plainer_choices, _tidier_ids):
            candidates = step(case)
            while len(tried) <= MAX_ATTEMPTS and (smaller := next(candidates, None)):
                keeps_fixed = subject.fixed.items() <= smaller.parameters.items()
                if repr(smaller) not in tried and keeps_fixed and smaller.is_connected:
                    tried.add(repr(smaller))
                    found = replay(subject, smaller, sampled=outcome.fault[0] == ISOLATION)
                    if found.repeats(outcome):
                        case = smaller
                        candidates = step(case)
                        yield case, found


def _breadth_first(case: Case) -> list[int]:
    return list(nx.bfs_tree(case.graph(), case.sources[0] if case.sources else 1))


def _fewer_nodes(case: Case) -> Iterator[Case]:
    order = _breadth_first(case)
    for size in _below(case.n):
        yield case.renamed({v: v for v in order[:size]})
    for gone in order[1:]:  # the first may be the only source, which a contraction moves
        yield case.renamed({v: v for v in order if v != gone})
    for u, v, _ in case.edges:
        yield case.contracted(u, v)


def _fewer_edges(case: Case) -> Iterator[Case]:
    for gone in case.edges:
        yield replace(case, edges=tuple(edge for edge in case.edges if edge != gone))


def _lighter(case: Case) -> Iterator[Case]:
    weights = case.weights
    ranks = {w: rank for rank, w in enumerate(sorted(set(weights.values())), 1)}
    yield case.with_weights(dict.fromkeys(weights, 1))
    yield case.with_weights({ends: ranks[w] for ends, w in weights.items()})
    yield case.with_weights({ends: (w + 1) // 2 for ends, w in weights.items()})
    for ends, weight in weights.items():
        for lower in _below(weight):
            yield case.with_weights(weights | {ends: lower})


def _plainer_choices(case: Case) -> Iterator[Case]:
    for seed in range(min(case.seed, 3)):
        yield replace(case, seed=seed)
    for name, value in case.parameters.items():
        others = {key: case.parameters[key] for key in case.parameters if key != name}
        yield replace(case, parameters=others)
        # Another value, such as λ = 0, could break a correct protocol too.
        if name in ("h", "k") and isinstance(value, int):
            for lower in _below(value):
                yield replace(case, parameters={**case.parameters, name: lower})
    for gone in case.sources[1:]:
        yield replace(case, sources=tuple(v for v in case.sources if v != gone))
    for gone in case.marked or ():
        yield replace(case, marked=tuple(v for v in case.marked or () if v != gone))


def _tidier_ids(case: Case) -> Iterator[Case]:
    tidy = case.renamed({v: position for position, v in enumerate(_breadth_first(case))})
    if (tidy.sources, tidy.edges) < (case.sources, case.edges):
        yield tidy


def _below(value: int) -> Iterator[int]:
    """Smaller numbers, from 1 on, halving the gap to ``value``."""
    gap = value - 1
    while gap > 0:
        yield value - gap
        gap //= 2
