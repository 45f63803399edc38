"""A series in words."""

import math
import re

from hybridsp.certificates.scaling import Series
from hybridsp.checkers.suites import law_of

from ..messages.caveats import MOSTLY_UNLUCKY


def luck(series: Series) -> str:
    """The unlucky rate, and what it is a rate of."""
    return (
        f"Highest unlucky share of the seeds at one size, with 95% interval: {series.unlucky:.0%}."
    )


def lambda_name(series: Series) -> str:
    """What to call the λ of ``lambda=paper``: only the paper's protocols have the paper's."""
    law = law_of(series.protocol)
    return "paper's λ" if law and not law.variant else "declared λ"


def findings(series: Series) -> list[str]:
    """The fits, the crossover, and what a reader of the figures must know, as sentences."""
    sentences = [_exponents(series), *filter(None, re.split(r"(?<=\.) ", series.crossover))]
    if any(
        run.local_capacity is None and run.peak_local_load > (point.paper_lambda or math.inf)
        for point in series.points
        for run in point.runs
    ):
        name = lambda_name(series)
        sentences.append(f"λ was unlimited; --set lambda=paper holds the load to the {name}.")
    return sentences + warnings(series)


def warnings(series: Series) -> list[str]:
    """Why the series shows less than it seems to."""
    sentences = []
    if series.violated:
        sentences.append(
            f"Violated: {series.violated:,} of {series.runs:,} runs, left out of the fits."
        )
    if series.leaks:
        sentences.append("The program leaves the model (isolation), so trust none of its figures.")
    if sizes := [f"{p.n:,}" for p in series.points if p.unlucky.value >= MOSTLY_UNLUCKY]:
        sentences.append(
            f"Most runs at n = {', '.join(dict.fromkeys(sizes))} were unlucky, so little was "
            "tested there; set parameters at which the premises hold."
        )
    if all(run.exercised == 0 for point in series.points for run in point.runs):
        sentences.append("The local search alone had every answer, so the rest was not tested.")
    return sentences


def _exponents(series: Series) -> str:
    if series.raw is None:
        return "No exponent: that needs sound runs at sizes that differ by half or more."
    text = f"Exponent in {series.variable}, with 95% interval: {series.raw:.2f} raw"
    law = law_of(series.protocol)
    if series.logs and series.adjusted:
        factor = "log n" if series.logs == 1 else f"(log n)^{series.logs}"
        text += f"; {series.adjusted:.2f} with {factor} divided out"
    if law and series.paper_exponent is not None:
        text += f"; {series.paper_exponent:.2f} in the bound {law.bound}"
        text += f" of {law.source}, which is not in the paper" * bool(law.variant)
    if not law and series.bound_exponent:
        text += f"; {series.bound_exponent:.2f} in its declared bound"
    return text + "."
