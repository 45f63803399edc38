"""All that only bundles of formats 1 and 2 need. What it puts into a bundle must never change.

`verify` renders every document of such a bundle again and compares the bytes. Only the verifier
imports this package, and only `FORMATS`. Its templates repeat today's, so that those can change.
"""

from ...statements import Statement
from ..catalogue import Catalogue, errata_of
from ..formats import Format
from .claims import claims_of
from .data import DATA, EXHIBITS, FIELDS
from .documents import Documents1, Documents2
from .laws import LAWS
from .review_logs import Review1, Review2
from .statuses import Assessment1, Assessment2


def _catalogue(version: int) -> Catalogue:
    data = DATA[version]
    return Catalogue(
        version=version,
        statements=[Statement(name, **fields) for name, fields in data["statements"].items()],
        variants=data["variants"].copy,
        errata=errata_of(data["counterexamples"]),
        exhibits=EXHIBITS,
        claims=claims_of(version),
        editions=data["editions"],
        law_of=LAWS.get,
        words=data["statuses"],
    )


FORMATS = {
    1: Format((0, 1, 0), _catalogue(1), Review1, Assessment1, Documents1, FIELDS[1]),
    2: Format((0, 2, 0), _catalogue(2), Review2, Assessment2, Documents2, FIELDS[2]),
}
