import math

import msgspec
import pytest
from msgspec.structs import replace
from scipy import stats

from hybridsp.certificates.estimates import binomial_interval, fit_exponent
from hybridsp.certificates.rows import Job, Row, decode_rows, measure
from hybridsp.certificates.scaling import summarise
from hybridsp.harness import run

SIZES = (64, 256, 1024, 4096)


@pytest.fixture(scope="module")
def real():
    return measure(run("exact-sssp", "path:5").audit)


def rows(real, protocol, rounds, sizes=SIZES, seed=0, **figures):
    return [
        Row(
            1,
            Job(protocol, "path", n, seed),
            replace(real, **{"n": n, "variable": n, "rounds": round(rounds(n))} | figures),
        )
        for n in sizes
    ]


def test_the_fit_agrees_with_scipy():
    xs, ys = [8, 16, 32, 64, 128], [30, 41, 70, 85, 140]
    line = stats.linregress([*map(math.log, xs)], [*map(math.log, ys)])
    half = stats.t.ppf(0.975, 3) * line.stderr
    expected = (line.slope, line.slope - half, line.slope + half)
    assert msgspec.structs.astuple(fit_exponent(xs, ys)) == pytest.approx(expected, abs=1e-4)


def test_too_little_data_gives_no_interval_or_no_fit():
    assert f"{fit_exponent([4, 16], [2, 4]):.2f}" == "0.50"
    assert fit_exponent([4], [2]) is fit_exponent([10, 11, 12], [1, 2, 3]) is None


@pytest.mark.parametrize(("count", "trials"), [(0, 1), (0, 300), (3, 20), (20, 20)])
def test_the_binomial_interval_agrees_with_scipy(count, trials):
    share = binomial_interval(count, trials)
    expected = stats.binomtest(count, trials).proportion_ci()
    assert (share.low, share.high) == pytest.approx(expected, abs=1e-6)


def test_dividing_out_the_logarithms_recovers_the_exponent_and_the_crossover(real):
    ours = rows(real, "exact-sssp", lambda n: 10.24 * math.sqrt(n) * math.log2(n) ** 2)
    series, _ = summarise(ours + rows(real, "bellman-ford", lambda n: n))
    assert (series.variable, series.paper_exponent) == ("SPD", 0.5)
    assert series.adjusted.value == pytest.approx(0.5, abs=1e-3)
    assert series.raw.low > 0.6
    assert "no faster than Bellman-Ford at any size run" in series.crossover
    assert "Extrapolation, not a measurement" in series.crossover
    assert "near n = 10^7.6 by the fit with the logarithms" in series.crossover  # n = 2^25.3


@pytest.mark.parametrize(
    ("rounds", "sizes", "sentence"),
    [
        (lambda n: 3 * n, SIZES, "no crossover below n = 2^64 by the raw fit."),
        (lambda n: 1000 * math.sqrt(n), SIZES, "near n = 10^6.0 by the raw fit."),
        (lambda n: (5 if n == 256 else 3) * n, SIZES, "(or none, within the interval)"),
        (lambda n: 32 * math.sqrt(n), SIZES, "Observed: faster than Bellman-Ford"),
        (lambda n: 3 * n, SIZES[:2], "An extrapolation needs three sizes."),
    ],
)
def test_the_crossover_says_what_is_known(real, rounds, sizes, sentence):
    both = rows(real, "bcc-sssp", rounds, sizes) + rows(real, "bellman-ford", lambda n: n)
    series = summarise(both)[0]
    assert sentence in series.crossover
    assert series.adjusted is None


def test_violated_runs_are_counted_but_not_fitted(real):
    (series,) = summarise(
        rows(real, "exact-sssp", lambda n: n)
        + rows(real, "exact-sssp", lambda n: 1, seed=1, verdict="violated")
        + rows(real, "exact-sssp", lambda n: n, SIZES[:1], seed=2, verdict="unlucky")
    )
    assert (series.raw.value, series.violated, series.runs) == (1, 4, 9)
    assert series.unlucky == binomial_interval(1, 3)


def test_the_papers_exponent_is_withheld_when_its_variable_stays_put(real):
    (series,) = summarise(rows(real, "exact-sssp", lambda n: n, variable=2))
    assert (series.variable, series.paper_exponent, series.raw.value) == ("n", None, 1)


def test_the_baseline_counts_until_it_settles_and_only_apsp_has_a_lower_bound(real):
    assert measure(run("bellman-ford", "star:20").audit).rounds == 2
    assert (real.variable, real.lower_bound) == (4, None)
    assert measure(run("exact-apsp", "hard-path:12").audit).lower_bound == 1


def test_rows_of_another_version_or_with_a_foreign_log_are_refused(real):
    (row,) = rows(real, "exact-sssp", lambda n: n, [8])
    assert decode_rows(msgspec.json.encode([row])) == [row]
    for change in ({"version": 2}, {"log": "logs/../run.jsonl.zst"}):
        with pytest.raises(ValueError, match="does not hold sweep rows of version 1"):
            decode_rows(msgspec.json.encode([replace(row, **change)]))
