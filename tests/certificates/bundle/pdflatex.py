"""Compile LaTeX in a test."""

import os
import re
import shutil
import subprocess

import pytest

# Debian has no LIPIcs. This imitates its page, fonts and packages, and its \small in every cell.
LIKE_LIPICS = r"""\documentclass[twoside,fleqn]{article}
\usepackage[textwidth=140mm,textheight=222mm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{lmodern,microtype,amsmath,amssymb,array,tabularx,lineno,hyperref}
\usepackage[font=small]{caption}
\linenumbers
\renewcommand{\footnotesize}{\fontsize{8.5}{9.5}\selectfont}
\makeatletter
\protected\def\cellfont{\small}
\let\plaincolumn\insert@column
\def\insert@column{\cellfont\plaincolumn}
\makeatother
"""
CLASSES = {
    "article": r"\documentclass{article}",
    "acmart": r"\documentclass[sigconf]{acmart}",
    "IEEEtran": r"\documentclass[conference]{IEEEtran}",
    "llncs": r"\documentclass{llncs}",
    "like-lipics": LIKE_LIPICS,
}


def paper(name, bundle, out, text=r"\input{\hybridspDir/latex/body}"):
    """The log of a paper in one of `CLASSES`, in which no line may be more than 5pt too wide."""
    file = out / f"{name}.tex"
    file.write_text(
        rf"{CLASSES[name]}\newcommand{{\hybridspDir}}{{{bundle.as_posix()}}}"
        r"\input{\hybridspDir/latex/preamble}"
        r"\begin{document}\title{Paths}\author{Anonymous}\maketitle\section{Results}Some text.\par"
        rf"{text}\end{{document}}"
    )
    needed = ["acmart.cls", "totpages.sty", "ptmr7t.tfm", "lmodern.sty"]
    if os.environ.get("CI") != "true" and shutil.which("kpsewhich"):
        found = subprocess.run(["kpsewhich", *needed], capture_output=True, text=True)
        if len(found.stdout.splitlines()) < len(needed):
            pytest.skip("the publishers' classes are not installed; see .ci/run")
    log = compile_tex(file, out)
    excess = re.findall(r"Overfull \\hbox \(([0-9.]+)pt too wide\)(.*)", log)
    assert [each for each in excess if float(each[0]) > 5] == []
    assert not re.findall(r"Missing character|Float too large|Reference .* undefined", log)
    return log


def compile_tex(file, out):
    """The log of pdflatex, which must succeed. Without pdflatex the test skips, except in CI."""
    if not shutil.which("pdflatex") and os.environ.get("CI") != "true":
        pytest.skip("pdflatex is not installed")
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    for _ in range(2):  # longtable settles its widths in the second pass
        done = subprocess.run(
            ["pdflatex", *options, "-output-directory", out, file.name],
            cwd=file.parent,
            capture_output=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    return (out / f"{file.stem}.log").read_text(errors="replace")
