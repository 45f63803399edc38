"""The rounds of token dissemination on paths: beside release 1d4006a, and at a larger γ."""

from statistics import mean

import pytest

from hybridsp.harness import run
from hybridsp.reference.model import default_gamma

SEEDS = range(3)
RELEASE = {
    256: (158, 169, 156),
    512: (209, 206, 264),
    1024: (338, 338, 391),
    2048: (522, 522, 613),
}
"""By n, its rounds for k = ⌊n/15⌋ and each seed."""


def rounds(n, **parameters):
    results = [
        run("token-dissemination", f"path:{n}", seed=seed, parameters=parameters) for seed in SEEDS
    ]
    assert {(result.verdict, result.audit.drops) for result in results} == {("holds", 0)}
    return mean(result.rounds for result in results)


@pytest.mark.parametrize("n", RELEASE)
def test_few_tokens_beside_the_release(ratio, n):
    fewer = mean(RELEASE[n]) / rounds(n, k=n // 15)
    ratio(f"release / rounds, `token-dissemination path:{n}`, k = n/15", fewer, at_least=1.4)


def test_sixteen_times_the_capacity(ratio):
    share = rounds(1024, gamma=16 * default_gamma(1024)) / rounds(1024)
    ratio("rounds at 16γ / at γ, `token-dissemination path:1024`", share, at_most=0.4)
