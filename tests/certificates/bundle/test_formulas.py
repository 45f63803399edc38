"""A bundle shows an own claim's formulas and caveats, and `verify` derives them again."""

import pytest
import z3

from hybridsp.certificates import Implication, claim, verify
from hybridsp.harness import certify
from tests.certificates.bundle.pdflatex import compile_tex
from tests.certificates.bundle.tiny import Forgery


def halving(premise=lambda n: n == 1):
    @claim("Lemma 1", sizes="all")
    def halves():
        n = z3.Int("η")
        return Implication([premise(n)], n / 2 < n, twin=n < 0)

    return halves


@pytest.fixture
def forgery(tmp_path):
    assert "rounds" in certify(tmp_path / "out", claims=[halving()]).accepted[0]
    return Forgery(tmp_path / "out")


def test_the_documents_show_the_formula(forgery):
    page = (forgery.folder / "markdown/formulas.md").read_text("utf-8")
    assert "`goal: for all Int η: if η = 1 then η div 2 < η`" in page
    for claims in [], [halving()]:
        result = verify(forgery.folder, claims=claims)
        assert (result.verdict, len(result.accepted)) == ("verified", 1)
    assert "Overfull" not in compile_tex(forgery.folder / "appendix.tex", forgery.folder.parent)


@pytest.mark.parametrize("claims", [[], [halving()]])
@pytest.mark.parametrize(
    ("key", "problem"), [("formulas", "not those of its SMT-LIB"), ("accepted", "omits a caveat")]
)
def test_neither_can_be_forged(forgery, key, problem, claims):
    del forgery.item("claims", "halves")[key]
    forgery.repair_all()
    assert problem in verify(forgery.folder, claims=claims).problems[0]


def test_format_2_gets_the_caveat_and_a_false_claim_is_rejected(forgery):
    item = forgery.item("claims", "halves")
    del item["formulas"], item["accepted"], forgery.manifest["renderer"]
    forgery.manifest["version"] = 2
    for path in forgery.evidence["files"]:
        forgery.edit(path, '; $_ is "\\u03b7"\n', "")
    forgery.repair_all()
    result = verify(forgery.folder, claims=[halving()])
    assert (result.verdict, result.unchecked, len(result.accepted)) == ("verified", {}, 1)
    result = verify(forgery.folder, claims=[halving(lambda n: n == 0 or n == 1)])
    assert result.verdict == "rejected"
    assert "z3.Or" in result.problems[0]
