"""The checks blame fairly: a harmless change violates transcript checks only."""

import io
from collections import Counter

import pytest

from hybridsp.checkers import audit
from hybridsp.checkers.suites import BUILT_IN
from tests.variants.catalog import all_variants, as_version_1

VARIANTS = all_variants()


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda v: f"{v.protocol}:{v.name}")
def test_a_harmless_variant_violates_transcript_checks_only(variant):
    log = variant.log()
    assert log != variant.original()
    for data in (log, as_version_1(log)):
        checks = audit(io.BytesIO(data)).checks
        assert [c for c in checks if c.status == "violated" and c.kind != "transcript"] == []


def test_every_protocol_has_two_variants():
    counts = Counter(variant.protocol for variant in VARIANTS)
    assert [name for name in BUILT_IN if counts[name] < 2] == []
