"""Predictions are close to the stored runs, and those are of this code."""

from statistics import median

import pytest

from hybridsp.harness.protocols.records import RECORDS
from tests.docs.accuracy import IMAGES, compare, instance_of, rounds_of, stored_runs, table_row

ACCURATE = {
    *("token-dissemination", "exact-apsp", "approx-apsp", "eps-apsp", "exact-sssp"),
    *("routing-apsp", "oracle-sssp", "tree-sssp"),
}
PAGE = IMAGES.parent / "findings" / "scaling.md"


@pytest.mark.parametrize("protocol", RECORDS)
def test_the_errors_are_small_and_as_the_page_gives_them(protocol):
    errors, bounds = compare(protocol, stored_runs()[protocol])
    assert min(bounds) >= 1
    if protocol in ACCURATE:
        assert median(errors) <= 0.10
        assert max(errors) <= 0.25
    assert table_row(protocol, errors) in PAGE.read_text("utf-8")


@pytest.mark.parametrize("protocol", RECORDS)
def test_stored_runs_repeat(protocol):
    small = ("grid:4x8", "topohub:topozoo/Forthnet")
    runs = [run for run in stored_runs()[protocol] if run[0] in small]
    assert runs
    for graph, seed, rounds in runs:
        assert rounds_of(instance_of(protocol, graph, seed)) == rounds
