"""The closed-form shapes, and the sampled one, against graphs that are built."""

import pytest

from hybridsp.checkers.costs.shape import GraphShape, SampledShape
from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.harness.graphs.families import FAMILIES
from hybridsp.harness.prediction.outlines import Family

RANDOM = ("tree", "gnp", "geometric", "hard-broom")
FIXED = [f"{name}:{n}" for name in FAMILIES if name not in RANDOM for n in (17, 40)]


def built(spec, source=1, max_weight=None, seed=0, kind=GraphShape):
    network = to_network(load_graph(spec, max_weight=max_weight, seed=seed))
    return kind(network.n, network.edges, source)


def sizes(shape):
    return shape.n, shape.edges, shape.max_degree, shape.min_weight, shape.max_weight


@pytest.mark.parametrize("spec", [*FIXED, "grid:2x9", "grid:7x4", "grid:20x1", "grid:18"])
def test_an_outline_has_the_numbers_of_the_built_graph(spec):
    outline, graph = Family.named_by(spec, None).outline(), built(spec)
    assert sizes(outline) == sizes(graph)
    assert outline.source_hops.most >= graph.source_hops.most
    assert outline.source_hops.typical == graph.source_hops.typical
    assert outline.eccentricity == graph.eccentricity
    for hops in range(graph.n + 2):
        assert outline.ball(hops).typical == pytest.approx(graph.ball(hops).typical)
        assert outline.ball(hops).most == graph.ball(hops).most


@pytest.mark.parametrize("max_weight", [None, 1, 5])
@pytest.mark.parametrize("name", [name for name in FAMILIES if name not in RANDOM])
def test_the_bound_on_the_hops_holds_for_every_source(name, max_weight):
    family = Family.named_by(f"{name}:20", max_weight)
    for source in range(1, 21):
        most = built(f"{name}:20", source, max_weight).source_hops.most
        assert most <= family.outline(source=source).source_hops.most < 20


@pytest.mark.parametrize("name", RANDOM)
def test_a_random_family_resembles_its_samples(name):
    outline = Family(name, 600).outline()
    samples = [built(f"{name}:600", seed=seed) for seed in range(3)]
    hops = round(outline.source_hops.typical / 2)
    for fact in (
        lambda shape: shape.edges,
        lambda shape: shape.source_hops.typical,
        lambda shape: shape.ball(hops).typical,
    ):
        assert fact(outline) == pytest.approx(sum(map(fact, samples)) / 3, rel=0.4)


@pytest.mark.parametrize("spec", ["grid:12x20", "lollipop:100", "tree:200", "cycle:200"])
def test_a_sample_of_nodes_gives_a_safe_bound_and_all_nodes_the_exact_one(spec, monkeypatch):
    exact, whole = built(spec), built(spec, kind=SampledShape)
    radii = (0, 1, 2, 5, 20, 300)
    assert [whole.ball(hops) for hops in radii] == [exact.ball(hops) for hops in radii]
    monkeypatch.setattr(SampledShape, "search_steps", 0)
    sampled = built(spec, kind=SampledShape)
    for hops in radii:
        assert exact.ball(hops).most <= sampled.ball(hops).most < exact.n
        assert sampled.ball(hops).typical == pytest.approx(exact.ball(hops).typical, rel=0.6)
