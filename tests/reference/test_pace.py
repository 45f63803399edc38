"""Disseminations and routings use the γ that they are given, and no more."""

import pytest
from scipy.stats import binom

from hybridsp.harness import assert_holds, run
from hybridsp.reference.model import MAX_PACE, default_gamma, gamma_for_pace, log_n, pace

PACED = ["token-dissemination", "routing-apsp", "oracle-sssp"]


@pytest.mark.parametrize("n", [2, 3, 17, 100, 1024, 10**5])
def test_the_default_gamma_has_the_pace_log_n(n):
    assert pace(n, default_gamma(n)) == log_n(n)


@pytest.mark.parametrize(("n", "gamma"), [(16, 25), (128, 30), (128, 700), (1024, 880)])
def test_the_pace_is_the_largest_whose_load_fits(n, gamma):
    sigma = pace(n, gamma)
    assert gamma_for_pace(n, sigma) <= gamma < gamma_for_pace(n, sigma + 1)
    assert n * binom.sf(gamma - sigma - 1, n * sigma, 1 / n) <= 1e-12


def test_the_pace_keeps_to_its_range():
    assert [pace(64, gamma) for gamma in (0, 1, 10**9)] == [1, 1, MAX_PACE]


@pytest.mark.parametrize("name", PACED)
def test_more_capacity_means_fewer_rounds_and_nothing_is_dropped(name):
    gammas = (gamma_for_pace(64, 1), default_gamma(64), 16 * default_gamma(64))
    results = [run(name, "path:64", parameters={"gamma": gamma}) for gamma in gammas]
    for result in results:
        assert_holds(result)
    slow, usual, quick = (result.rounds for result in results)
    assert slow > usual > quick
