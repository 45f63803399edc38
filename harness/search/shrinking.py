"""Shrinking a counterexample by editing its graph and its inputs.

Hypothesis shrinks the choices that built a graph. These steps work on the graph, so they can
contract any edge, and need far fewer runs; they are also bounded by count and not by the clock.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

import networkx as nx

from hybridsp.reference.network import Edge

from ..batches.subject import Subject
from .case import Case
from .outcome import ISOLATION, Outcome, replay

MAX_ATTEMPTS = 2000


def shrink(subject: Subject, case: Case, leak: bool = False) -> Iterator[tuple[Case, Outcome]]:
    """Yield ever simpler cases that are violated too, until no single step finds another.

    If ``leak`` is set, each of them must violate the isolation check.
    """
    tried = {repr(case)}

    def first_violated(candidates: Iterable[Case]) -> tuple[Case, Outcome] | None:
        for candidate in candidates:
            if len(tried) > MAX_ATTEMPTS:
                break
            keeps_fixed = subject.fixed.items() <= candidate.parameters.items()
            if not keeps_fixed or repr(candidate) in tried:
                continue
            tried.add(repr(candidate))
            if candidate.is_connected:
                outcome = replay(subject, candidate, sampled=leak)
                if outcome.verdict == "violated" and (not leak or outcome.fault[0] == ISOLATION):
                    return candidate, outcome
        return None

    before = None
    while before != case:
        before = case
        for step in _STEPS:
            while smaller := first_violated(step(case)):
                case = smaller[0]
                yield smaller


def _renamed(case: Case, new: Mapping[int, int]) -> Case:
    """Delete the nodes not in ``new``, merge those with the same image, and renumber from 1."""
    rank = {image: v for v, image in enumerate(sorted(set(new.values())), 1)}
    ids = {v: rank[image] for v, image in new.items()}
    weights: dict[tuple[int, int], int] = {}
    for u, v, weight in case.edges:
        if u in ids and v in ids and ids[u] != ids[v]:
            ends = min(ids[u], ids[v]), max(ids[u], ids[v])
            weights[ends] = min(weight, weights.get(ends, weight))

    def kept(nodes: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted({ids[v] for v in nodes if v in ids}))

    return replace(
        case,
        n=len(rank),
        edges=tuple(sorted((*ends, weight) for ends, weight in weights.items())),
        sources=kept(case.sources),
        marked=None if case.marked is None else kept(case.marked),
    )


def _breadth_first(case: Case) -> list[int]:
    return list(nx.bfs_tree(case.graph(), case.sources[0] if case.sources else 1))


def _fewer_nodes(case: Case) -> Iterator[Case]:
    order = _breadth_first(case)
    for size in _below(case.n, 1):
        yield _renamed(case, {v: v for v in order[:size]})
    for gone in order[1:]:  # the first may be the only source, which a contraction moves
        yield _renamed(case, {v: v for v in order if v != gone})
    for u, v, _ in case.edges:
        yield _renamed(case, {w: w for w in order} | {v: u})


def _with_edges(case: Case, edges: Iterable[Edge]) -> Case:
    return replace(case, edges=tuple(edges))


def _fewer_edges(case: Case) -> Iterator[Case]:
    for gone in case.edges:
        yield _with_edges(case, (edge for edge in case.edges if edge != gone))


def _lighter(case: Case) -> Iterator[Case]:
    ranks = {w: rank for rank, w in enumerate(sorted({w for _, _, w in case.edges}), 1)}
    yield _with_edges(case, ((u, v, 1) for u, v, _ in case.edges))
    yield _with_edges(case, ((u, v, ranks[w]) for u, v, w in case.edges))
    yield _with_edges(case, ((u, v, (w + 1) // 2) for u, v, w in case.edges))
    for index, (u, v, weight) in enumerate(case.edges):
        for lower in _below(weight, 1):
            yield _with_edges(case, (*case.edges[:index], (u, v, lower), *case.edges[index + 1 :]))


def _plainer_choices(case: Case) -> Iterator[Case]:
    for seed in range(min(case.seed, 3)):
        yield replace(case, seed=seed)
    for name, value in case.parameters.items():
        others = {key: case.parameters[key] for key in case.parameters if key != name}
        yield replace(case, parameters=others)
        if isinstance(value, int):
            for lower in _below(value, 0):
                yield replace(case, parameters={**case.parameters, name: lower})
    for gone in case.sources[1:]:
        yield replace(case, sources=tuple(v for v in case.sources if v != gone))
    for gone in case.marked or ():
        yield replace(case, marked=tuple(v for v in case.marked or () if v != gone))


def _tidier_ids(case: Case) -> Iterator[Case]:
    tidy = _renamed(case, {v: position for position, v in enumerate(_breadth_first(case))})
    if (tidy.sources, tidy.edges) < (case.sources, case.edges):
        yield tidy


def _below(value: int, least: int) -> Iterator[int]:
    """Smaller numbers, from ``least`` on, halving the gap to ``value``."""
    gap = value - least
    while gap > 0:
        yield value - gap
        gap //= 2


_STEPS: tuple[Callable[[Case], Iterator[Case]], ...] = (
    _fewer_nodes,
    _fewer_edges,
    _lighter,
    _plainer_choices,
    _tidier_ids,
)
