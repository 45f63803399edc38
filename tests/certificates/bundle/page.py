"""docs/findings/statements.md, from the theorems, checks and errata. `python -m` writes it."""

from collections import Counter, defaultdict
from pathlib import Path

from msgspec import structs

from hybridsp.certificates.bundle import coq
from hybridsp.certificates.bundle.catalogue import TODAY, variants
from hybridsp.certificates.bundle.documents import Documents
from hybridsp.certificates.bundle.escaping.text import Column, Table
from hybridsp.certificates.bundle.evidence import Evidence
from hybridsp.certificates.bundle.items import coverage
from hybridsp.certificates.bundle.statuses import Assessment
from hybridsp.checkers.suites import BUILT_IN
from hybridsp.harness import predict
from tests.docs.rounds import read_table

PATH = Path(__file__).parents[3] / "docs" / "findings" / "statements.md"
OPENING = """\
# The 48 statements

Of the paper's 48 statements, **{whole} are proved whole and {partly} only in part** in Coq, and
**{observed} are only observed** on runs. A proof in part [leaves out](#what-the-proofs-leave-out)
something that the statement asserts.

Of the {proved} proofs, {conditional} rest on [premises](#premises) that a check audits on each log.
As printed, {refuted} statements are false and {mended} have a faulty step; their status is
that of what holds instead, by the [errata](errata.md). A [bundle](../reference/bundles.md) has
these tables with the runs and claims behind each row.
"""


def _keeps_to_todays_formula(row):
    job = row.job
    bound = predict(job.protocol, f"path:{job.size}", seed=job.seed, crossover=False).bound
    return row.measured.verdict == "holds" and row.measured.rounds <= bound


class Findings(Documents):
    """The runs of its Table 1 are those behind the page on scaling."""

    def runs_within_bound(self, standing):
        rows = (row for row in read_table() if row.job.protocol == standing.statement.protocol)
        return sum(map(_keeps_to_todays_formula, rows))

    def _status(self, standing):
        given = ", ".join(name for p, name in self.premise_names.items() if p in standing.given)
        if not standing.is_proved:
            return "observed"
        status = "proved in part" if standing.omits else "proved"
        return f"{status}, given {given}" if given else status


def text():
    theorems = tuple(
        structs.replace(each, status="proved") for each in coq.unchecked_theorems(coq.sources())
    )
    found = Assessment(Evidence("full", {}, (), (), (), (), {}, theorems), TODAY)
    paper = found.paper
    for each in paper:
        each.shown = each.errata
    documents = Findings(found)
    audited = {s for p in set(BUILT_IN) - set(variants()) for c in coverage(p).values() for s in c}
    proved = [each for each in paper if each.is_proved]
    assert all(each in proved or each.statement.name in audited for each in paper)
    kinds = Counter(each.as_printed for each in paper)

    def row(each):
        return each.name, each.says, documents._status(each)

    def table(caption, titles, rows):
        made = Table("", caption, [*map(Column, titles.split(", "))], rows)
        return documents.fill("table.md", table=made).lstrip()

    opening = OPENING.format(
        proved=len(proved),
        whole=sum(not each.omits for each in proved),
        observed=len(paper) - len(proved),
        conditional=sum(bool(each.given) for each in proved),
        partly=sum(bool(each.omits) for each in proved),
        refuted=kinds["refuted"],
        mended=kinds["mended"],
    )
    left_out = defaultdict(list)
    for each in (*proved, *found.variants):
        for omitted in each.omits:
            left_out[omitted].append(each.statement.name)
    blocks = [
        opening,
        "## Table 1\n",
        documents.fill("table.md", table=documents.table_1_bounds()),
        "The runs are those on paths behind [the page on scaling](scaling.md).\n",
        "## All statements\n",
        table(
            "",
            "Statement, It says, Status, As printed",
            [(*row(s), documents.as_printed(s)) for s in paper],
        ),
        "## Premises\n",
        documents.fill("table.md", table=documents.premises()),
        "## Our variants\n",
        table(
            "These are ours, and no paper's statements.",
            "Variant, It says, Status",
            [*map(row, found.variants)],
        ),
        "## What the proofs leave out\n",
        table("", "Left out, Of", [(what, ", ".join(names)) for what, names in left_out.items()]),
    ]
    return "\n".join(blocks)


if __name__ == "__main__":
    PATH.write_text(text(), "utf-8")
