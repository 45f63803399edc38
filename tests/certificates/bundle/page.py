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

PATH = Path(__file__).parents[3] / "docs" / "findings" / "statements.md"
OPENING = """\
# The 48 statements

Of the paper's 48 statements, **{whole} are proved whole and {partly} only in part** in Coq, and
**{observed} are only observed** on runs. A proof in part [leaves out](#what-the-proofs-leave-out)
something, often the count of rounds, and [four cover very little](proofs.md#what-coq-proves).
**No algorithm's round bound in Table 1 is proved yet.**

Of the {proved} proofs, {conditional} rest on [premises](#premises) that a check audits on each log.
As printed, {refuted} statements are false and {mended} have a faulty step; their status is
that of the repair in the [errata](errata.md). A [bundle](../reference/bundles.md) has this table
with the runs and claims behind each row.
"""


def text():
    theorems = tuple(
        structs.replace(each, status="proved") for each in coq.unchecked_theorems(coq.sources())
    )
    found = Assessment(Evidence("full", {}, (), (), (), (), {}, theorems), TODAY)
    paper = found.paper
    for each in paper:
        each.shown = each.errata
    documents = Documents(found)
    audited = {s for p in set(BUILT_IN) - set(variants()) for c in coverage(p).values() for s in c}
    proved = [each for each in paper if each.is_proved]
    assert all(each in proved or each.statement.name in audited for each in paper)
    numbers = documents.premise_names
    kinds = Counter(each.as_printed for each in paper)

    def row(each):
        given = ", ".join(number for premise, number in numbers.items() if premise in each.given)
        status = "proved" + " in part" * bool(each.omits) + f", given {given}" * bool(given)
        return each.statement.name, each.statement.says, status if each.is_proved else "observed"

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
