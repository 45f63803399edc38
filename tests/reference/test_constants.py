import math

import pytest

from hybridsp.harness.graphs import load_graph, to_network
from hybridsp.reference import InputError
from hybridsp.reference.constants import miss_bound
from hybridsp.reference.instance import prepare
from hybridsp.reference.protocols import built_in


def parameters(protocol, n, constants="practical", **given):
    network = to_network(load_graph(f"path:{n}"))
    return prepare(built_in(protocol), network, constants=constants, parameters=given).parameters


@pytest.mark.parametrize("protocol", ["exact-apsp", "approx-apsp", "eps-apsp"])
@pytest.mark.parametrize("n", [1, 2, 3, 8, 12, 20, 91, 256, 2000])
def test_defaults_mark_at_most_half_and_risk_under_one_per_cent(protocol, n):
    chosen = parameters(protocol, n)
    assert chosen["x"] >= 2
    assert miss_bound(n, chosen["x"], chosen["h"], n) < 0.01


def test_h_is_the_theorems_polynomial_once_that_is_enough():
    assert parameters("exact-apsp", 1000)["h"] == 100
    assert parameters("approx-apsp", 1600)["h"] == 40


@pytest.mark.parametrize("n", [30, 256, 2000])
@pytest.mark.parametrize("protocol", ["exact-apsp", "approx-apsp", "eps-apsp", "bcc-sssp"])
def test_the_defaults_are_the_documented_formulas(protocol, n):
    starts, polynomial = {
        "exact-apsp": (n, n ** (2 / 3)),
        "approx-apsp": (n, n**0.5),
        "eps-apsp": (n, (n / 4) ** 0.5),
        "bcc-sssp": (1, n ** (1 / 3)),
    }[protocol]

    def is_safe(x, h):
        return starts * (n - 1 - h) * (1 - 1 / x) ** h <= 0.009

    h = next(h for h in range(math.ceil(polynomial), n) if is_safe(2, h))
    x = max(cents for cents in range(200, 2000) if is_safe(cents / 100, h)) / 100
    m = {"approx-apsp": max(h, math.ceil(n / h)), "eps-apsp": min(n, 4 * h)}.get(protocol)
    chosen = parameters(protocol, n)
    assert (chosen["h"], chosen["x"], chosen.get("m")) == (h, x, m)


@pytest.mark.parametrize("given", [{"x": 5}, {"h": 60}])
def test_one_of_x_and_h_gives_the_other_as_tightly_as_the_risk_allows(given):
    chosen = parameters("approx-apsp", 256, **given)
    assert chosen | given == chosen
    assert 0.005 < miss_bound(256, chosen["x"], chosen["h"], 256) < 0.01


def test_the_proofs_constants_cover_the_whole_graph():
    chosen = parameters("approx-apsp", 256, "proof")
    assert (chosen["x"], chosen["h"]) == (16, math.ceil(8 * 16 * math.log(256)))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"x": 0.5}, "x takes a number from 1"),
        ({"h": "2.5"}, "h takes an integer"),
        ({"x": "nan"}, "x takes a number"),
        ({"lambda": "lots"}, "inf or paper"),
        ({"alpha": 5}, "no parameter 'alpha'; it takes x, h, xi, failure, model, gamma"),
    ],
)
def test_a_bad_parameter_is_refused_with_the_valid_ones(given, message):
    with pytest.raises(InputError, match=message):
        parameters("exact-apsp", 8, **given)
