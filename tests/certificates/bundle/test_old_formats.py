"""Formats 1 and 2 share code with today's, and must go on making exactly what they made."""

import pytest

from hybridsp.certificates.bundle import items
from hybridsp.certificates.bundle.evidence import digest, encode
from hybridsp.certificates.bundle.legacy.laws import LAWS
from hybridsp.certificates.bundle.verifier import FORMATS
from tests.certificates.bundle import made_up
from tests.certificates.bundle.tiny import DATA

SEEDS = range(30)
PINNED = dict(line.split(": ") for line in (DATA / "bundle-v2-output.txt").read_text().splitlines())
ADVICE = "stored bundles would be rejected; see 'Stored bundles' in docs/reference/contributing.md"


@pytest.mark.parametrize("version", [1, 2])
def test_the_statuses_and_documents(version):
    for seed in SEEDS:
        manifest = FORMATS[version].conclude(made_up.evidence(version, seed), "f" * 64).manifest
        assert digest(encode(manifest))[:16] == PINNED[f"format {version}, seed {seed}"], ADVICE


def test_the_fits():
    for seed in SEEDS:
        fits = items.fits(made_up.rows(seed), LAWS.get)
        assert digest(b"".join(map(encode, fits)))[:16] == PINNED[f"fits, seed {seed}"], ADVICE
