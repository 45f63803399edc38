"""The claims with the words and formulas that bundles of format 1 store."""

from . import CLAIMS as TODAY

CLAIMS = dict(TODAY)
