import random

import pytest

from hybridsp.certificates.bundle.documents import Documents
from hybridsp.certificates.bundle.escaping import latex, markdown
from hybridsp.certificates.bundle.escaping.text import Code, Column, Plain, Strong, Table
from hybridsp.certificates.bundle.layout import _environment
from tests.certificates.bundle.pdflatex import compile_tex


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It takes Õ(n^(2/3)) rounds.", r"It takes $\tilde O(n{}^{2/3})$ rounds."),
        ("a bound of √(kh) on h-hop logs", r"a bound of $\sqrt{kh}$ on $h$-hop logs"),
        ("near n = 10^5.7", r"near $n = 10{}^{5.7}$"),
        ("Lemma A.1 has 1,000 cases (E3)", "Lemma A.1 has 1,000 cases (E3)"),
        (Plain("x_1 & 50% é 北"), r"x\_1 \& 50\% \'{e} {[U+5317]}"),
        (Plain("\\input{a}\n"), r"\textbackslash{}input\{a\}{[}U+000A{]}"),
        (Code("--set"), r"\texttt{-{}-set}"),
    ],
)
def test_latex(text, expected):
    assert latex.text(text) == expected


def test_markdown_keeps_text_as_text():
    assert markdown.text(Plain("<b>|[a](b)\n")) == r"\<b\>\|\[a\](b)\[U+000A\]"
    assert markdown.text((Code("a`b"), Code("c"), " d_h")) == r"a\`b`c` d_h"


@pytest.mark.parametrize("encoding", ["OT1", "T1"])
def test_any_text_compiles(tmp_path, encoding):
    pieces = [
        *"\\{}$&#^_~%[]*|<>\"'`-()()√√ÕΩ\u0303²′−⌊⌋nt1., \n\0é北†ﬁ",
        "log",
        "SPD",
        "^^M",
        "\\par",
    ]
    formula = [*"^^__()()√√²′−⌊⌋nt1 ", "log", "SPD", "t(", "Θ\u0303"]
    rng = random.Random(0)
    texts = ["".join(rng.choices(p, k=rng.randint(1, 12))) for p in [pieces, formula] * 400]
    rows = [(Plain(t), t, Code(t), Strong(t)) for t in [*texts, "n^" * 10**5]]
    columns = [Column("a"), Column("b", 0.3), Column("c", 0.3), Column("d")]
    table = Table("t", texts[0], columns, rows[:-1])
    template = _environment(Documents.package).get_template
    source = (
        rf"\documentclass{{article}}\usepackage[{encoding}]{{fontenc}}"
        + template("preamble.tex.jinja").render().replace(r"\input{\hybridspDir/latex/macros}", "")
        + r"\begin{document}"
        + template("table.tex.jinja").render(table=table, breakable=latex.breakable)
        + latex.text(rows[-1])
        + r"\end{document}"
    )
    (tmp_path / "t.tex").write_text(source, encoding="ascii")
    assert "Missing character" not in compile_tex(tmp_path / "t.tex", tmp_path)
